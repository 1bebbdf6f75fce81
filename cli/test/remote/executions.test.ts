import { once } from "node:events";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { saveFlow } from "@millrace/services";
import { expect, onTestFinished, test } from "vitest";
import { source } from "../../../services/test/instance.ts";
import { folderWith } from "../command.ts";
import { serveForCli } from "../in-process.ts";

const PAUSING = `tasks:
  - { id: before, type: core.log.Log, message: "one\\e]0;title\\a" }
  - { id: ask, type: core.flow.Pause, onResume: [{ id: note, type: FILE }] }
  - { id: after, type: core.log.Log, level: WARN, message: "two {{ read(outputs.ask.onResume.note) }}" }`;

/** A way to the server that can be cut. */
async function cableTo(origin: string) {
  const [sockets, cable] = [
    [],
    { isCut: false, url: "", cut: () => ((cable.isCut = true), sockets.forEach((one) => one.destroy())) },
  ];
  const server = createServer((near) => {
    if (cable.isCut) return void near.destroy();
    const far = connect(Number(new URL(origin).port), "127.0.0.1");
    for (const socket of [near, far]) sockets.push(socket.on("error", () => undefined));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void (cable.cut(), server.close()));
  return Object.assign(cable, { url: `http://127.0.0.1:${server.address().port}` });
}

test("exec sends inputs, a file, labels, a key and a revision, and exits as run does", async () => {
  const { cli, app, actor } = await serveForCli();
  const flow = `inputs: [{ id: n, type: INT }, { id: rows, type: FILE, allowedFileExtensions: [csv] }]
tasks: [{ id: say, type: core.debug.Return, format: "{{ read(inputs.rows) }}" }]
outputs: [{ id: next, type: INT, value: "{{ inputs.n + 1 }}" }]`;
  await saveFlow(app, actor, source(flow));
  await saveFlow(app, actor, source("tasks: [{ id: no, type: core.execution.Fail }]"));
  const rows = join(folderWith({ "rows.csv": "a,b" }), "rows.csv");
  const args = [
    "exec",
    "tests/test",
    "--revision",
    "1",
    "--inputs",
    "-",
    "--input",
    `rows=${rows}`,
    "--idempotency-key",
    "k",
  ];
  const stdin = '{"n": 9007199254740992}';
  const first = await cli([...args, "--label", "team=a=b", "--wait", "--json"], { stdin });
  expect(first).toMatchObject({ code: 0, stdout: expect.stringContaining('"outputs":{"next":9007199254740993}') });
  const result = JSON.parse(first.stdout);
  expect(result).toMatchObject({
    state: "SUCCESS",
    labels: { team: "a=b" },
    taskRuns: [{ taskId: "say", outputs: { value: "a,b" } }],
  });
  expect((await cli(args, { stdin })).stdout).toBe(`${result.id}\n`);

  expect(await cli(["exec", "tests/test", "--wait"])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("tests/test FAILED"),
  });
  const invalid = await cli(["exec", "tests/test", "--revision", "1", "--json"]).json();
  expect(invalid.error).toMatchObject({ code: "BAD_USER_INPUT", diagnostics: [{ input: "n" }, { input: "rows" }] });
  const refused = [
    ["exec", "tests"],
    ["exec", "tests/absent"],
    ["logs", "absent"],
    ["kill", result.id],
  ];
  expect(await Promise.all(refused.map(async (one) => (await cli(one)).code))).toEqual([2, 4, 4, 5]);
});

test("following goes on after a broken connection, with no line lost or repeated", async () => {
  const { cli, app, actor, origin } = await serveForCli();
  await saveFlow(app, actor, source(PAUSING));
  const cable = await cableTo(origin);
  const exec = cli(["exec", "tests/test", "--follow", "--url", cable.url]);
  await expect.poll(() => exec.output.stderr, { timeout: 20_000 }).toContain("millrace resume");
  const [, id] = /millrace resume (\S+)/.exec(exec.output.stderr);
  const logs = cli(["logs", id, "--follow", "--json", "--url", cable.url]);
  await expect.poll(() => logs.output.stdout, { timeout: 20_000 }).toContain("one");

  cable.cut();
  for (const { output } of [exec, logs])
    await expect.poll(() => output.stderr, { timeout: 20_000 }).toContain("trying again");
  const note = join(folderWith({ "note.txt": "hello" }), "note.txt");
  expect(await cli(["resume", id, "--input", `note=${note}`])).toMatchObject({ code: 0, stderr: "" });
  cable.isCut = false;

  const { code, stdout } = await exec;
  expect([code, stdout.match(/one.*|two.*|(ask|tests\/test) [A-Z]+/g)]).toEqual([
    0,
    ["one\uFFFD]0;title\uFFFD", "ask PAUSED", "ask SUCCESS", "two hello", "tests/test SUCCESS"],
  ]);
  expect((await logs).stdout).toBe((await cli(["logs", id, "--json"])).stdout);
  expect((await cli(["logs", id, "--level", "warn"])).stdout).toMatch(/^\S+ WARN {2}after │ two hello\n$/);
  expect((await cli(["logs", id, "--task", "before"])).stdout).toMatch(
    /^\S+ INFO {2}before │ one\uFFFD]0;title\uFFFD\n$/,
  );
});

test("resume answers the approval that is named, and kill ends the rest", async () => {
  const { cli, start, ask } = await serveForCli();
  const approvals = ["a", "b", "c"].map((id) => ({ id, type: "core.flow.Approval", allowSelfApproval: true }));
  const id = await start(`tasks: [{ id: all, type: core.flow.Parallel, tasks: ${JSON.stringify(approvals)} }]`);
  const resume = (...args: string[]) => cli(["resume", id, ...args]);
  expect(await resume("--approve")).toMatchObject({ code: 2, stderr: expect.stringContaining("3 tasks are paused") });
  expect(await resume("--task", "a")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--approve or --deny"),
  });
  expect((await resume("--task", "a", "--approve", "--deny")).code).toBe(2);
  expect(await resume("--task", "a", "--approve", "--json").json()).toMatchObject({
    id,
    approval: { status: "APPROVED" },
  });
  expect((await resume("--task", "a", "--approve")).code).toBe(5);
  const denied = await resume("--task", "b", "--deny", "--comment", "not today", "--json").json();
  const { data } = await ask("query($id: ID!) { approval(id: $id) { answers { decision comment } } }", denied.approval);
  expect(data.approval.answers).toEqual([{ decision: "DENIED", comment: "not today" }]);

  const paused = await start(PAUSING);
  expect(await cli(["kill", paused, "--json"]).json()).toEqual({ id: paused, state: "KILLED" });
});
