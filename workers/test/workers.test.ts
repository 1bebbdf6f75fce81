import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { Claim, killExecution, setTenantTrust } from "@millrace/services";
import { describe, expect, onTestFinished, test, type TestContext } from "vitest";
import { needs } from "../../plugins/test/needs.ts";
import { eventually, openInstallation, shell } from "./installation.ts";
import { isAlive } from "./programs.ts";

describe.each(["postgres", "redis"] as const)("on %s", (kind) => {
  const installation = (context: TestContext, tuning = {}) => openInstallation(kind, context, tuning);

  test("two workers run a loop of scripts once each, with outputs, a retry and a clean folder", async (context) => {
    const { start, addWorker, finished, log } = await installation(context);
    await Promise.all([addWorker(), addWorker()]);
    const id = await start(`
tasks:
  - id: each
    type: core.flow.ForEach
    values: "{{ range(1, 20) }}"
    concurrencyLimit: 0
    tasks:
      - ${shell("make", `ls; touch left; echo '::{"outputs":{"n":{{ taskrun.value }} } }::'`)}
      - ${shell("use", "echo got {{ outputs.make[taskrun.value].vars.n * 2 }}")}
  - ${shell("flaky", 'test {{ taskrun.attemptsCount }} = 1 && test "$PWD" = {{ workingDir }} && pwd', ", retry: { type: constant, interval: PT0.05S, maxAttempts: 2 }")}`);
    expect((await finished(id)).state).toBe("SUCCESS");
    const lines = await log(id);
    expect(lines.slice(0, 20).sort()).toEqual(Array.from({ length: 20 }, (_, index) => `got ${2 * index + 2}`).sort());
    await eventually(() => existsSync(lines.at(-1))).toBe(false);
  });

  const TREE = "sleep 600 & echo $!; (trap '' TERM; sleep 600 & echo $!; wait) & echo $$; wait";

  test("lines arrive while a script runs, and a kill ends its whole process tree", async (context) => {
    const { app, actor, start, addWorker, finished, log } = await installation(context);
    await addWorker();
    const id = await start(`tasks: [${shell("tree", TREE)}]\nfinally: [${shell("tidy", "echo tidied")}]`);
    await eventually(() => log(id)).toHaveLength(3);
    const pids = (await log(id)).map(Number);
    expect(pids.map(isAlive)).toEqual([true, true, true]);
    await killExecution(app, actor, id);
    expect((await finished(id)).state).toBe("KILLED");
    expect([pids.map(isAlive), (await log(id)).at(-1)]).toEqual([[false, false, false], "tidied"]);
  });

  test("a timeout ends the process and fails the attempt, which is then retried", async (context) => {
    const { start, addWorker, finished, taskRuns } = await installation(context);
    await addWorker();
    const id = await start(
      `tasks: [${shell("slow", "sleep 600", ", timeout: PT0.2S, retry: { type: constant, interval: PT0S, maxAttempts: 2 }")}]`,
    );
    expect((await finished(id)).error).toBe('task "slow": it ran past its timeout of PT0.2S');
    expect((await taskRuns(id))[0].attempts).toHaveLength(2);
  });

  test("emptying the queue loses nothing", async (context) => {
    const { start, addWorker, finished, queue } = await installation(context, { redeliveryTime: 500 });
    const id = await start(`tasks: [${shell("only", "true")}]`);
    await queue.clear();
    await addWorker();
    expect((await finished(id)).state).toBe("SUCCESS");
  });

  test("a dead worker's attempt runs again, and a slow one keeps its lease", async (context) => {
    const { app, start, addWorker, finished, taskRuns } = await installation(context, { leaseTime: 1500 });
    const id = await start(`tasks: [${shell("slow", "sleep 3.5")}]`);
    await Claim.take(app, { tenant: "main", executionId: id, taskRun: 1, kind: "attempt", serial: 1 });
    await addWorker();
    expect((await finished(id)).state).toBe("SUCCESS");
    expect((await taskRuns(id))[0].attempts.map(({ state }) => state)).toEqual(["FAILED", "SUCCESS"]);
  });

  test("a worker that is stopped ends its script and hands the task on at once", async (context) => {
    const { start, addWorker, finished, log } = await installation(context, { leaseTime: 600_000 });
    const first = await addWorker();
    const id = await start(`tasks: [${shell("long", "echo $$; test {{ taskrun.attemptsCount }} = 1 || sleep 600")}]`);
    await eventually(() => log(id)).toHaveLength(1);
    await first.stop();
    expect(isAlive(Number((await log(id))[0]))).toBe(false);
    await addWorker();
    expect((await finished(id)).state).toBe("SUCCESS");
  });

  test("a flood of lines is stored whole and in order", async (context) => {
    const { start, addWorker, finished, log } = await installation(context);
    await addWorker();
    const id = await start(`tasks: [${shell("flood", "seq 30000")}]`);
    await finished(id);
    expect((await log(id)).join()).toBe(Array.from({ length: 30_000 }, (_, index) => index + 1).join());
  });

  test("an untrusted tenant runs its script in a sandbox, and can't reach a loopback server", async (context) => {
    needs("bwrap", context);
    let requests = 0;
    const server = createServer((_request, response) => response.end(String(++requests))).listen(0, "127.0.0.1");
    await once(server, "listening");
    onTestFinished(() => void server.close());
    const { app, actor, start, addWorker, finished, taskRuns } = await installation(context);
    await setTenantTrust(app, { ...actor, operator: true }, "main", false);
    await addWorker();
    const uri = `http://127.0.0.1:${(server.address() as { port: number }).port}`;
    const id = await start(
      `tasks: [{ id: all, type: core.flow.Parallel, tasks: [${shell("script", "test $(uname -n) = sandbox")}, { id: call, type: core.http.Request, uri: "${uri}" }] }]`,
    );
    await finished(id);
    expect((await taskRuns(id)).slice(1)).toMatchObject([
      { state: "SUCCESS" },
      { state: "FAILED", error: expect.stringContaining("loopback") },
    ]);
    expect(requests).toBe(0);
  });
});
