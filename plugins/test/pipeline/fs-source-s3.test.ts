import { once } from "node:events";
import { createServer } from "node:http";
import { S3 } from "@aws-sdk/client-s3";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { createTcpClient } from "../../src/index.ts";
import { topicsOf } from "../../src/tasks/pipeline/s3/access.ts";
import { type Moto, MOTO_KEYS, MOTO_REGION, startMoto } from "../moto.ts";
import { hasPrograms } from "../needs.ts";
import { ORIGIN } from "../tasks/attempt.ts";
import { keptCheckpoints, recordsOf, startReading } from "./files.ts";
import { hasNats, startNats } from "./nats-server.ts";

test("a comma separates topics only before an address", () => {
  expect(topicsOf("s3a://one/a,b.csv,\n s3://two, ")).toEqual(["s3a://one/a,b.csv", "s3://two"]);
});

// To fill a page of moto's takes a thousand requests.
test("a listing and its checkpoint go on over pages, one of them empty", async ({ onTestFinished }) => {
  const pages = [["a", "b"], [], ["d"]];
  const server = createServer(({ url }, response) => {
    const at = Number(/continuation-token=(\d)/.exec(url)?.[1] ?? 0);
    const objects = pages[at].map((key) => `<Contents><Key>${key}</Key><Size>1</Size></Contents>`);
    const next = pages[at + 1] ? `<NextContinuationToken>${at + 1}</NextContinuationToken>` : "";
    response.end(`<ListBucketResult>${objects.join("")}${next}</ListBucketResult>`);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const access = { addr: `127.0.0.1:${server.address().port}`, user: "u", password: "p" };
  const stage = { ...access, topics: "s3a://paged", format: "list", meta: { checkpoint: true } };
  const checkpoints = keptCheckpoints();
  const keys = async () => (await recordsOf(stage, { checkpoints })).map(({ key }) => key);
  expect(await keys()).toEqual(["a", "b", "d"]);
  pages[2].unshift("c");
  expect(await keys()).toEqual(["c"]);
});

describe.skipIf(!hasPrograms("moto_server"))("fs-source on S3", { timeout: 30_000 }, () => {
  let [moto, s3, access] = [] as unknown as [Moto, S3, object];
  const put = (Bucket: string, Key: string, name = Key) => s3.putObject({ Bucket, Key, Body: `n\n${name}\n` });
  const names = (records: { n: string }[]) => records.map(({ n }) => n);
  beforeAll(async () => {
    moto = await startMoto();
    s3 = new S3({ endpoint: moto.url, region: MOTO_REGION, credentials: MOTO_KEYS, forcePathStyle: true });
    access = { addr: new URL(moto.url).host, user: "testing", password: "testing" };
    for (const Bucket of ["shop", "kept", "live"]) await s3.createBucket({ Bucket });
    for (const key of ["in/", "in/a b+é.csv", "in/b.csv", "in/b.csv.bak", "in-old/c.csv"]) await put("shop", key);
  }, 60_000);
  afterAll(() => {
    s3.destroy();
    moto.stop();
  });

  test.each([
    ["s3a://shop/in/b.csv", ["in/b.csv"]],
    ["s3://shop/in", ["in/a b+é.csv", "in/b.csv", "in/b.csv.bak"]],
    ["s3a://shop/in/*.csv, s3a://shop/in-old/", ["in/a b+é.csv", "in/b.csv", "in-old/c.csv"]],
    ["s3a://shop", ["in-old/c.csv", "in/a b+é.csv", "in/b.csv", "in/b.csv.bak"]],
  ])("%s", async (topics, expected) => {
    expect(names(await recordsOf({ topics, format: "csv" }, {}, { globalConfig: { store: access } }))).toEqual(
      expected,
    );
  });

  test("a listing has five columns, or those of its schema", async () => {
    const stage = { ...access, topics: "s3a://shop/in-old/", format: "list" };
    const { LastModified } = await s3.headObject({ Bucket: "shop", Key: "in-old/c.csv" });
    const facts = { url: "s3a://shop/in-old/c.csv", bucket: "shop", key: "in-old/c.csv", size: 15 };
    expect(await recordsOf(stage)).toEqual([{ ...facts, lastModifiedUnixMilli: LastModified?.getTime() }]);
    const schema = '{"type":"record","name":"Listed","fields":[{"name":"key","type":"string"}]}';
    expect(await recordsOf({ ...stage, schema })).toEqual([{ key: "in-old/c.csv" }]);
    await expect(recordsOf({ ...stage, schema: "keys STRING" })).rejects.toThrow('Did you mean "key"');
  });

  test("what is missing or not allowed is named", async () => {
    const stage = { ...access, topics: "s3a://shop/in/b" };
    await expect(recordsOf(stage)).rejects.toThrow("there is no file or folder s3a://shop/in/b");
    await expect(recordsOf({ ...stage, topics: "s3a://none" })).rejects.toThrow(/s3a:\/\/none: .*no such bucket/);
    const tcp = createTcpClient({ allowPrivateAddresses: false });
    await expect(recordsOf(stage, { tcp })).rejects.toThrow(/private|loopback/);
    const origin = { ...ORIGIN, trusted: false };
    await expect(recordsOf({ ...stage, user: undefined, password: undefined }, { origin })).rejects.toThrow("trusted");
  });

  test("a checkpoint notices an object that is new or rewritten within the same second", async () => {
    const [stage, checkpoints] = [{ ...access, topics: "s3a://kept", meta: { checkpoint: true } }, keptCheckpoints()];
    await Promise.all([put("kept", "b.csv", "one"), put("kept", "c.csv")]);
    expect(names(await recordsOf(stage, { checkpoints }))).toEqual(["one", "c.csv"]);
    await Promise.all([put("kept", "a.csv"), put("kept", "b.csv", "two")]);
    expect(names(await recordsOf(stage, { checkpoints }))).toEqual(["a.csv", "two"]);
    expect(await recordsOf(stage, { checkpoints })).toEqual([]);
  });

  test.skipIf(!hasNats())("stream mode looks again, and the next execution goes on from there", async (context) => {
    const nats = await startNats();
    context.onTestFinished(nats.stop);
    const stage = { ...access, topics: "s3a://live", meta: { checkpoint: true, "poll.interval.ms": 10 } };
    const stream = () => startReading(stage, {}, { mode: "stream", globalConfig: { nats: nats.access } });
    const first = stream();
    for (const key of ["b.csv", "a.csv"]) {
      await put("live", key);
      await vi.waitFor(() => expect(names(first.records())).toContain(key), 20_000);
    }
    await first.kill();
    expect(names(first.records())).toEqual(["b.csv", "a.csv"]);

    await put("live", "c.csv");
    const second = stream();
    await vi.waitFor(() => expect(names(second.records())).toContain("c.csv"), 20_000);
    await second.kill();
    // The kill may have come before the checkpoint that has a.csv.
    expect(names(second.records())).not.toContain("b.csv");
  });
});
