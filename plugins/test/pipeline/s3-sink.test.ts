import { S3 } from "@aws-sdk/client-s3";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { createTcpClient } from "../../src/index.ts";
import { type Moto, MOTO_KEYS, MOTO_REGION, startMoto } from "../moto.ts";
import { hasPrograms } from "../needs.ts";
import { start } from "./memory.ts";
import { bulk, into, orders, records, thenNothing } from "./records.ts";

describe.skipIf(!hasPrograms("moto_server"))("s3-sink", () => {
  let moto: Moto, s3: S3;
  const Bucket = "results";
  const access = () => ({ addr: new URL(moto.url).host, user: "testing", password: "testing" });

  beforeAll(async () => {
    moto = await startMoto();
    s3 = new S3({ endpoint: moto.url, region: MOTO_REGION, credentials: MOTO_KEYS, forcePathStyle: true });
    await s3.createBucket({ Bucket });
  });
  afterAll(() => {
    s3.destroy();
    moto.stop();
  });

  function write(sink: object, batches: Parameters<typeof records>[0], abilities = {}) {
    const { type, seen } = records(batches);
    const pipeline = into({ type: "s3-sink", ...sink }, { globalConfig: { store: access() } });
    return { ...start(pipeline, [type], abilities), seen };
  }

  async function objects(Prefix: string) {
    const { Contents = [] } = await s3.listObjectsV2({ Bucket, Prefix });
    return Promise.all(
      Contents.map(async ({ Key }) => {
        const { Body, ContentType } = await s3.getObject({ Bucket, Key });
        return { key: Key, type: ContentType, text: await Body?.transformToString() };
      }),
    );
  }

  test("writes one object to a bucket, and takes the properties of a container", async () => {
    const container = { image: "runtime:1", imagePullPolicy: "Always", schema: '{"type": "record"}' };
    const run = write({ ...access(), ...container, topics: "s3a://results" }, [orders(0, 1), orders(1, 2)]);
    expect((await run.outputs).stages.sink).toMatchObject({ sent: 2 });
    const [object] = await objects("2");
    expect(object).toEqual({
      key: expect.stringMatching(/^\d{8}T\d{6}Z-[0-9a-f]{12}-00000001\.jsonl$/),
      type: "application/x-ndjson",
      text: '{"id":0}\n{"id":1}\n',
    });
    expect(run.logs).toEqual([`INFO [sink] Stored 2 records in s3a://results/${object?.key}`]);
  });

  test("neither copies of the stage nor runs at the same instant write over each other", async () => {
    const sink = { topics: "s3://results/a b/é", format: "csv", parallelism: 2, meta: bulk(2) };
    const runs = [0, 6].map((at) => write(sink, [orders(at, at + 4), orders(at + 4, at + 6)], { now: () => 0 }));
    await Promise.all(runs.map(({ outputs }) => outputs));
    const texts = (await objects("a b/é/19700101T000000Z-")).map(({ text }) => text);
    expect(texts.sort()).toEqual([0, 2, 4, 6, 8, 10].map((id) => `id\n${id}\n${id + 1}\n`).sort());
  });

  test("no records leave no object", async () => {
    await write({ topics: "s3a://results/none" }, []).outputs;
    expect(await objects("none")).toEqual([]);
  });

  test("a large object goes in parts, which a kill removes", async () => {
    const large = Array.from({ length: 6 }, () => [`{text:"${"x".repeat(2 ** 20)}"}`]);
    await write({ topics: "s3a://results/large" }, large).outputs;
    expect((await objects("large/")).map(({ text }) => text?.length)).toEqual([6 * (2 ** 20 + 12)]);

    const uploads = async () => (await s3.listMultipartUploads({ Bucket })).Uploads ?? [];
    const run = write({ topics: "s3a://results/killed" }, thenNothing(...large));
    await vi.waitFor(async () => expect(await uploads()).toHaveLength(1), { timeout: 30_000 });
    await run.kill();
    expect([await uploads(), await objects("killed"), run.seen.acknowledged]).toEqual([[], [], 0]);
  });

  test("a missing bucket fails the task, and nothing is acknowledged", async () => {
    const run = write({ topics: "s3a://missing" }, [orders(0, 2)]);
    await expect(run.outputs).rejects.toThrow(/no such bucket.*"topics"/);
    expect(run.seen.acknowledged).toBe(0);
  });

  test("is held to the rule on private addresses", async () => {
    const tcp = createTcpClient({ allowPrivateAddresses: false });
    await expect(write({ topics: "s3a://results/guarded" }, [orders(0, 1)], { tcp }).outputs).rejects.toThrow(
      /private|loopback/,
    );
    expect(await objects("guarded")).toEqual([]);
  });
});
