import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { source } from "../../services/test/instance.ts";
import { folderWith, millrace } from "./command.ts";

const MAIN = source(`tasks:
  - { id: fresh, type: core.kv.Set, key: once, value: x, overwrite: false }
  - { id: call, type: core.flow.Subflow, namespace: tests, flowId: child }
outputs: [{ id: n, type: INT, value: "{{ outputs.call.outputs.n }}" }]`);
const child = (n: number) =>
  source(`tasks: [{ id: t, type: core.debug.Return }]\noutputs: [{ id: n, type: INT, value: ${n} }]`, "child");

test("run --watch runs afresh at each change, on one database, and kills a run that is out of date", async () => {
  const [folder, temporary] = [folderWith({ "main.yaml": "id: [", "child.yaml": child(1) }), folderWith()];
  const running = millrace(["run", "main.yaml", "--watch"], folder, { TMPDIR: temporary });
  const databases = () => readdirSync(temporary).filter((name) => name.startsWith("millrace-run-"));
  await running.printed(/Watching/);
  const first = databases();
  writeFileSync(join(folder, "main.yaml"), source("tasks: [{ id: nap, type: core.flow.Sleep, duration: PT1H }]"));
  await running.printed(/nap RUNNING/);
  writeFileSync(join(folder, "main.yaml"), MAIN);
  await running.printed(/tests\/test KILLED[^]*n: 1\n/);
  writeFileSync(join(folder, "child.yaml"), child(2));
  await running.printed(/n: 2\n/);
  expect([first.length, databases()]).toEqual([1, first]);
  expect([(await running.signal("SIGINT")).code, readdirSync(temporary)]).toEqual([0, []]);
});
