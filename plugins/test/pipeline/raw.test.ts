import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { Readable } from "node:stream";
import { defineRunner, maskMessage, toData } from "@millrace/core";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { offerRunners } from "../../src/runners/offer.ts";
import { directoryIn, pathFor } from "../../src/tasks/pipeline/raw/downloads.ts";
import { pipelineRun } from "../../src/tasks/pipeline/run.ts";
import { needs } from "../needs.ts";
import { scratch } from "../processes.ts";
import { DockerStandIn } from "../runners/docker-stand-in.ts";
import { KubernetesStandIn, TOKEN } from "../runners/kubernetes-stand-in.ts";
import { ORIGIN } from "../tasks/attempt.ts";
import { hasPandas } from "./python.ts";
import { avro, counted, node, python, runRaw } from "./raw.ts";

const GOES_ON = { sideStream: { enabled: true } };
const N = avro({ n: "long" });
const numbersIn = (out) => out.map(({ n }) => n).sort((a, b) => a - b);
const upTo = (count: number) => [...Array(count).keys()];
const lastLine = ({ error }) => error.split("\n").at(-2);
const shell = (script: string) => ({
  commands: ['exec <"$MILLRACE_CHANNEL_IN" 3>"$MILLRACE_CHANNEL_OUT"', script],
});
const READY = `echo '{"type":"ready","protocol":1}' >&3`;

test.skipIf(!hasPandas())("the rows of a DataFrame that a function returns are its records", async () => {
  const code = `import pandas\nrun(lambda record, ctx: pandas.DataFrame({"n": [record["n"], 7], "x": [0.5, None]}))`;
  const run = runRaw(counted(1), python(code));
  await run.outputs;
  expect(run.out).toEqual([
    { n: 0, x: 0.5 },
    { n: 7, x: null },
  ]);
});

test("a function written for KFlow gets its meta, side outputs and schemas, and its exceptions decide", async (context) => {
  needs("python3", context);
  const code = `
from kfbasicpy.runtime.basic import AckException, BasicRuntime, Context, ProcessFunction
class Hopeless(AckException): pass
class Passing(AckException):
    def should_ack(self): return False
class Scale(ProcessFunction):
    def open(self, ctx): self.by = ctx.meta["by"]
    def process(self, event_dict, ctx: Context):
        n = event_dict["n"]
        print("seen", n)
        if n == 1: raise Hopeless("no good:\\nat all")
        if n == 2 and ctx.attempt == 1: raise Passing("later")
        if n == 3: raise KeyError("k")
        if n == 4: return {"n": "four"}
        if n == 5: ctx.to_side_stream("notes", {"note": 5})
        if n == 6:
            ctx.to_side_stream("notes", {"note": "six"})
            return [{"n": 1, "more": 1}, {"n": 2}]
        return {"n": n * self.by}
runtime = BasicRuntime()
runtime.add_process_function(Scale())
runtime.run()`;
  const sideOuts = [{ id: "notes", schema: avro({ note: "string" }), out: ["side"] }];
  const stage = { ...python(code), schema: N, sideOuts, meta: toData({ by: 10n }), maxDeliveries: 2 };
  const run = runRaw(counted(7), { ...stage, globalConfig: GOES_ON }, { schema: N });

  expect((await run.outputs).stages.fn).toEqual({ received: 7, sent: 4, failed: 4, redelivered: 4, restarts: 0 });
  expect(numbersIn(run.out)).toEqual([0, 1, 2, 20]);
  expect(run.side).toEqual([{ note: "six" }]);
  const side = 'the side output "notes" does not fit its schema: the field "note" must be of type string, and is 5';
  const main = 'the output does not fit its schema: the field "n" must be of type long, and is "four"';
  // A long is twice its value in Avro.
  const twice = (n: number, line: string) => Array(2).fill(`${btoa(String.fromCharCode(2 * n))} ${line}`);
  expect(
    run
      .errors()
      .map((one) => `${one.payload} ${lastLine(one)}`)
      .sort(),
  ).toEqual(
    [
      ...['{"n":1} Hopeless: no good: at all', '{"n":2} Passing: later'],
      ...[...twice(3, "KeyError: 'k'"), ...twice(4, `SchemaMismatch: ${main}`), ...twice(5, `SchemaMismatch: ${side}`)],
    ].sort(),
  );
  expect(run.errors()[0]).toMatchObject({ error: expect.stringMatching(/^Traceback/), functionId: "fn" });
  expect(run.logs).toContain("INFO [fn] seen 0");
  expect(run.logs).toContain('WARN [fn] The field "more" is left out of the output, whose schema lacks it.');
  expect(readdirSync(run.root)).toEqual(["attempt"]);
});

test("Python gets the types of the input's schema, and gives them back", async (context) => {
  needs("python3", context);
  const schema = avro({ b: "bytes", t: ["null", { type: "long", logicalType: "timestamp-millis" }], f: "double" });
  const record = { b: "aGk=", t: "2024-01-02T03:04:05Z", f: "NaN" };
  const code = 'def f(r, ctx):\n  print(r["b"], r["t"].year, r["f"] != r["f"])\n  return r\nrun(f)';
  const run = runRaw([record], { ...python(code), schema }, { schema });
  await run.outputs;
  expect(run.logs).toEqual(["INFO [fn] b'hi' 2024 True"]);
  expect(run.out).toEqual([record]);
});

test("Node.js keeps 64 bits, and its errors decide too", async () => {
  const code = `class Hopeless extends AckError {}
    await run(async (record) => {
      if (record.n === 1) throw new Hopeless("no good");
      if (record.n === 2) record.missing.field;
      return { n: record.n + 1n, text: record.text };
    });`;
  const records = [{ n: 2n ** 60n, text: 'é":12345678901234567890', startsWith: "é" }, { n: 1n }, { n: 2n }];
  const run = runRaw(records, { ...node(code), maxDeliveries: 1, globalConfig: GOES_ON });
  await run.outputs;
  expect(run.lines).toEqual([`{"n":${2n ** 60n + 1n},"text":"é\\":12345678901234567890"}`]);
  expect(run.errors().map((one) => [one.payload, lastLine(one).split(":")[0]])).toEqual([
    ['{"n":1}', "Hopeless"],
    ['{"n":2}', "TypeError"],
  ]);
});

describe.each([
  ["live", {}],
  ["in windows", { window: { size: 100 } }],
])("%s", (_, mode) => {
  test("a process that is killed midway loses no record, and repeats no output", async (context) => {
    needs("python3", context);
    const code = `
def f(r, ctx):
    if r["n"] == 123 and ctx.attempt == 1: os.kill(os.getpid(), 9)
    return r
run(f)`;
    const run = runRaw(counted(200), { ...python(code), ...mode }, { batchSize: 50 });
    expect((await run.outputs).stages.fn).toMatchObject({ received: 200, sent: 200, failed: 0, restarts: 1 });
    expect(numbersIn(run.out)).toEqual(upTo(200));
  });

  test("manual acknowledgement holds output back, across batches and a kill", async () => {
    const code = `let seen = 0;
      await run(({ n }, context) => {
        if (n === 107 && context.attempt === 1) process.kill(process.pid, "SIGKILL");
        if (++seen % 30 === 0) context.requestAck();
        return { n };
      }, { manual: true, finish: (context) => (seen < 100 ? context.requestAck() : undefined) });`;
    const run = runRaw(counted(115), { ...node(code), ...mode });
    expect((await run.outputs).stages.fn).toMatchObject({ sent: 115, failed: 0, restarts: 1 });
    expect(numbersIn(run.out)).toEqual(upTo(115));
  });

  test("a function that does not start fails the task with its last words", async () => {
    const run = runRaw(counted(1), { commands: ["echo no such module >&2; exit 3"], ...mode });
    await expect(run.outputs).rejects.toThrow(
      'stage "fn": its function did not start: the process ended with exit code 3. Its last lines: no such module',
    );
  });
});

test("a window that is not full starts after its wait", async () => {
  const run = runRaw(counted(2), { ...node("run((r) => r)"), window: { wait: "PT0.01S" } }, { staysOpen: true });
  await expect.poll(() => numbersIn(run.out), { timeout: 30_000, interval: 10 }).toEqual([0, 1]);
  await run.kill();
});

test("what is never acknowledged is delivered a bounded number of times, and its output is never passed on", async (context) => {
  needs("python3", context);
  const code = `
from kfbasicpy.runtime.basic import AckProps, BasicRuntime
class Threes:
    def process(self, r, ctx):
        if r["n"] == 2: ctx.request_ack()
        return r
runtime = BasicRuntime(AckProps(manual=True))
runtime.add_process_function(Threes())
runtime.run()`;
  const run = runRaw(counted(4), { ...python(code), maxDeliveries: 2 });
  await expect(run.outputs).rejects.toThrow("a record was delivered 2 times and not acknowledged");
  expect(numbersIn(run.out)).toEqual([0, 1, 2]);
  expect(run.errors().map(lastLine)).toEqual(["NotAcknowledged: the stage ended without acknowledging it"]);
});

test("output at the end is passed on when no record waits for an acknowledgement", async () => {
  const code = "run((_, context) => context.requestAck(), { manual: true, finish: () => ({ total: 2 }) })";
  const run = runRaw(counted(2), node(code));
  await run.outputs;
  expect(run.out).toEqual([{ total: 2 }]);
});

test("what waits for an acknowledgement is bounded, and what has had one does not count", async () => {
  const code = `run(({ n }, context) => (n === 5 && context.requestAck(), { text: "x".repeat(2 ** 22) }), { manual: true })`;
  const records = counted(30).map((record) => ({ ...record, text: "x".repeat(2 ** 20) }));
  const run = runRaw(records, node(code));
  const failure = await run.outputs.catch((error) => error);
  expect(failure.message).toContain("are over 64 MiB. Acknowledge more often");
  // Thirteen records of 5 MiB after the sixth, and the rest of their batch.
  expect(failure.details.outputs.get("stages").get("fn").get("received")).toEqual(toData(20));
});

test("no secret is in an error record, nor the start of one where an error is cut", async (context) => {
  needs("python3", context);
  const secret = "hunter2-".repeat(8);
  const code = `
def f(r, ctx):
    key = os.environ["KEY"]
    if r["n"] < 2: raise AckException("x" * 1960 * r["n"] + key)
    if r["n"] == 2: return {"n": key * 9}
    print(key)
    print("x" * 270 + key)
    os._exit(1)
run(f)`;
  const pipelineWatch = { follow() {}, meter() {}, maskError: (error) => maskMessage(error, [secret]) };
  const stage = { ...python(code), schema: N, env: { KEY: secret }, maxDeliveries: 1, globalConfig: GOES_ON };
  const run = runRaw(counted(4), stage, { abilities: { pipelineWatch } });
  await run.outputs;
  expect(run.errors().map((one) => lastLine(one).replace(/x{9,}/, "x"))).toEqual([
    "millrace_raw.AckException: ******",
    "millrace_raw.AckException: x******",
    'SchemaMismatch: the output does not fit its schema: the field "n" must be of type long, and is ******...',
    "NotAcknowledged: the process ended with exit code 1. Its last lines: ****** | ******...",
  ]);
  expect(JSON.stringify(run.errors())).not.toContain("hunter2");
});

test("each copy gets the namespace's files, and installs its dependencies in a job of its own", async (context) => {
  needs("python3", context);
  const wheel = join(scratch(), "tiny-1-py3-none-any.whl");
  const pack = `import sys, zipfile
with zipfile.ZipFile(sys.argv[1], "w") as wheel:
    wheel.writestr("tiny.py", "BY = 10")
    wheel.writestr("tiny-1.dist-info/METADATA", "Metadata-Version: 2.1\\nName: tiny\\nVersion: 1\\n")
    wheel.writestr("tiny-1.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n")
    wheel.writestr("tiny-1.dist-info/RECORD", "")`;
  execFileSync("python3", ["-c", pack, wheel]);
  const code = 'import millrace_raw, tiny\nmillrace_raw.run(lambda r, ctx: {"n": r["n"] * tiny.BY})';
  const ids: string[] = [];
  const added = defineRunner({
    ...{ type: "acme.Grid", summary: "A grid.", properties: z.strictObject({}), examples: [], isLocal: true },
    run: (_, job, { runner }) => (ids.push(job.id), runner.run(job)),
  });
  const abilities = {
    runnerSettings: { added: [added], replacements: { "core.runner.Process": added.type } },
    namespaceFiles: { list: async () => [{ path: "lib/main.py", uri: "nsfile:///lib/main.py" }] },
    files: { open: async () => ({ body: Readable.from([Buffer.from(code)]) }) },
  };
  const stage = {
    ...{ commands: ["python lib/main.py"], namespaceFiles: {}, parallelism: 2, window: { size: 1 } },
    ...{ dependencies: [wheel], dependencyCacheEnabled: false, env: { PIP_NO_INDEX: "1", UV_OFFLINE: "1" } },
  };
  const run = runRaw(counted(2), stage, { batchSize: 1, abilities });
  await run.outputs;
  expect(numbersIn(run.out)).toEqual([0, 10]);
  expect(new Set(ids).size).toBe(4);
}, 60_000);

describe("max.poll.interval.ms", () => {
  const answer = `read l; echo '{"type":"result","id":1,"output":[{"n":1}]}' >&3; read l`;
  const stage = { meta: toData({ "max.poll.interval.ms": 150n }), maxDeliveries: 1 };

  test("ends a process that hangs", async () => {
    const run = runRaw(counted(1), { ...stage, ...shell(`${READY}; sleep 600`) });
    await expect(run.outputs).rejects.toThrow("it acknowledged nothing for 150 ms (max.poll.interval.ms)");
  });

  test("ends one that holds a record while no more come", async () => {
    const holds = `read l; ${READY}; read l; echo '{"type":"result","id":1,"ack":false}' >&3; read l`;
    const run = runRaw(counted(1), { ...stage, ...shell(holds) }, { staysOpen: true });
    await expect(run.outputs).rejects.toThrow("it acknowledged nothing for 150 ms");
  });

  test("does not end one that is long-running, here a shell script", async () => {
    const env = { KFLOW_LONG_RUNNING_PROCESSING: "true" };
    const run = runRaw(counted(1), { ...stage, env, ...shell(`read l; ${READY}; sleep 0.4; ${answer}`) });
    await run.outputs;
    expect(run.out).toEqual([{ n: 1 }]);
  });
});

test.each([
  [shell(`echo '{"type":"ready","protocol":2}' >&3`), "it speaks version 2, and Millrace speaks 1"],
  [shell(`${READY}; echo hello >&3`), "the process broke the protocol: expected a value, in the line hello"],
  [shell(`${READY}; echo '{"type":"result"}' >&3`), '"id" is missing or not valid'],
  [shell(`${READY}; echo '{"type":"result","id":7}' >&3`), "it answered record 7 when"],
  [{ commands: ["sleep 600"], startTimeout: "PT0.05S" }, "the process was not ready within PT0.05S (startTimeout)"],
  [{}, 'it needs an "image" or "commands"'],
  [{ image: "function:1" }, "an image's own command needs Docker or Kubernetes"],
])("%j fails the task", async (stage, message) => {
  await expect(runRaw(counted(1), stage).outputs).rejects.toThrow(message);
});

describe("autoDownload", async () => {
  // Of S3 it takes only GetObject. Its objects are large enough to arrive in parts.
  const s3 = createServer(({ url }, response) => {
    if (url.includes("absent")) response.writeHead(404).end("<Error><Code>NoSuchKey</Code></Error>");
    else response.end(url.includes("empty") ? "" : "x".repeat(300_000));
  });
  await once(s3.listen(0, "127.0.0.1"), "listening");
  afterAll(() => void s3.close());
  const store = { addr: `127.0.0.1:${(s3.address() as AddressInfo).port}`, user: "u", password: "p" };
  const stage = { maxDeliveries: 1, globalConfig: { ...GOES_ON, store: { ...store, autoDownload: true } } };
  const objects = (...keys: string[]) => keys.map((key) => ({ bucket: "docs", key }));

  test("gives each call its file and deletes it, and a failed download is an exception", async (context) => {
    needs("python3", context);
    const code = `
def f(r, ctx):
    path, root = ctx.downloader_local_object_url, os.environ["MILLRACE_DOWNLOAD_DIR"]
    return {"name": os.path.relpath(path, root).partition("/")[2], "size": os.path.getsize(path), "here": len(os.listdir(root))}
run(f)`;
    const times: string[] = [];
    const metric = ({ name, value, tags }) => void (tags.stage === "fn" && value > 0 && times.push(name));
    const records = [...objects("a/b.txt", "absent", "a/../../empty"), { n: 1n }];
    const run = runRaw(records, { ...stage, ...python(code) }, { abilities: { metric } });
    await run.outputs;
    expect(run.out).toEqual([
      { name: "a/b.txt", size: 300_000, here: 1 },
      { name: "a/_/_/empty", size: 0, here: 1 },
    ]);
    expect(run.errors().map(lastLine)).toEqual([
      expect.stringMatching(/^millrace_raw.DownloadError: s3a:\/\/docs\/absent can't be read/),
      expect.stringContaining('needs records with the text fields "bucket" and "key"'),
    ]);
    expect(times).toEqual(expect.arrayContaining(["function_downloading_time_ms", "function_processing_time_ms"]));
  });

  test("in manual mode keeps files until flush, in the folder that meta names", async () => {
    const directory = mkdtempSync("/tmp/millrace-objects-");
    onTestFinished(() => rmSync(directory, { recursive: true }));
    const code = `await run(({ key }, { file, flush, requestAck }) => {
      if (key === "one") flush(file);
      requestAck();
      return { has: file !== undefined };
    }, { manual: true });`;
    const run = runRaw(objects("one", "two", "absent"), {
      ...{ ...stage, ...node(code), meta: toData({ download: { directory } }) },
      env: { KFLOW_SKIP_DOWNLOAD_ERROR: "true", KFLOW_DL_UP_PROGRESS: "100" },
    });
    await run.outputs;
    expect(run.out).toEqual([{ has: true }, { has: true }, { has: false }]);
    expect(readdirSync(directory).map((folder) => readdirSync(join(directory, folder)))).toEqual([["two"]]);
    expect(run.logs).toContain("INFO [fn] Downloaded 100% of s3a://docs/two");
  });

  test.each([
    ["../../a", "_/_/a"],
    ["/a//./b/", "a/_/b"],
    ["..\\a\0", ".._a_"],
    ["/", "_"],
    [`${"é".repeat(300)}.txt`, `${"é".repeat(125)}.txt`],
  ])("the key %j stays in its folder", (key, path) => {
    expect(pathFor(key).replace(/^[\da-f-]{36}\//, "")).toBe(path);
  });

  test.each(["/tmp", "/tmp/", "/tmp/../srv", "/tmpx/a", "a"])("the directory %s is refused", (directory) => {
    expect(() => directoryIn(new Map([["download.directory", directory]]))).toThrow("must be a folder inside /tmp/");
  });
});

describe("on other runners", () => {
  const OWN_COMMAND = ["node", "-e", 'require("millrace-raw").run((r) => ({ ...r, path: process.env.PYTHONPATH }))'];
  const image = { image: "function:1", imagePullPolicy: "IfNotPresent" };

  test("an untrusted tenant's function is in the sandbox", async (context) => {
    needs(["bwrap"], context);
    const code = 'run((r) => ({ ...r, host: fs.readFileSync("/proc/sys/kernel/hostname", "utf8").trim() }))';
    const run = runRaw(counted(1), node(code), { abilities: { origin: { ...ORIGIN, trusted: false } } });
    await run.outputs;
    expect(run.out).toEqual([{ n: 0, host: "sandbox" }]);
  });

  test("Docker runs the image's own command, in its own folder and with its own modules", async () => {
    const engine = await new DockerStandIn().start();
    onTestFinished(() => engine.stop());
    engine.images.add(image.image);
    engine.configs.set(image.image, { Cmd: OWN_COMMAND, Env: ["PYTHONPATH=/app"] });
    const abilities = { runnerSettings: { docker: { host: engine.unixHost } } };
    const run = runRaw(counted(1), { ...image, imagePullPolicy: "Always" }, { abilities });
    await run.outputs;
    expect(run.out).toEqual([{ n: 0, path: expect.stringMatching(/helpers:\/app$/) }]);
    expect(engine.pulls).toHaveLength(1);
    expect(Object.keys(engine.created[0].Config)).not.toEqual(expect.arrayContaining(["WorkingDir"]));
    expect(engine.containers.size).toBe(0);
  });

  test("so does Kubernetes", async () => {
    const cluster = await new KubernetesStandIn().start();
    onTestFinished(() => cluster.stop());
    cluster.commands.set(image.image, OWN_COMMAND);
    const config = { masterUrl: cluster.url, caCertData: btoa(cluster.certificate.cert), oauthToken: TOKEN };
    const run = runRaw(counted(6), { ...image, taskRunner: { type: "ee.kubernetes.runner.Kubernetes", config } });
    await run.outputs;
    expect(numbersIn(run.out)).toEqual(upTo(6));
    expect(cluster.created.map(({ spec }) => spec.containers[0])).toMatchObject([{ imagePullPolicy: "IfNotPresent" }]);
    expect(cluster.pods.size).toBe(0);
  });

  test("a plugin's runner is offered to the stage, and gets jobs with no channel", async () => {
    const jobs = [];
    const added = defineRunner({
      ...{ type: "acme.Grid", summary: "A grid.", properties: z.strictObject({}), examples: [], isLocal: true },
      run: (_, job, { runner }) => (jobs.push(job), runner.run(job)),
    });
    const dag = [
      { id: "in", type: "nats-source", addr: "nats://nats.example.com", topics: "a", out: ["fn"] },
      { id: "fn", type: "raw", commands: ["true"], taskRunner: { type: added.type } },
    ];
    expect(pipelineRun.properties.safeParse({ dag }).success).toBe(false);
    expect(offerRunners([pipelineRun], [added])[0].properties.safeParse({ dag }).error).toBeUndefined();

    const runnerSettings = { added: [added], replacements: { "core.runner.Process": added.type } };
    const run = runRaw(counted(9), node("run((r) => r)"), { abilities: { runnerSettings } });
    await run.outputs;
    expect(numbersIn(run.out)).toEqual(upTo(9));
    expect(jobs).toMatchObject([{ outputFiles: [".millrace-channel-out"] }]);
  });
});
