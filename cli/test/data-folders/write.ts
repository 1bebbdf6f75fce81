import { join } from "node:path";
import { expect } from "vitest";
import { folderWith } from "../command.ts";
import { eventually, startServer } from "../server.ts";
import { packFolder } from "./archive.ts";

const PAUSED = `id: test
namespace: tests
tasks:
  - { id: write, type: core.storage.Write, content: "stored é😀" }
  - { id: hold, type: core.debug.Return, format: "{{ secret('KEY') }}" }
  - id: graph
    type: core.flow.Graph
    tasks:
      - task: { id: double, type: core.debug.Return, format: "{{ item.value * 2 }}" }
        scatter: "{{ [1, 2] }}"
      - task: { id: wait, type: core.flow.Pause, onResume: [{ id: word, type: STRING }] }
        dependsOn: [double]
      - task: { id: gather, type: core.debug.Return, format: "{{ predecessors.double[1].value }}" }
        dependsOn: [double, wait]
outputs:
  - { id: file, type: STRING, value: "{{ read(outputs.write.uri) }}" }
  - { id: namespaceFile, type: STRING, value: "{{ read('rows.csv') }}" }
  - { id: secret, type: BOOL, value: "{{ secret('KEY') == 'open sesame' }}" }
  - { id: sealedOutput, type: BOOL, value: "{{ outputs.hold.value == 'open sesame' }}" }
  - { id: key, type: INT, value: "{{ kv('count') }}" }
  - { id: gathered, type: INT, value: "{{ outputs.gather.value }}" }
  - { id: word, type: STRING, value: "{{ outputs.wait.onResume.word }}" }`;

const SLEEPING = `id: sleeping
namespace: tests
tasks: [{ id: nap, type: core.flow.Sleep, duration: PT1M }]`;

const SCHEDULED = `id: scheduled
namespace: tests
tasks: [{ id: say, type: core.log.Log, message: "{{ trigger.date }}" }]
triggers: [{ id: minutely, type: core.trigger.Schedule, cron: "* * * * *", recoverMissedSchedules: LAST }]`;

const INCREMENTAL = `id: incremental
namespace: tests
tasks:
  - id: pipeline
    type: pipeline.Run
    dag:
      - { id: read, type: fs-source, topics: "nsfile:///rows.csv", meta: { checkpoint: true }, out: [log] }
      - { id: log, type: print }
outputs: [{ id: read, type: INT, value: "{{ outputs.pipeline.stages.read.sent }}" }]`;

/** Fills a data folder through the built command, and packs it. Its sleep and its schedule fall due a minute later. */
export async function writeDataFolder(file: URL) {
  const folder = folderWith();
  const server = await startServer(folder);
  for (const change of [
    'setSecret(namespace: "tests", key: "KEY", value: "open sesame")',
    'setKeyValue(namespace: "tests", key: "count", value: 41)',
    'writeNamespaceFile(namespace: "tests", path: "/rows.csv", content: "n\\n1\\n2\\n")',
    ...[SLEEPING, SCHEDULED, INCREMENTAL].map((flow) => `saveFlow(source: ${JSON.stringify(flow)})`),
  ])
    expect(await server.ask(`mutation { ${change} { __typename } }`), change).toBeTruthy();

  const start = async (flowId: string) =>
    (await server.ask(`mutation { startExecution(input: { namespace: "tests", flowId: "${flowId}" }) { id } }`)).id;
  for (const [id, state] of [
    [await server.start(PAUSED), "PAUSED"],
    [await start("incremental"), "SUCCESS"],
    [await start("sleeping"), "RUNNING"],
  ])
    await eventually(async () => (await server.read(id)).state).toBe(state);
  expect(await server.signal("SIGINT")).toMatchObject({ code: 0 });
  await packFolder(join(folder, ".millrace"), file);
}
