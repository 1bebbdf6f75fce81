import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { DEFAULT_LIMITS } from "@millrace/core";
import * as services from "@millrace/services";
import { expect, test } from "vitest";
import { scratch } from "../../plugins/test/processes.ts";
import { addMember, newInstance, refusal, SETTINGS, source } from "../../services/test/instance.ts";
import { eventually, openInstallation, shell } from "./installation.ts";

const say = (message: string) => `{ id: say, type: core.log.Log, message: ${JSON.stringify(message)} }`;
const READS_INPUT = `inputs: [{ id: f, type: FILE }]\ntasks: [${say("{{ read(inputs.f) }}")}]`;
const NEVER = new AbortController().signal;

function filesIn<Instance extends Awaited<ReturnType<typeof newInstance>>>(instance: Instance) {
  const { app, actor, start, get, log, folder } = instance;
  return {
    ...instance,
    write: (path: string, content: string | Buffer, namespace = "tests", baseVersion?: number) =>
      services.writeNamespaceFile(app, actor, { namespace, path, body: [Buffer.from(content)], baseVersion }),
    upload: async (content: string, by = actor) =>
      (await services.uploadFile(app, by, { namespace: "tests", name: "a b.txt", body: [Buffer.from(content)] })).uri,
    read: async (uri: unknown, by = actor) => text((await services.openFile(app, by, String(uri))).body),
    /** What the template gives, or why it fails. */
    async render(template: string) {
      const id = await start(`tasks: [${say(template)}]`);
      return (await get(id)).error ?? (await log(id))[0];
    },
    onDisk: () => readdirSync(folder, { recursive: true, withFileTypes: true }).filter((one) => one.isFile()).length,
  };
}

test("templates read namespace files, and this machine's only where the operator allows", async () => {
  const root = scratch();
  const [allowed, hidden] = [join(root, "open"), join(root, "open/data")];
  for (const folder of [hidden, `${allowed}-not`]) mkdirSync(folder, { recursive: true });
  for (const folder of [allowed, hidden, `${allowed}-not`]) writeFileSync(join(folder, "a.txt"), "local");
  symlinkSync(`${allowed}-not`, join(allowed, "link"));
  const limits = { ...DEFAULT_LIMITS, renderedBytes: 1000 };
  const settings = { ...SETTINGS, limits, allowedPaths: [allowed], isolation: { hiddenPaths: [hidden] } };
  const { app, actor, write, render } = filesIn(await newInstance({ settings }));
  await write("q/100% é.sql", "first");
  await write("/q//100% é.sql", "\uFEFFsecond");
  await write("empty", "");
  await write("wide", Buffer.from("\uFEFFwide", "utf16le"));
  await write("broken", Buffer.from([0x61, 0xff]));
  await write("large", "x".repeat(1001));
  await write("shared", "theirs", "other");
  await write("shared", "closed", "closed");
  await services.updateNamespace(app, actor, "closed", "allowedNamespaces: [other]");

  for (const [expression, expected] of [
    ["read('q/100% é.sql') ~ read('nsfile:///q/100% é.sql', version=1)", "secondfirst"],
    ["fileURI('/q/100% é.sql')", "kestra:///tests/_files/q/100%25%20%C3%A9.sql"],
    ["read(fileURI('q/100% é.sql'))", "second"],
    ["fileURI('empty', revision=1)", "kestra:///tests/_files/empty?version=1"],
    ["read(fileURI('q/100% é.sql', version=1))", "first"],
    ["[fileSize('large'), fileExists('no'), isFileEmpty('empty'), fileEmpty('wide')]", "[1001,false,true,false]"],
    ["read('wide') ~ read('broken')", "widea\uFFFD"],
    ["read('shared', 'other') ~ read('nsfile://other/shared')", "theirstheirs"],
    [`read('file://${allowed}/a.txt')`, "local"],
  ])
    expect.soft(await render(`{{ ${expression} }}`)).toBe(expected);
  for (const [expression, problem] of [
    ["read('shared')", 'finds no file "shared" in the namespace "tests"'],
    ["fileURI('empty', version=2)", 'finds no version 2 of the file "empty"'],
    ["read('large')", "MILLRACE_LIMIT_RENDERED_BYTES"],
    ["fileExists('nsfile://closed/shared')", "allowedNamespaces"],
    ["read('nsfile:///%2e%2e/x')", `can't contain ".."`],
    [`fileURI('file://${allowed}-not/a.txt')`, "allowed folder. The operator lists those in MILLRACE_ALLOWED_PATHS"],
    [`read('file://${allowed}/../open-not/a.txt')`, "not in an allowed folder"],
    [`read('file://${allowed}/link/a.txt')`, "not in an allowed folder"],
    [`fileExists('file://${allowed}/link/absent')`, "not in an allowed folder"],
    [`read('file://${hidden}/a.txt')`, "the server's own"],
    [`read('file://${allowed}')`, "not a regular file"],
  ])
    expect.soft(await render(`{{ ${expression} }}`)).toContain(problem);
  await app.database.tenants.update(actor.tenant, { trusted: false });
  expect(await render(`{{ read('file://${allowed}/a.txt') }}`)).toContain("not allowed for an untrusted tenant");
});

test("a namespace file keeps its last versions, and no write is lost unnoticed", async () => {
  const { app, actor, clock, write, read, onDisk } = filesIn(await newInstance());
  const named = { namespace: "tests", path: "a/b" };
  await write("a/b", "one", "tests", 0);
  const racing = await Promise.allSettled(["two", "two"].map((content) => write("a/b", content, "tests", 1)));
  expect(racing.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  for (const path of ["a", "a/b/c"]) await expect(write(path, "")).rejects.toMatchObject(refusal("CONFLICT"));
  for (const path of ["../a", "a\nb", "a\\b", "a/", "", "x".repeat(256)])
    await expect(write(path, ""), path).rejects.toMatchObject(refusal("BAD_USER_INPUT"));
  await expect(services.deleteNamespace(app, actor, "tests")).rejects.toThrow("holds files");

  for (let count = 0; count < 99; count++) await services.restoreNamespaceFile(app, actor, named, 2);
  const moved = await services.moveNamespaceFile(app, actor, named, "a");
  const versions = (await services.listFileVersions(app, actor, moved)).map(({ version }) => version);
  expect([versions.length, versions[0], versions.at(-1)]).toEqual([100, 101, 2]);
  clock.advance("PT1H");
  await services.applyRetention(app, {}, NEVER);
  expect([onDisk(), await read("nsfile://tests/a")]).toEqual([1, "two"]);
});

test("a file that a caller names is checked against their rights, and a default against the flow's", async () => {
  const { app, actor, get, log, write, upload, read } = filesIn(await newInstance());
  await write("pay.txt", "salaries", "hr");
  const launcher = await addMember(app, actor, "lou", { launcher: "tests", approver: "tests" });
  const flow = await services.saveFlow(
    app,
    actor,
    source(`inputs:
  - { id: f, type: FILE, defaults: "nsfile://hr/pay.txt" }
  - { id: size, type: INT, defaults: "{{ fileSize(inputs.f) }}", dependsOn: { inputs: [f] } }
tasks:
  - ${say("{{ read(inputs.f) }} {{ inputs.size }}")}
  - { id: hold, type: core.flow.Pause, onResume: [{ id: more, type: ARRAY, itemType: FILE }] }
  - { id: then, type: core.log.Log, message: "{{ read(outputs.hold.onResume.more[0]) }}" }`),
  );
  const key = { namespace: "tests", flowId: "test" };
  const start = (f?: string) => services.startExecution(app, launcher, { ...key, inputs: new Map(f && [["f", f]]) });
  const sizeShown = async (f: string) =>
    (await services.inputForm(app, launcher, flow, new Map([["f", f]]))).fields[1].defaults;

  await expect(start("nsfile://hr/pay.txt")).rejects.toThrow("you lack the permission flow:read in hr");
  expect(await sizeShown("nsfile://hr/pay.txt")).toBeUndefined();
  await expect(start(await upload("another's"))).rejects.toThrow("there is no file");
  await expect(start("file:///anything")).rejects.toThrow("flow:write");
  expect((await log((await start()).id))[0]).toBe("salaries 8");

  const own = await upload("mine", launcher);
  expect(await sizeShown(own)).toBe("4");
  const { id, inputs } = await start(own);
  expect(inputs.get("f")).toMatch(new RegExp(`^kestra:///tests/test/executions/${id}/inputs/f/\\w+/a%20b.txt$`));
  const answer = (uri: string) => services.resumeExecution(app, launcher, id, { inputs: new Map([["more", [uri]]]) });
  await expect(answer("nsfile://hr/pay.txt")).rejects.toThrow("flow:read in hr");
  await answer(await upload("answered", launcher));
  expect(await log(id)).toEqual(expect.arrayContaining(["mine 4", "answered"]));
  expect(await (await services.listExecutionFiles(app, launcher, await get(id), {})).totalCount()).toBe(2);
  const neighbour = await addMember(app, actor, "ned", { admin: "hr" });
  await expect(read(inputs.get("f"), neighbour)).rejects.toMatchObject(refusal("FORBIDDEN"));
});

test("the cleaner removes what nothing names, a purge an execution's files, and the quota counts them", async () => {
  const { app, actor, clock, start, get, upload, read, onDisk } = filesIn(await newInstance());
  const clean = async (after: string) => (
    clock.advance(after),
    await services.applyRetention(app, {}, NEVER),
    onDisk()
  );
  const purge = (keep?: { executions: boolean; logs: boolean; files: boolean }) =>
    new services.ScopedPurges(app, actor.tenant, NEVER).executions({ before: Date.now() + 1e9, keep });
  const id = await start(READS_INPUT, { inputs: new Map([["f", await upload("used")]]) });
  const uri = (await get(id)).inputs.get("f");
  await upload("abandoned");
  // As a crash between the bytes and their row leaves it.
  await app.database.of(actor.tenant).blobs.begin("crashed", clock.now + 1000);
  await app.blobs.put(
    `${actor.tenant}/crashed`,
    (async function* () {
      yield Buffer.from("x");
    })(),
  );
  expect([onDisk(), await clean("PT1H"), await clean("P1D"), await clean("PT1H")]).toEqual([3, 2, 2, 1]);

  expect(await purge({ executions: false, logs: false, files: true })).toMatchObject({ executions: 1, files: 0 });
  expect([await clean("P2D"), await read(uri)]).toEqual([1, "used"]);
  expect(await purge()).toMatchObject({ files: 1 });
  await expect(read(uri)).rejects.toMatchObject(refusal("NOT_FOUND"));
  expect(await clean("PT1H")).toBe(0);

  await app.database.tenants.update(actor.tenant, { maxStorageMegabytes: 1 });
  app.quotas.forget(actor.tenant);
  await upload("x".repeat(600_000));
  await expect(upload("x".repeat(600_000))).rejects.toThrow("quota of 1 MB");
  app.quotas.forget(actor.tenant);
  await expect(upload("x".repeat(600_000))).rejects.toThrow("quota of 1 MB");
  expect(onDisk()).toBe(1);
});

test("a subflow reads a file that it is handed, and replays and cache hits outlive a purge", async (context) => {
  const installation = filesIn(await openInstallation("postgres", context));
  const { app, actor, addWorker, start, finished, log, taskRuns, read } = installation;
  await addWorker();
  const outsider = await addMember(app, actor, "oz", { editor: "away" });
  await services.saveFlow(app, outsider, source(READS_INPUT, "handed", "away"));
  await services.saveFlow(app, outsider, source(READS_INPUT.replace("FILE", "STRING"), "told", "away"));
  const call = (id: string) =>
    `{ id: ${id}, type: core.flow.Subflow, namespace: away, flowId: ${id}, transmitFailed: false, inputs: { f: "{{ outputs.make.outputFiles.out }}" } }`;
  const make = shell("make", "printf made > out", ", outputFiles: [out], taskCache: { enabled: true }");
  const first = await finished(await start(`tasks: [${make}, ${call("handed")}, ${call("told")}]`));
  const [made, handed, told] = await taskRuns(first.id);
  const uri = (made.outputs.get("outputFiles") as Map<string, string>).get("out");
  expect(await log(handed.child.executionId)).toContain("made");
  expect((await finished(told.child.executionId)).error).toContain("lacks the permission execution:read in tests");

  const again = async () =>
    (await finished((await services.startExecution(app, actor, { namespace: "tests", flowId: "test" })).id)).id;
  const purges = new services.ScopedPurges(app, actor.tenant, NEVER);
  const purge = (from: number, before: number) =>
    eventually(async () => (await purges.executions({ namespace: "tests", from, before })).executions).toBe(1);
  const replay = await finished((await services.replayExecution(app, actor, first.id, { taskRunId: told.id })).id);
  await purge(0, first.endedAt + 1);
  expect(await read(uri)).toBe("made");
  const hit = await again();
  expect(await log(hit)).toContain("The outputs were taken from the cache.");
  await purge(0, replay.endedAt + 1);
  expect(await read(uri)).toBe("made");
  await purge(0, Date.now() + 1);
  await expect(read(uri)).rejects.toMatchObject(refusal("NOT_FOUND"));
  expect(await log(await again())).not.toContain("The outputs were taken from the cache.");
});
