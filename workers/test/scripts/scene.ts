import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { printJson } from "@millrace/core";
import * as services from "@millrace/services";
import type { TestContext } from "vitest";
import yazl from "yazl";
import { source } from "../../../services/test/instance.ts";
import { eventually, openInstallation } from "../installation.ts";

/** A package of one module, for pip to find with no index. */
export async function writeWheel(folder: string, name: string, version: string) {
  const info = `${name}-${version}.dist-info`;
  const zip = new yazl.ZipFile();
  for (const [path, text] of Object.entries({
    [`${name}.py`]: `VERSION = "${version}"\ndef main():\n    print("the program of", VERSION)\n`,
    [`${info}/METADATA`]: `Metadata-Version: 2.1\nName: ${name}\nVersion: ${version}\n`,
    [`${info}/WHEEL`]: "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    [`${info}/entry_points.txt`]: `[console_scripts]\n${name} = ${name}:main\n`,
    [`${info}/RECORD`]: "",
  }))
    zip.addBuffer(Buffer.from(text), path);
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(join(folder, `${name}-${version}-py3-none-any.whl`)));
}

/** An installation with a worker. `run` takes tasks by id, and gives all that there is to see of their execution. */
export async function openScene(context: TestContext, tuning = {}) {
  const installation = await openInstallation("postgres", context, tuning);
  await installation.addWorker();
  const { app, actor } = installation;
  let flows = 0;
  return {
    ...installation,
    async writeFiles(namespace: string, files: Record<string, string>) {
      for (const [path, content] of Object.entries(files))
        await services.writeNamespaceFile(app, actor, { namespace, path, body: [Buffer.from(content)] });
    },
    async run(tasks: Record<string, object>, as = actor) {
      const body = `tasks: ${JSON.stringify(Object.entries(tasks).map(([id, task]) => ({ id, ...task })))}`;
      const { namespace, flowId } = await services.saveFlow(app, as, source(body, `flow${++flows}`));
      const { id } = await services.startExecution(app, as, { namespace, flowId });
      await eventually(async () => (await services.getExecution(app, as, id)).finished).toBe(true);
      const execution = await services.getExecution(app, as, id);
      const runs = (await services.listTaskRuns(app, as, execution, {})).nodes;
      const lines = (await services.listLogs(app, as, execution, { first: 1000 })).nodes;
      const metrics = (await services.listMetrics(app, as, execution, {})).nodes;
      return {
        execution,
        state: execution.state,
        states: Object.fromEntries(runs.map((run) => [run.taskId, run.state])),
        outputs: Object.fromEntries(runs.map((run) => [run.taskId, JSON.parse(printJson(run.outputs ?? null))])),
        log: lines.map(({ level, message }) => `${level} ${message}`),
        metrics: metrics.map(({ name, type, value, tags }) => [name, type, value, tags]),
      };
    },
  };
}

export const sh = (commands: string | string[], more = {}) => ({
  type: "scripts.shell.Commands",
  commands: [commands].flat(),
  ...more,
});
export const python = (script: string, more = {}) => ({ type: "scripts.python.Script", script, ...more });
export const node = (script: string, more = {}) => ({ type: "scripts.node.Script", script, ...more });
