import { randomBytes, randomUUID } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { Batch } from "@aws-sdk/client-batch";
import { CloudWatchLogs } from "@aws-sdk/client-cloudwatch-logs";
import { S3 } from "@aws-sdk/client-s3";
import { Interrupted } from "@millrace/core";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { createTcpClient } from "../../src/index.ts";
import { cliPattern } from "../../src/runners/aws-batch/output-files.ts";
import { awsBatchRunner } from "../../src/runners/aws-batch/runner.ts";
import { sizesFor } from "../../src/runners/aws-batch/sizes.ts";
import { type Moto, MOTO_KEYS, MOTO_REGION, startMoto } from "../moto.ts";
import { hasPrograms } from "../needs.ts";
import { node, runRaw } from "../pipeline/raw.ts";
import { scratch } from "../processes.ts";
import { attempt, ORIGIN } from "../tasks/attempt.ts";
import { ECS_LOGS, EKS_LOGS } from "./containers.ts";
import { amount } from "./rules.ts";
import { refuse, StandIn } from "./stand-in.ts";

const request = (cpu: string, memory: string) => ({ request: { cpu, memory } });
const until = (check: () => void) => vi.waitFor(check, { timeout: 40_000, interval: 20 });

test.each([
  ["FARGATE", {}, 0, { cpu: 1, memory: 2048 }],
  ["FARGATE", {}, 1, { cpu: 0.75, memory: 1536 }],
  ["FARGATE", { resources: request("16", "122880") }, 2, { cpu: 15.5, memory: 121856 }],
  [
    "FARGATE",
    { resources: request("0.5", "1024"), sidecarResources: request("0.1", "128") },
    2,
    { cpu: 0.3, memory: 768 },
  ],
  ["EC2", { resources: request("3", "100") }, 2, { cpu: 3, memory: 100 }],
  ["EKS", { resources: request("0.5", "300") }, 2, { cpu: 0.5, memory: 300 }],
] as const)("on %s, %j with %i sidecars leaves the command %j", (platform, properties, sidecars, main) => {
  expect(sizesFor(platform, properties, sidecars).main).toEqual(main);
});

test.each([
  ["FARGATE", "3", "8192", "cpu to one of 0.25, 0.5, 1, 2, 4, 8, 16"],
  ["FARGATE", "0.25", "1536", "memory to one of 512, 1024, 2048"],
  ["FARGATE", "8", "17408", "memory to one of 16384, 20480,"],
  ["FARGATE", "0.5", "1024", "Raise resources.request, or lower sidecarResources.request"],
  ["EC2", "0.5", "1024", "cpu must be a whole number from 1 on EC2"],
  ["EKS", "0.3", "1024", "cpu must be a multiple of 0.25"],
  ["EKS", "1", "0", "memory must be at least 4 MiB"],
] as const)("on %s, %s vCPU and %s MiB are refused", (platform, cpu, memory, advice) => {
  expect(() => sizesFor(platform, { resources: request(cpu, memory) }, 2)).toThrow(advice);
});

test("the sidecar's filter takes at least what a glob does", () => {
  const globs = ["a.txt", "*.json", "**/a.txt", "out/**", "a/**/b", "r-{a,b}.csv", "[ab]?/x"];
  expect(globs.map(cliPattern)).toEqual(["a.txt", "*.json", "*a.txt", "out/*", "a/*b", "r-*.csv", "*x"]);
});

describe.skipIf(!hasPrograms("moto_server", "aws", "bwrap"))("with moto and the stand-in", () => {
  const BUCKET = "transfer";
  const WAIT_FOR = (file: string) => `until [ -e '${file}' ]; do sleep 0.05; done`;
  let moto: Moto, s3: S3, logs: CloudWatchLogs, config;

  beforeAll(async () => {
    moto = await startMoto();
    config = { region: MOTO_REGION, endpoint: moto.url, credentials: MOTO_KEYS };
    s3 = new S3({ ...config, forcePathStyle: true });
    logs = new CloudWatchLogs(config);
    await s3.createBucket({ Bucket: BUCKET });
    for (const logGroupName of [ECS_LOGS, EKS_LOGS]) await logs.createLogGroup({ logGroupName });
  });
  afterAll(() => moto?.stop());

  const standIn = () => new StandIn(moto.url, logs).start();
  const settings = (aws: { url: string }, platform = "FARGATE") => ({
    ...{ region: MOTO_REGION, endpointOverride: aws.url, completionCheckInterval: "PT0.05S" },
    ...{ accessKeyId: MOTO_KEYS.accessKeyId, secretKeyId: MOTO_KEYS.secretAccessKey },
    ...{ computeEnvironmentArn: platform, jobQueueArn: platform, executionRoleArn: "start", taskRoleArn: "job" },
  });
  const newId = () => randomUUID().replaceAll("-", "");
  const objectsOf = async (id: string) =>
    (await s3.listObjectsV2({ Bucket: BUCKET, Prefix: `millrace-${id}/` })).Contents?.map(({ Key }) => Key) ?? [];

  function newFolder(files: Record<string, string | Buffer> = {}) {
    const folder = join(scratch(), "it's $(work)");
    mkdirSync(folder);
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    return folder;
  }

  /** One attempt of a job. */
  function start(properties: object, script: string, job = {}, { origin = {}, ...abilities } = {}) {
    const lines: string[] = [];
    const said: string[] = [];
    const controller = new AbortController();
    const whole = {
      bounded: (source) => source,
      ...{ id: newId(), image: "ubuntu", argv: ["/bin/sh", "-c", script], env: {}, outputFiles: [] },
      ...{ workingDir: newFolder(), signal: controller.signal, onLine: (_, line) => void lines.push(line), ...job },
    };
    const result = awsBatchRunner.run(awsBatchRunner.properties.parse(properties), whole, {
      ...{ tcp: createTcpClient({ allowPrivateAddresses: true }), now: Date.now, origin: { ...ORIGIN, ...origin } },
      ...{ log: (level, message) => void said.push(`${level} ${message}`), ...abilities },
    });
    const interrupt = (by: Interrupted["by"]) => {
      controller.abort(new Interrupted(by, by));
      return expect(result).rejects.toThrow(by);
    };
    return { ...whole, result, lines, said, interrupt };
  }

  async function expectNothingLeft(aws: StandIn, id: string) {
    expect(aws.jobs.filter(({ status }) => status !== "SUCCEEDED" && status !== "FAILED")).toEqual([]);
    expect(aws.definitions.filter(({ status }) => status === "ACTIVE")).toEqual([]);
    expect(aws.queues.slice(3).filter(({ status }) => !status.startsWith("DELET"))).toEqual([]);
    expect(await objectsOf(id)).toEqual([]);
  }

  test("a raw stage's records and their objects go to a job in a file, and its replies come back in one", async () => {
    const aws = await standIn();
    await s3.putObject({ Bucket: BUCKET, Key: "in/one.txt", Body: "first" });
    const store = { addr: moto.url, user: "testing", password: "testing", autoDownload: true };
    const run = runRaw([{ bucket: BUCKET, key: "in/one.txt" }], {
      ...node('run((_, { file }) => ({ text: fs.readFileSync(file, "utf8") }))'),
      ...{ image: "node", globalConfig: { store } },
      taskRunner: { type: awsBatchRunner.type, ...settings(aws), bucket: BUCKET },
    });

    await run.outputs;
    expect(run.out).toEqual([{ text: "first" }]);
    expect(aws.jobs.map(({ status }) => status)).toEqual(["SUCCEEDED"]);
  });

  test.each([
    ["FARGATE", 6_000_000],
    ["EKS", 10],
  ])("on %s, files make the round trip whatever their names, and nothing is left", async (platform, size) => {
    const aws = await standIn();
    const odd = `-it's "$(touch x)" ü;.txt`;
    const data = randomBytes(size);
    const workingDir = newFolder({ [odd]: "odd", "data.bin": data });
    writeFileSync(join(workingDir, "run.sh"), '#!/bin/sh\necho "$WORD"', { mode: 0o755 });
    symlinkSync("run.sh", join(workingDir, "link"));
    mkdirSync(join(workingDir, "results"));
    const script = `./link; cp ./-it* results/; cp data.bin 'copy;$(x).bin'; mkdir deep; touch deep/no.json yes.json other
      ln -s run.sh link.json; chmod +x yes.json`;
    const run = start({ ...settings(aws, platform), bucket: BUCKET, serviceAccountName: "jobs" }, script, {
      ...{ workingDir, outputDir: join(workingDir, "results"), outputFiles: ["*.json", "copy;$(x).bin"] },
      env: { WORD: "a 'secret' $HOME" },
    });

    expect((await run.result).exitCode).toBe(0);
    expect(run.lines).toEqual(["a 'secret' $HOME"]);
    expect(readdirSync(workingDir).sort()).toEqual([
      odd,
      "copy;$(x).bin",
      "data.bin",
      "link",
      "link.json",
      "results",
      "run.sh",
      "yes.json",
    ]);
    expect(readFileSync(join(workingDir, "results", odd), "utf8")).toBe("odd");
    expect(readFileSync(join(workingDir, "copy;$(x).bin")).equals(data)).toBe(true);
    expect(readlinkSync(join(workingDir, "link.json"))).toBe("run.sh");
    expect(["yes.json", "copy;$(x).bin"].map((name) => statSync(join(workingDir, name)).mode & 0o777)).toEqual([
      0o755, 0o644,
    ]);
    expect(run.said.filter((line) => !line.startsWith("INFO"))).toEqual([]);
    const [{ ecsProperties, eksProperties }] = aws.definitions;
    expect(JSON.stringify(aws.definitions)).not.toContain("secret");
    if (platform === "EKS") expect(eksProperties.podProperties.serviceAccountName).toBe("jobs");
    else
      expect(ecsProperties.taskProperties[0].containers.map((one) => amount(one, "VCPU"))).toEqual([0.25, 0.5, 0.25]);
    await expectNothingLeft(aws, run.id);
  });

  test("a task's outputs come through the log, and its exit code is Kestra's for the job's status", async () => {
    const aws = await standIn();
    const task = (last: string, more = {}) =>
      attempt("scripts.shell.Commands", {
        taskRunner: { type: awsBatchRunner.type, ...settings(aws) },
        commands: [`echo '::{"outputs":{"rows":3}}::'`, last],
        ...more,
      }).outputs;
    expect(Object.fromEntries(await task("true"))).toMatchObject({ exitCode: 0n, vars: new Map([["rows", 3n]]) });
    const { message, details } = await task("exit 42").catch((error) => error);
    expect([message, details.exitCode, details.outputs.get("exitCode")]).toEqual([
      expect.stringContaining("42"),
      42,
      1n,
    ]);
    await expect(task("exit 42", { skipOnExitCode: 42 })).rejects.toMatchObject({ details: { skips: true } });
  });

  test.each(["EC2", "EKS"])("on %s, without a bucket or a queue, text arrives as it is", async (platform) => {
    const aws = await standIn();
    const job = { workingDir: newFolder({ "a.txt": "100% 'a' \\n $$ $(A)\n" }), env: { A: "$$ $(A)" } };
    const run = start(
      { ...settings(aws, platform), jobQueueArn: undefined },
      'cat a.txt; echo "$A" >&2; printf end',
      job,
    );
    await run.result;
    expect(run.lines).toEqual(["100% 'a' \\n $$ $(A)", "$$ $(A)", "end"]);
    expect(aws.queues).toHaveLength(4);
    await expectNothingLeft(aws, run.id);
  });

  test("lines that come late, and over several pages, are all read once and in order", async () => {
    const aws = await standIn();
    let release;
    let readsAfterEnd = 0;
    aws.onSubmit = (_, containers) => void (containers.logDelay = new Promise((resolve) => (release = resolve)));
    aws.intercept = (operation) => {
      if (operation.endsWith("GetLogEvents") && aws.jobs[0].status === "SUCCEEDED" && ++readsAfterEnd === 4) release();
      return false;
    };
    const run = start(settings(aws), "seq 10050");
    await run.result;
    expect(run.lines).toEqual(Array.from({ length: 10_050 }, (_, index) => String(index + 1)));
  });

  test("the log is read while the job is STARTING, and goes on when its token has expired", async () => {
    const aws = await standIn();
    const gate = join(scratch(), "gate");
    const run = start(settings(aws), `echo "$WORKING_DIR"; ${WAIT_FOR(gate)}; echo after`);
    let expires = false;
    aws.intercept = (operation, response, { body }) => {
      if (aws.jobs[0] && !existsSync(gate)) aws.jobs[0].status = "STARTING";
      if (!expires || !operation.endsWith("GetLogEvents") || !body.includes("nextToken")) return false;
      expires = false;
      aws.jobs[0].status = "RUNNING";
      writeFileSync(gate, "");
      return refuse(response, 400, "InvalidParameterException", "The specified nextToken is invalid.");
    };
    await until(() => expect(run.lines).toEqual([run.workingDir]));
    expires = true;
    await run.result;
    expect(run.lines).toEqual([run.workingDir, "after"]);
  });

  test("a temporary queue that is still described as it was is waited for", async () => {
    const aws = await standIn();
    let stale: object[] | undefined;
    let looks = 0;
    aws.intercept = (operation, response) => {
      if (operation === "createjobqueue" || operation === "updatejobqueue") {
        [stale, looks] = [structuredClone(aws.queues.slice(3)), 2];
      }
      if (operation !== "describejobqueues" || looks-- <= 0) return false;
      return Boolean(response.end(JSON.stringify({ jobQueues: stale })));
    };
    const run = start({ ...settings(aws), jobQueueArn: undefined }, "true");
    expect((await run.result).exitCode).toBe(0);
    await expectNothingLeft(aws, run.id);
  });

  test("a job whose containers wait for one that has failed is ended", async () => {
    const aws = await standIn();
    aws.onSubmit = (job) => {
      const [first] = (job.eksProperties?.podProperties ?? job.ecsProperties.taskProperties[0]).containers;
      Object.assign(first, job.eksProperties ? { exitCode: 128, reason: "StartError" } : { exitCode: 1 });
      job.status = "STARTING";
    };
    let time = 0;
    const job = { workingDir: newFolder({ a: "a" }), outputFiles: ["a"] };
    const clock = { now: () => (time += 20_000) };
    const task = start({ ...settings(aws), bucket: BUCKET }, "true", job, clock);
    await expect(task.result).rejects.toThrow("could not fetch its files");
    const pod = start({ ...settings(aws, "EKS"), bucket: BUCKET }, "true", job, clock);
    expect((await pod.result).exitCode).toBe(128);
    expect(pod.said).toContainEqual(expect.stringMatching(/^ERROR .*StartError.*has \/bin\/sh/));
    aws.onSubmit = (job) => {
      job.ecsProperties.taskProperties[0].containers[1].reason = "CannotPullContainerError: not found";
      job.status = "STARTING";
    };
    const unpulled = start({ ...settings(aws), bucket: BUCKET }, "true", job, clock);
    await expect(unpulled.result).rejects.toThrow("Check the image's name");
    for (const { id } of [task, pod, unpulled]) await expectNothingLeft(aws, id);
  });

  test("a log that is forbidden or never arrives is a warning that says what to do", async () => {
    const aws = await standIn();
    aws.intercept = (operation, response) =>
      operation.endsWith("GetLogEvents") && refuse(response, 400, "AccessDeniedException", "no");
    const forbidden = start(settings(aws), "echo hello");
    let time = 0;
    const absent = start(
      { ...settings(aws, "EKS"), logGroupName: "other" },
      "true",
      {},
      { now: () => (time += 5000), timeout: 1 },
    );
    expect([(await forbidden.result).exitCode, (await absent.result).exitCode]).toEqual([0, 0]);
    expect(forbidden.said.filter((line) => line.startsWith("WARN"))).toEqual([
      expect.stringContaining("Allow logs:GetLogEvents"),
    ]);
    expect(absent.said.at(-1)).toMatch(/^WARN .* did not reach the log group other/);
  });

  test("the attempts after a shutdown and a lost lease take up the same job, with its log and files", async () => {
    const aws = await standIn();
    const gate = join(scratch(), "gate");
    const properties = { ...settings(aws), jobQueueArn: undefined, bucket: BUCKET };
    const script = `echo before; ${WAIT_FOR(gate)}; echo after; echo done > out.txt`;
    const job = { id: newId(), outputFiles: ["out.txt"] };
    for (const [index, by] of (["shutdown", "lostLease"] as const).entries()) {
      const run = start(properties, script, job, { origin: { attempt: index + 1 } });
      await until(() => expect(run.lines).toEqual(["before"]));
      await run.interrupt(by);
    }
    writeFileSync(gate, "");
    const last = start(properties, script, job, { origin: { attempt: 3 } });
    await last.result;
    expect(aws.jobs).toHaveLength(1);
    expect(last.lines).toEqual(["before", "after"]);
    expect(readFileSync(join(last.workingDir, "out.txt"), "utf8")).toBe("done\n");
    await expectNothingLeft(aws, job.id);
  });

  test("a job is not taken up with resume off, once its files are gone, or by a retry", async () => {
    const aws = await standIn();
    const id = newId();
    const first = start(settings(aws), "echo started; sleep 600", { id });
    await until(() => expect(first.lines).toEqual(["started"]));
    await first.interrupt("lostLease");
    await start({ ...settings(aws), resume: false }, "true", { id }, { origin: { attempt: 2 } }).result;
    await start(settings(aws), "true", { id }, { origin: { attempt: 3 } }).result;
    expect(aws.jobs.map(({ status }) => status)).toEqual(["FAILED", "SUCCEEDED", "SUCCEEDED"]);
    await expectNothingLeft(aws, id);

    const task = { taskRunner: { type: awsBatchRunner.type, ...settings(aws), delete: false }, commands: ["false"] };
    for (const [index, tryId] of ["first", "first", "second"].entries()) {
      const origin = { ...ORIGIN, attempt: index + 1, tryId };
      await expect(attempt("scripts.shell.Commands", task, { origin }).outputs).rejects.toThrow("exit code 1");
    }
    expect(aws.jobs.slice(3).map(({ jobName }) => jobName.at(-1))).toEqual(["1", "3"]);
  });

  test.each(["stop", "timeout"] as const)("a %s ends the job and removes everything", async (by) => {
    const aws = await standIn();
    const properties = { ...settings(aws), jobQueueArn: undefined, waitUntilCompletion: "PT0.001S" };
    const run = start(properties, "echo started; sleep 600", {}, { timeout: 7_200_000 });
    await until(() => expect(run.lines).toEqual(["started"]));
    await run.interrupt(by);
    expect(aws.jobs).toMatchObject([{ status: "FAILED", timeout: { attemptDurationSeconds: 7200 } }]);
    expect(run.lines).toEqual(["started"]);
    await expectNothingLeft(aws, run.id);
  });

  test.each([
    [{ status: "RUNNABLE" }, 3, "found no capacity"],
    [{ status: "RUNNING" }, 2, "Raise waitUntilCompletion"],
    [{ status: "PENDING" }, 4, "still PENDING"],
    [{ status: "STARTING" }, 5, "still STARTING"],
    [{ status: "NOVEL" }, -1, "still NOVEL"],
    [{ status: "FAILED", statusReason: "CannotPullContainerError: not found" }, 1, "Check the image's name"],
  ])("a job that stays %j fails with exit code %i", async (state, exitCode, advice) => {
    const aws = await standIn();
    aws.onSubmit = (job) => void Object.assign(job, state);
    const properties = { ...settings(aws), bucket: BUCKET, waitUntilCompletion: "PT0.001S" };
    const run = start(properties, "true", { workingDir: newFolder({ a: "a" }) });
    await expect(run.result).rejects.toMatchObject({ message: expect.stringContaining(advice), details: { exitCode } });
    await expectNothingLeft(aws, run.id);
  });

  test("a sidecar that is refused its files says so, and delete: false keeps what there is", async () => {
    const aws = await standIn();
    aws.intercept = (_, response, { headers }) =>
      headers["user-agent"].includes("aws-cli") &&
      Boolean(response.writeHead(403).end("<Error><Code>AccessDenied</Code><Message>no</Message></Error>"));
    const run = start({ ...settings(aws, "EC2"), bucket: BUCKET, delete: false }, "true", {
      workingDir: newFolder({ a: "a" }),
    });
    await expect(run.result).rejects.toThrow(/could not fetch its files: .*AccessDenied.*role of taskRoleArn/);
    expect(await objectsOf(run.id)).toContain(`millrace-${run.id}/1/in/a`);
    expect(aws.definitions).toMatchObject([{ status: "ACTIVE" }]);
  });

  test.each(["../escaped", "link/escaped"])("the key %s does not lead out of the folder", async (key) => {
    const aws = await standIn();
    const [id, workingDir] = [newId(), newFolder()];
    symlinkSync("..", join(workingDir, "link"));
    await s3.putObject({ Bucket: BUCKET, Key: `millrace-${id}/1/out/${key}`, Body: "x" });
    aws.onSubmit = (job) => void (job.status = "SUCCEEDED");
    const run = start({ ...settings(aws), bucket: BUCKET }, "true", { id, workingDir, keepsFolder: true });
    await expect(run.result).rejects.toThrow(`"${key}" leads out`);
    expect(existsSync(join(workingDir, "../escaped"))).toBe(false);
    await expectNothingLeft(aws, id);
  });

  test("a symlink that the job reports is not made outside the folder", async () => {
    const aws = await standIn();
    const id = newId();
    const Body = ["./up", "..", "./up/escaped", "target", ""].join("\0");
    await s3.putObject({ Bucket: BUCKET, Key: `millrace-${id}/1/out/.millrace-traits`, Body });
    aws.onSubmit = (job) => void (job.status = "SUCCEEDED");
    const run = start({ ...settings(aws), bucket: BUCKET }, "true", { id, keepsFolder: true });
    await expect(run.result).rejects.toThrow('"up/escaped" leads out');
    expect(readdirSync(join(run.workingDir, ".."))).toHaveLength(1);
  });

  test("a file comes back whole after a broken connection, with the mode that it was sent with", async () => {
    const aws = await standIn();
    const [id, workingDir] = [newId(), newFolder()];
    const path = join(workingDir, "run.sh");
    writeFileSync(path, "old", { mode: 0o700 });
    await s3.putObject({ Bucket: BUCKET, Key: `millrace-${id}/1/out/run.sh`, Body: "new" });
    aws.intercept = (operation, response, { url, headers }) => {
      if (operation !== "GET" || !url.includes("out/run.sh") || headers.range) return false;
      response.writeHead(200, { "content-length": 3 }).write("n");
      void until(() => expect(readFileSync(path, "utf8")).toBe("n")).then(() => response.destroy());
      return true;
    };
    aws.onSubmit = (job) => void (job.status = "SUCCEEDED");
    await start({ ...settings(aws), bucket: BUCKET, syncWorkingDirectory: true }, "true", { id, workingDir }).result;
    expect([readFileSync(path, "utf8"), statSync(path).mode & 0o777]).toEqual(["new", 0o700]);
  });

  test("throttling is retried, and a submission whose answer is lost is not repeated", async () => {
    const aws = await standIn();
    const faults = new Set(["describejobs", "submitjob"]);
    aws.intercept = (operation, response, { body }) => {
      if (faults.delete(operation)) return refuse(response, 429, "TooManyRequestsException", "Too Many Requests");
      if (operation !== "submitjob") return false;
      aws.operations.submitjob(JSON.parse(String(body)));
      return Boolean(response.destroy());
    };
    expect((await start(settings(aws), "true").result).exitCode).toBe(0);
    expect([faults.size, aws.jobs.length]).toEqual([0, 1]);
  });

  test("a missing permission is named, and one step of the clean-up does not hold up the others", async () => {
    const aws = await standIn();
    const denials = { submitjob: "User is not authorized to perform: iam:PassRole", deregisterjobdefinition: "no" };
    aws.intercept = (operation, response) =>
      operation in denials && refuse(response, 403, "AccessDeniedException", denials[operation]);
    const run = start({ ...settings(aws), jobQueueArn: undefined, bucket: BUCKET }, "true", {
      workingDir: newFolder({ a: "a" }),
    });
    await expect(run.result).rejects.toThrow(/^batch:SubmitJob failed: .* Allow iam:PassRole/);
    expect(run.said.at(-1)).toMatch(/^WARN .* Allow batch:DeregisterJobDefinition/);
    expect([await objectsOf(run.id), aws.queues[3].status]).toEqual([[], "DELETING"]);
  });

  test.each([
    [{ computeEnvironmentArn: "other" }, {}, "has no compute environment other"],
    [{ executionRoleArn: undefined }, {}, "Set executionRoleArn"],
    [{ taskRoleArn: undefined, bucket: BUCKET }, { outputFiles: ["a"] }, "Set taskRoleArn"],
    [{}, { outputFiles: ["a"] }, "needs an S3 bucket to bring files back"],
    [{}, { env: { A: "a".repeat(30_000) } }, "needs an S3 bucket for"],
    [{ bucket: "absent" }, { env: { A: "a".repeat(30_000) } }, "there is no such bucket"],
    [{ bucket: BUCKET }, { outputFiles: ["../a"] }, "leads out"],
    [{ secretKeyId: "" }, {}, "needs both accessKeyId and secretKeyId"],
  ])("before a job is defined: $2", async (properties, job, advice) => {
    const aws = await standIn();
    await expect(start({ ...settings(aws), ...properties }, "true", job).result).rejects.toThrow(advice);
    expect(aws.definitions).toEqual([]);
  });

  test("only a trusted tenant has the server's credentials, or reaches a private address", async ({
    onTestFinished,
  }) => {
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv("AWS_PROFILE", undefined)
      .stubEnv("AWS_ACCESS_KEY_ID", "servers")
      .stubEnv("AWS_SECRET_ACCESS_KEY", "own");
    const aws = await standIn();
    const keyless = { ...settings(aws), accessKeyId: undefined, secretKeyId: undefined };
    const role = { stsRoleArn: "arn:aws:iam::123456789012:role/batch" };
    const untrusted = { origin: { trusted: false }, tcp: createTcpClient({ allowPrivateAddresses: false }) };
    for (const more of [{}, role]) {
      await expect(start({ ...keyless, ...more }, "true", {}, untrusted).result).rejects.toThrow(
        "only a trusted tenant",
      );
      await expect(start({ ...settings(aws), ...more }, "true", {}, untrusted).result).rejects.toThrow(
        "loopback addresses are not allowed",
      );
    }
    expect(aws.received).toEqual([]);
    await start(keyless, "true").result;
    expect(aws.received[0].headers.authorization).toContain("Credential=servers/");
  });

  test("a role is assumed once for all services, and again as its session ends", async ({ onTestFinished }) => {
    const aws = await standIn();
    const gate = join(scratch(), "gate");
    const role = {
      stsRoleArn: "arn:aws:iam::123456789012:role/batch",
      stsRoleExternalId: "outside",
      stsRoleSessionName: "nightly",
    };
    const run = start({ ...settings(aws), ...role }, `echo started; ${WAIT_FOR(gate)}`);
    const assumed = () => aws.received.filter(({ body }) => body.includes("Action=AssumeRole"));
    const keys = () => new Set(aws.received.map(({ headers }) => /Credential=(\w+)/.exec(headers.authorization)[1]));
    await until(() => expect(run.lines).toEqual(["started"]));
    expect(assumed().map(({ body }) => Object.fromEntries(new URLSearchParams(String(body))))).toMatchObject([
      { RoleArn: role.stsRoleArn, ExternalId: "outside", RoleSessionName: "nightly", DurationSeconds: "900" },
    ]);
    expect(aws.received.filter(({ headers }) => headers.authorization.includes("=testing/"))).toEqual(assumed());

    const realNow = Date.now;
    const clock = vi.spyOn(Date, "now").mockImplementation(() => realNow() + 11 * 60_000);
    onTestFinished(() => clock.mockRestore());
    await until(() => expect(keys().size).toBeGreaterThan(2));
    clock.mockRestore();
    writeFileSync(gate, "");
    expect((await run.result).exitCode).toBe(0);
  });

  test("moto's own Batch, which runs no containers, takes an EKS job from its queue to the clean-up", async () => {
    const post = (path: string, body: string, headers = {}) =>
      fetch(moto.url + path, { method: "POST", body, headers });
    await post("/moto-api/config", JSON.stringify({ batch: { use_docker: false } }), {
      "content-type": "application/json",
    });
    const role = new URLSearchParams({
      Action: "CreateRole",
      Version: "2010-05-08",
      RoleName: "batch",
      AssumeRolePolicyDocument: "{}",
    });
    await post("/", String(role), {
      "content-type": "application/x-www-form-urlencoded",
      authorization: `AWS4-HMAC-SHA256 Credential=testing/20260101/${MOTO_REGION}/iam/aws4_request`,
    });
    const batch = new Batch(config);
    const { computeEnvironmentArn } = await batch.createComputeEnvironment({
      ...{ computeEnvironmentName: "pods", type: "UNMANAGED", state: "ENABLED" },
      serviceRole: "arn:aws:iam::123456789012:role/batch",
    });
    const aws = await standIn();
    // moto does not know that an environment can be for EKS.
    aws.operations = {
      describecomputeenvironments: () => ({ computeEnvironments: [{ containerOrchestrationType: "EKS" }] }),
    };
    const { exitCode } = await start({ ...settings(aws), computeEnvironmentArn, jobQueueArn: undefined }, "true")
      .result;
    expect(exitCode).toBe(0);
    expect((await batch.describeJobQueues({})).jobQueues).toEqual([]);
    expect((await batch.describeJobDefinitions({})).jobDefinitions).toMatchObject([{ status: "INACTIVE" }]);
  });
});
