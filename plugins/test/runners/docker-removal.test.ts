import { randomUUID } from "node:crypto";
import { afterAll, expect, test } from "vitest";
import { splitWords } from "../../src/tasks/docker/words.ts";
import { DockerStandIn } from "./docker-stand-in.ts";
import { startJob } from "./job.ts";

const engine = await new DockerStandIn().start();
afterAll(() => engine.stop());

const start = (properties: object, script: string, origin: object) =>
  startJob({ taskRunner: { type: "scripts.runner.docker.Docker", ...properties } }, script, {
    settings: { docker: { host: engine.tcpHost } },
    origin,
  });
const leftBy = (executionId: string) =>
  [...engine.containers].filter(({ Config }) => Config.Labels["millrace.execution"] === executionId);

// A task may make three attempts. Each that fails exits with its number.
test.each([
  [{ delete: "ON_SUCCESS" }, [1, 0], [1]],
  [{ delete: "ON_FAILURE" }, [1, 0], [0]],
  [{ deleteRetried: false }, [1, 2, 3], [1, 2]],
  [{ delete: false, deleteRetried: true }, [1, 2, 3], [3]],
  [{ deleteRetried: "ON_SUCCESS" }, [1, 2, 3], [1, 2]],
  [{ deleteRetried: "ON_SUCCESS" }, [1, 2, 0], []],
  [{ delete: false, deleteRetried: "ON_SUCCESS" }, [1, 0], [0]],
])("with %j, attempts that exit with %j leave %j", async (properties, codes, left) => {
  const [executionId, others] = [randomUUID(), [...engine.containers]];
  for (const [at, code] of codes.entries())
    await start(properties, `exit ${code}`, { executionId, taskRunId: executionId, hasRetryLeft: at < 2 }).result;
  expect(leftBy(executionId).map(({ State }) => State.ExitCode)).toEqual(left);
  expect(leftBy(executionId).filter(({ Config }) => "millrace.disposable" in Config.Labels)).toEqual([]);
  expect(others.filter((one) => !engine.containers.has(one))).toEqual([]);
});

test.each([
  ["timeout", 1],
  ["stop", 0],
] as const)("after a %s, %i are kept for the retry", async (by, count) => {
  const executionId = randomUUID();
  const job = start({ deleteRetried: false }, "echo up; sleep 600", { executionId, hasRetryLeft: true });
  await job.printed("up");
  await job.interrupt(by);
  expect(leftBy(executionId)).toHaveLength(count);
});

test.each([{ delete: "ON_SUCCESS" }, { deleteRetried: "ON_SUCCESS" }])(
  "an untrusted tenant can't have %j",
  async (rule) => {
    const sandbox = { memoryMegabytes: 64, processes: 8, cpus: 1, userId: 4321, registries: ["docker.io"] };
    const setup = { settings: { docker: { host: engine.tcpHost, sandbox } }, origin: { trusted: false } };
    const job = startJob({ taskRunner: { type: "scripts.runner.docker.Docker", ...rule } }, "true", setup);
    await expect(job.result).rejects.toThrow("leave a container behind");
  },
);

test.each([
  [` a  'b c'"d" \\ e '' "\\"\\n" $F #g\n`, ["a", "b cd", " e", "", '"\\n', "$F", "#g"]],
  ["a 'b", undefined],
  ["a \\", undefined],
])("the command line %j is %j", (line, words) => expect(splitWords(line)).toEqual(words));
