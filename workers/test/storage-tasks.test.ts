import * as services from "@millrace/services";
import { expect, test } from "vitest";
import { addMember, source } from "../../services/test/instance.ts";
import { openForFiles, step } from "./file-tasks.ts";

const storage = (id: string, name: string, properties = {}) => step(id, `core.storage.${name}`, properties);
const has = (text: string) => expect.stringContaining(text);

test("files are written, joined, split, reversed, measured and deleted", async (context) => {
  const { run, text, put, files } = await openForFiles(context);
  const numbers = Array.from({ length: 40_000 }, (_, index) => `${index}\n`);
  const long = await put("long.txt", numbers.join(""));
  const { out, errors } = await run([
    storage("a", "Write", { content: "1\n2", extension: "csv" }),
    step("b", "io.kestra.core.tasks.storages.Concat", {
      files: "{{ [outputs.a.uri, outputs.a.uri] }}",
      separator: "\n",
      extension: ".csv",
    }),
    storage("split", "Split", { from: "{{ outputs.b.uri }}", rows: 3 }),
    storage("reverse", "Reverse", { from: long }),
    storage("size", "Size", { uri: "{{ outputs.b.uri }}" }),
    storage("local", "LocalFiles", { inputs: { "d/x": "{{ outputs.a.uri }}", y: "why" }, outputs: ["d/*", "y"] }),
    storage("escape", "LocalFiles", { inputs: { "../x": "" } }),
    storage("delete", "Delete", { uri: "{{ outputs.a.uri }}" }),
    storage("again", "Delete", { uri: "{{ outputs.a.uri }}", errorOnMissing: true }),
    storage("foreign", "Delete", { uri: long }),
  ]);
  expect(errors).toEqual({ escape: has("leads out"), again: has("no file"), foreign: has("not this execution's") });
  expect(out).toMatchObject({ size: { size: 8 }, delete: { deleted: true } });
  expect(out.split.uris).toEqual([expect.stringMatching(/1\.csv$/), expect.stringMatching(/2\.csv$/)]);
  expect(await Promise.all(out.split.uris.map(text))).toEqual(["1\n2\n1\n", "2\n"]);
  expect(await text(out.reverse.uri)).toBe(numbers.reverse().join(""));
  expect([await text(out.local.uris["d/x"]), await text(out.local.uris.y)]).toEqual(["1\n2", "why"]);

  const purged = await run([storage("a", "Write", { content: "x" }), storage("purge", "PurgeExecution")]);
  expect(purged.out.purge.uris).toEqual([purged.out.a.uri]);
  expect([await files.stat(purged.out.a.uri), await files.stat(long)]).toEqual([undefined, expect.anything()]);
});

test("records are filtered and deduplicated by templates that see their fields and the flow", async (context) => {
  const { run, text, put } = await openForFiles(context);
  const rows = ['{id:1,name:"é",at:2042-04-02T04:20:42Z}', '{"id": 2, "name": "b"}', "{id:1}"];
  const from = await put("items.ion", `\uFEFF${rows.join("\r\n\r\n")}`);
  const named = { from, filterCondition: "{{ name == 'é' }}" };
  const { out, errors } = await run([
    step("limit", "core.output.OutputValues", { values: { id: 2 } }),
    storage("small", "FilterItems", { from, filterCondition: "{{ id < outputs.limit.values.id }}" }),
    storage("others", "FilterItems", { ...named, filterType: "EXCLUDE", errorOrNullBehavior: "EXCLUDE" }),
    storage("strict", "FilterItems", named),
    storage("last", "DeduplicateItems", { from, expr: "{{ id }}", taskCache: { enabled: true } }),
    storage("csv", "DeduplicateItems", { from: await put("a.csv", "id,name\n1,a"), expr: "{{ id }}" }),
    storage("latin", "FilterItems", { ...named, from: await put("a", Buffer.from(rows[0], "latin1")) }),
  ]);
  expect(errors).toEqual({
    strict: expect.stringMatching(/at line 5: .*name/),
    csv: expect.stringMatching(/line 1 .*one Ion or JSON record on each line/),
    latin: has("line 1 is not valid UTF-8"),
  });
  expect(await text(out.small.uri)).toBe(`${rows[0]}\n${rows[2]}\n`);
  expect(await text(out.others.uri)).toBe(`${rows[1]}\n`);
  expect(await text(out.last.uri)).toBe(`${rows[1]}\n${rows[2]}\n`);
  expect(out.others).toMatchObject({ processedItemsTotal: 3, droppedItemsTotal: 2 });
  expect(out.last).toMatchObject({ processedItemsTotal: 3, droppedItemsTotal: 1, numKeys: 2 });
});

test("namespace files are uploaded, downloaded, deleted and purged", async (context) => {
  const { app, actor, run, text, put, namespaceFiles } = await openForFiles(context);
  const [one, two] = [await put("one.sql", "1"), await put("two.sql", "2")];
  const files = (id: string, name: string, properties: object) =>
    step(id, `core.namespace.${name}Files`, { namespace: "shared", ...properties });
  const { out, errors } = await run([
    files("up", "Upload", { files: [one], filesMap: { "deep/b.txt": two }, destination: "q" }),
    files("skip", "Upload", { files: { "/q/one.sql": two, "c.sql": two }, conflict: "SKIP" }),
    files("clash", "Upload", { filesMap: { "new.sql": one, "c.sql": one }, conflict: "ERROR" }),
    files("down", "Download", { files: "**.sql" }),
    files("delete", "Delete", { files: ["b.txt", "/one.sql"] }),
  ]);
  expect(errors).toEqual({ clash: has('already has "c.sql"') });
  expect(Object.keys(out.up.files)).toEqual(["/q/one.sql", "/q/deep/b.txt"]);
  expect([await text(out.down.files["/q/one.sql"]), await text(out.down.files["/c.sql"])]).toEqual(["1", "2"]);
  expect((await namespaceFiles.list("shared")).map(({ path }) => path)).toEqual(["c.sql", "q/one.sql"]);

  const again = await run([
    files("twins", "Upload", { files: [one, await put("one.sql", "another")], destination: "twins" }),
    files("repeat", "Upload", { files: [one, one], filesMap: { c: two }, destination: "/" }),
    files("listed", "Download", { files: "{{ ['c.sql', '/one.sql'] }}" }),
    files("addressed", "Delete", { files: ["{{ outputs.repeat.files['/one.sql'] }}", "nsfile://shared/c"] }),
    files("foreign", "Delete", { files: "nsfile:///c.sql" }),
  ]);
  expect(again.errors).toEqual({
    twins: has('would both be "twins/one.sql"'),
    foreign: has("is not a namespace file of shared"),
  });
  expect(Object.keys(again.out.listed.files)).toEqual(["/c.sql", "/one.sql"]);
  expect((await namespaceFiles.list("shared")).map(({ path }) => path)).toEqual(["c.sql", "q/one.sql"]);

  for (const version of ["b", "c", "d"]) await namespaceFiles.write("shared", "c.sql", version);
  const purge = (id: string, more = {}) => step(id, "core.namespace.PurgeFiles", { namespaces: ["shared"], ...more });
  const outsider = await addMember(app, actor, "ada", { editor: "other" });
  const refused = await run([purge("purge"), files("delete", "Delete", { files: "**" })], "other", outsider);
  expect(refused.errors).toEqual({ purge: has("lacks the permission"), delete: has("lacks the permission") });
  const purged = await run([
    purge("early", { behavior: { before: "2000-01-01T00:00:00Z" } }),
    purge("others", { filePattern: "**.py" }),
    purge("three", { behavior: { type: "version", keepAmount: 3 } }),
    purge("rest"),
  ]);
  expect(purged.out).toEqual({ early: { size: 0 }, others: { size: 0 }, three: { size: 1 }, rest: { size: 2 } });
  expect(await text("nsfile://shared/c.sql")).toBe("d");
});

test("logs become files, masked, and only for a flow that may read them", async (context) => {
  const { app, actor, run, text, ...installation } = await openForFiles(context);
  await services.setSecret(app, actor, { namespace: "tests", key: "PIN", value: "quince-77" });
  const say = (id: string, level: string, more = {}) =>
    step(id, "core.log.Log", { message: `${id} {{ secret('PIN') }}`, level, ...more });
  const { id, out, logs, logFiles } = await run([
    ...[say("quiet", "DEBUG"), say("loud", "WARN"), say("other", "WARN"), say("filed", "INFO", { logToFile: true })],
    step("script", "scripts.shell.Commands", { commands: ["seq 5000", "exit 3"], logToFile: true }),
    step("labels", "core.execution.Labels", { labels: { team: "data" }, logToFile: true }),
    step("fetch", "io.kestra.core.tasks.log.Fetch", { tasksId: ["quiet", "loud"] }),
  ]);
  expect(await text(logFiles.filed)).toMatch(/^\S+Z INFO filed \*{6}\n$/);
  expect(logs.filter((line) => line.startsWith("filed"))).toEqual([`filed INFO The log is in ${logFiles.filed}`]);
  const lines = (await text(logFiles.script)).trim().split("\n");
  expect(lines.filter((line) => / INFO \d+$/.test(line))).toHaveLength(5000);
  expect(lines.at(-1)).toMatch(/ ERROR .*3/);
  expect((await installation.get(id)).labels.get("team")).toBe("data");
  expect(out.fetch.size).toBe(1);
  expect(await text(out.fetch.uri)).toMatch(/^\{namespace:"tests",.*taskId:"loud",.*message:"loud \*{6}",.*\}\n$/);

  const outsider = await addMember(app, actor, "ada", { editor: "other" });
  const fetch = [step("fetch", "core.log.Fetch", { executionId: id })];
  expect((await run(fetch, "other", outsider)).errors).toEqual({ fetch: has("was not found") });
  expect((await run(fetch, "third")).out.fetch.size).toBeGreaterThan(2);
});

test("a log that the quota has no room for goes to the execution's log", async (context) => {
  const { app, actor, run } = await openForFiles(context);
  await app.database.tenants.update(actor.tenant, { maxStorageMegabytes: 1 });
  const commands = ["for n in $(seq 30); do printf '%050000d\\n' $n; done"];
  const { logs, logFiles, errors } = await run([
    step("script", "scripts.shell.Commands", { commands, logToFile: true }),
  ]);
  expect([logFiles, errors]).toEqual([{}, {}]);
  expect(logs.filter((line) => line.startsWith("script INFO 000")).map((line) => Number(line.slice(-2)))).toEqual(
    Array.from({ length: 30 }, (_, index) => index + 1),
  );
  expect(logs.at(-1)).toMatch(/WARN No log file was saved: .*1 MB/);
});

test("a purge takes the files of subflows and the flow's states only when asked, and only where it may", async (context) => {
  const { app, actor, run } = await openForFiles(context);
  const save = (id: string, tasks: object[], namespace = "tests") =>
    services.saveFlow(app, actor, source(`tasks: ${JSON.stringify(tasks)}`, id, namespace));
  const call = (flowId: string, namespace = "tests") => step("call", "core.flow.Subflow", { namespace, flowId });
  const write = (id: string) => storage(id, "Write", { content: "x" });
  await save("inner", [write("deep")], "other");
  await save("child", [write("near"), call("inner", "other")]);
  const state = (id: string, verb: string, more = {}) => step(id, `core.state.${verb}`, more);
  const { out, errors } = await run([
    call("child"),
    ...[state("own", "Set", { data: { a: 1 } }), state("shared", "Set", { namespace: true, data: { a: 1 } })],
    step("key", "core.kv.Set", { key: "test_states_mine", value: "x" }),
    ...[storage("plain", "PurgeExecution"), state("before", "Get"), write("mine")],
    storage("all", "PurgeExecution", { includeChildExecutions: true, includeStates: true }),
    ...[state("after", "Get"), state("kept", "Get", { namespace: true })],
    step("still", "core.kv.Get", { key: "test_states_mine" }),
    storage("again", "PurgeExecution", { includeChildExecutions: true }),
  ]);
  expect([errors, out.plain.uris, out.again.uris]).toEqual([{}, [], []]);
  expect(out.all.uris.map((uri) => /tasks\/(\w+)/.exec(uri)[1]).sort()).toEqual(["deep", "mine", "near"]);
  expect([out.before.count, out.after.count, out.kept.count, out.still.value]).toEqual([1, 0, 1, "x"]);

  const author = await addMember(app, actor, "author", { editor: "tests" });
  const purge = storage("all", "PurgeExecution", { includeChildExecutions: true });
  expect((await run([call("child"), purge], "tests", author)).errors).toEqual({ all: has("execution:delete") });
});
