import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { type Abilities, toDataMap } from "@millrace/core";
import { describe, expect, onTestFinished, test } from "vitest";
import { ZipFile } from "yazl";
import { scratch } from "../processes.ts";
import { hasPandas, numbered, runMap } from "./python.ts";

const SET_ASIDE = { globalConfig: { sideStream: { enabled: true } } };

/** Python that is true the first time that it is reached with this name, in any process. */
const firstTime = () => `
import os, signal
def first_time(name):
    path = os.path.join(${JSON.stringify(scratch())}, name)
    return not os.path.exists(path) and not open(path, "w").close()
def die(name):
    if first_time(name):
        os.kill(os.getpid(), signal.SIGKILL)
`;

function zipOf(files: Record<string, string | Buffer>) {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), name);
  zip.end();
  return buffer(zip.outputStream);
}

describe.skipIf(!hasPandas())("a map stage", { timeout: 60_000 }, () => {
  test("every type reaches Python as its own, and comes back as it was", async () => {
    const types = [
      ["TINYINT", "-128", "int"],
      ["SMALLINT", "32767", "int"],
      ["INT", "7", "int"],
      ["BIGINT", "9007199254740993", "int"],
      ["FLOAT", "0.1", "float"],
      ["DOUBLE", "2.5", "float"],
      ["DECIMAL(38,3)", "-12345678901234567890123456789012345.670", "Decimal"],
      ["BOOLEAN", "true", "bool"],
      ["STRING", '"naïve 🌊"', "str"],
      ["BINARY", '"AP8="', "bytes"],
      ["DATE", '"1815-12-10"', "date"],
      ["TIMESTAMP", '"2024-03-31T01:02:03.000004Z"', "Timestamp"],
      ["TIMESTAMP_NTZ", '"1960-01-01T00:00:00.5"', "Timestamp"],
      ["INTERVAL DAY TO SECOND", '"-P1DT2H3.25S"', "Timedelta"],
      ["INTERVAL YEAR TO MONTH", '"P1Y2M"', "DateOffset"],
      ["ARRAY<ARRAY<INT>>", "[[1,null],[],null]", "list"],
      ["MAP<INT, DECIMAL(3,1)>", '{"1":2.5,"2":null}', "dict"],
      [
        "STRUCT<at: TIMESTAMP, spans: ARRAY<INTERVAL SECOND>>",
        '{"at":"2024-01-01T00:00:00Z","spans":["PT1S"]}',
        "dict",
      ],
    ];
    const schema = types.map(([type], at) => `c${at} ${type}`).join();
    const full = `{${types.map(([, value], at) => `"c${at}":${value}`).join()}}`;
    const empty = `{${types.map((_, at) => `"c${at}":null`).join()}}`;
    const fn = `
def same(frames: Iterator[pd.DataFrame]):
    for df in frames:
        if len(df) == 1:
            print(*(type(df[name].tolist()[0]).__name__ for name in df))
        else:
            print(df.c2.dtype, df.c3.dtype)
        df.loc[0, "c5"] = df.loc[0, "c5"]
        yield df[df.columns[::-1]]`;
    const batches = [[full], [empty, full]];
    const typed = runMap({ fn, schema }, { schema, batches });
    const untyped = runMap({ fn: "def same(frames): return frames" }, { schema, batches });
    await Promise.all([typed.outputs, untyped.outputs]);
    expect(typed.written).toEqual([full, empty, full]);
    expect(typed.logs).toEqual([
      `INFO [map] ${types.map(([, , python]) => python).join(" ")}`,
      "INFO [map] float64 Int64",
    ]);
    expect(untyped.written).toEqual([full, empty, full]);
  });

  test("a value that does not fit names its column, and only its record fails", async () => {
    const fn = `
def spoil(frames):
    bad = [("i", 128), ("i", 1.5), ("i", "1"), ("s", 1), ("s", None), ("d", 99.96), ("f", 1e39), ("t", {"x": [2**31]}), ("t", {"y": 1})]
    for df in frames:
        good = {"i": 1.0, "s": "a", "d": 0.25, "f": 1, "t": ([1],)}
        yield pd.DataFrame([{**good, **dict(bad[n : n + 1])} for n in df.n])`;
    const schema = "i TINYINT, s STRING NOT NULL, d DECIMAL(3,1), f FLOAT, t STRUCT<x: ARRAY<INT>>";
    const run = runMap({ fn, schema, maxDeliveries: 1 }, { batches: numbered(10, 10), pipeline: SET_ASIDE });
    await run.outputs;
    expect(run.written).toEqual(['{"i":1,"s":"a","d":0.3,"f":1.0,"t":{"x":[1]}}']);
    expect(run.errors().map(({ payload, error }) => `${payload} ${error}`)).toEqual(
      [
        'column "i": 128 is out of the range of TINYINT',
        'column "i": 1.5 (float) is not of the type TINYINT',
        `column "i": '1' (str) is not of the type TINYINT`,
        'column "s": 1 (int) is not of the type STRING',
        'column "s" is NOT NULL, but has no value',
        'column "d": 99.96 is out of the range of DECIMAL(3,1)',
        'column "f": 1e+39 is out of the range of FLOAT',
        'column "t.x": 2147483648 is out of the range of INT',
        'column "t.y" is not in the schema',
      ].map((message, n) => `{"n":${n}} SchemaMismatch: ${message}\n`),
    );
  });

  test("a missing or extra column fails the task at once", async () => {
    const stage = { fn: "def same(frames): return frames", schema: "m INT" };
    const run = runMap(stage, { batches: numbered(4, 2), pipeline: SET_ASIDE });
    await expect(run.outputs).rejects.toThrow('column "m" is missing, column "n" is not in the schema');
    expect(run.events).toEqual([]);
  });

  test("a function with state, killed midway and again at its end, gives what it would have given", async () => {
    const fn = `${firstTime()}
def running(frames):
    total, last = 0, None
    for df in frames:
        if 6 in df.n.values:
            die("midway")
        if last is not None:
            yield last
        last = df.assign(n=df.n.cumsum() + total)
        total += df.n.sum()
    yield last
    die("end")
    yield pd.DataFrame({"n": [-total]})`;
    const run = runMap({ fn, name: "running" }, { batches: numbered(12, 2) });
    expect((await run.outputs).stages.map).toMatchObject({ received: 12, sent: 13, failed: 0, restarts: 2 });
    expect(run.written).toEqual([0, 1, 3, 6, 10, 15, 21, 28, 36, 45, 55, 66, -66].map((n) => `{"n":${n}}`));
    expect(run.events.indexOf("acknowledged 0")).toBe(run.events.indexOf("wrote 1") + 1);
  });

  test("a total leaves out only the records that are in the error stream", async () => {
    const fn = `${firstTime()}
class Skip(Exception):
    def should_ack(self):
        return True
def total(frames):
    df = pd.concat(frames)
    if 3 in df.n.values:
        raise Skip("three")
    if 8 in df.n.values:
        raise ValueError("eight")
    if df.n.tolist() == [10, 11] and first_time("flaky"):
        raise OSError("once")
    yield df.groupby((df.n % 2).rename("odd")).sum()`;
    const run = runMap({ fn, name: "total" }, { batches: numbered(12, 2), pipeline: SET_ASIDE });
    expect((await run.outputs).stages.map).toMatchObject({ received: 12, failed: 2 });
    expect(run.written).toEqual(['{"odd":0,"n":22}', '{"odd":1,"n":33}']);
    expect(run.errors().map(({ payload }) => payload)).toEqual([3, 8, 8, 8].map((n) => `{"n":${n}}`));
    expect(run.errors()[1].error).toMatch(
      /^Traceback.*\n {2}File "<fn>".*\n.*raise ValueError[^]*ValueError: eight\n$/,
    );
  });

  test("a function that fails only on its whole input fails the task, and nothing is passed on", async () => {
    const fn = 'def total(frames): yield pd.DataFrame({"sum": [sum(20 * len(df) for df in frames)]})';
    const run = runMap({ fn, schema: "sum TINYINT" }, { batches: numbered(8, 2), pipeline: SET_ASIDE });
    await expect(run.outputs).rejects.toThrow(/on its whole input.*column "sum": 160 is out of the range/);
    expect(run.events).toEqual([]);
  });

  test("a total is not silently divided among the pipeline's copies", async () => {
    const fn = "def total(frames): yield pd.concat(frames).sum().to_frame().T";
    const run = runMap({ fn }, { batches: numbered(8, 2), pipeline: { parallelism: 2 } });
    await expect(run.outputs).rejects.toThrow('each of 2 copies has only a share of it. Set "parallelism" on this');
    expect(run.events).toEqual([]);
  });

  test("a function that stops early drops the rest, and says so", async () => {
    const fn = "def head(frames):\n    next(frames)\n    yield pd.DataFrame({'n': range(40_000)})";
    const run = runMap({ fn }, { batches: numbered(8, 2) });
    await run.outputs;
    expect(run.events).toEqual(["wrote 32768", "wrote 7232", ...[0, 1, 2, 3].map((at) => `acknowledged ${at}`)]);
    expect(run.written.at(-1)).toBe('{"n":39999}');
    expect(run.logs).toEqual(["WARN [map] The function returned before its input ended, so 6 records were dropped."]);
  });

  test("with no input the function is still called, once", async () => {
    const run = runMap({ fn: 'def count(frames): yield pd.DataFrame({"n": [len(list(frames))]})' }, { batches: [] });
    await run.outputs;
    expect(run.written).toEqual(['{"n":0}']);
  });

  test("called for each batch, it may yield nothing or many frames, and what a killed call yielded is not passed on", async () => {
    const fn = `${firstTime()}
def repeat(frames):
    for df in frames:
        for _ in range(df.n[0]):
            yield df
            if df.n[0] == 2:
                die("midway")`;
    const run = runMap({ fn, name: "repeat", scope: "batch" }, { batches: numbered(4, 1) });
    expect((await run.outputs).stages.map).toMatchObject({ received: 4, sent: 6, redelivered: 1, restarts: 1 });
    expect(run.written.toSorted()).toEqual([1, 2, 2, 3, 3, 3].map((n) => `{"n":${n}}`));
    expect(run.events.slice(0, 3)).toEqual(["acknowledged 0", "wrote 1", "acknowledged 1"]);
  });

  test("the function is imported from zip files in S3 and in storage, and given the meta that it takes", async () => {
    const code =
      "from rates import RATE\ndef scale(frames, by, **meta):\n    yield next(frames).assign(x=RATE * by, y=str(meta))";
    const [inS3, stored] = await Promise.all([zipOf({ "shop/udf.py": code }), zipOf({ "rates.py": "RATE = 3" })]);
    const s3 = createServer(({ url }, response) => response.end(url?.startsWith("/code/shop.zip") ? inS3 : ""));
    await once(s3.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void s3.close());
    const access = { addr: `127.0.0.1:${(s3.address() as AddressInfo).port}`, user: "test", password: "test" };
    const files = { open: async () => ({ size: stored.length, body: Readable.from([stored]) }) };
    const run = runMap(
      { fn: "from shop.udf import scale", name: "scale", meta: toDataMap({ by: 2n, "a.b": { c: [true] } }) },
      {
        batches: numbered(1, 1),
        pipeline: { extraResources: { ...access, topics: "s3a://code/shop.zip, kestra:///rates.zip" } },
        abilities: { files: files as unknown as Abilities["files"] },
      },
    );
    await run.outputs;
    expect(run.written).toEqual([`{"n":0,"x":6,"y":"{'a.b': {'c': [True]}}"}`]);
  });

  test("a name that fn does not define fails the task", async () => {
    const run = runMap({ fn: "def clean(frames): pass", name: "claen" }, { batches: [] });
    await expect(run.outputs).rejects.toThrow('stage "map": "fn" has no function "claen". It has: clean');
  });

  test("where Python lacks pandas it is installed, and the task says what to do if it can't be", async () => {
    const bin = `${scratch()}/bin`;
    const python = execFileSync("python3", ["-c", "import sys; print(sys.executable)"]).toString().trim();
    mkdirSync(bin);
    // Without its site-packages, Python has neither pandas nor pip.
    writeFileSync(`${bin}/python`, `#!/bin/sh\nexec ${python} -S "$@"\n`, { mode: 0o755 });
    const stage = { fn: "pass", env: { PATH: `${bin}:/usr/bin:/bin`, PIP_NO_INDEX: "1" }, packageManager: "PIP" };
    const run = runMap({ ...stage, dependencyCacheEnabled: false }, { batches: [] });
    await expect(run.outputs).rejects.toThrow(/needs pandas and pyarrow, which could be neither found nor installed/);
    expect(run.logs.join("\n")).toMatch(/Python lacks pandas and pyarrow[^]*No module named pip/);
  });
});
