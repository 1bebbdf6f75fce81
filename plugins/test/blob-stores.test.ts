import { randomBytes } from "node:crypto";
import { readdirSync } from "node:fs";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import {
  CreateBucketCommand,
  CreateMultipartUploadCommand,
  ListMultipartUploadsCommand,
  S3Client,
} from "@aws-sdk/client-s3";
import { expect, onTestFinished, test } from "vitest";
import { type BlobStore, createDiskStore, openS3Store } from "../src/index.ts";
import { MOTO_KEYS, MOTO_REGION, startMoto } from "./moto.ts";
import { hasPrograms } from "./needs.ts";
import { scratch } from "./processes.ts";

/** More than one part of an upload to S3. */
const LARGE = randomBytes(9 * 1024 * 1024);

async function keepsWholeBlobsOnly(store: BlobStore) {
  await store.put("main/large", Readable.from([LARGE.subarray(0, 5), LARGE.subarray(5)]));
  await store.put("main/empty", Readable.from([]));
  expect((await buffer(await store.get("main/large"))).equals(LARGE)).toBe(true);
  expect(await buffer(await store.get("main/empty"))).toHaveLength(0);

  const failure = new Error("the sender left");
  async function* cutOff() {
    yield* [LARGE, LARGE];
    expect(await store.get("main/cut")).toBeUndefined();
    throw failure;
  }
  await expect(store.put("main/cut", cutOff())).rejects.toBe(failure);
  expect(await store.get("main/cut")).toBeUndefined();
  for (const key of ["main/large", "main/empty", "main/absent"]) await store.delete(key);
  expect(await store.get("main/large")).toBeUndefined();
}

test("a folder keeps whole blobs only", async () => {
  const folder = scratch();
  await keepsWholeBlobsOnly(createDiskStore(`${folder}/new`));
  expect(readdirSync(folder, { recursive: true, withFileTypes: true }).filter((one) => one.isFile())).toEqual([]);
});

test.runIf(hasPrograms("moto_server"))("so does a bucket", async () => {
  const { url: endpoint, stop } = await startMoto();
  onTestFinished(stop);
  const connection = { endpoint, region: MOTO_REGION, credentials: MOTO_KEYS };
  const [client, Bucket] = [new S3Client({ ...connection, forcePathStyle: true }), "files"];
  const open = () => openS3Store({ ...connection, bucket: Bucket, prefix: "ours/", pathStyle: true });
  await expect(open()).rejects.toThrow("there is no such bucket");
  await client.send(new CreateBucketCommand({ Bucket }));
  const store = await open();
  onTestFinished(() => (store.close(), client.destroy()));
  await keepsWholeBlobsOnly(store);

  const unfinished = async () => (await client.send(new ListMultipartUploadsCommand({ Bucket }))).Uploads?.length ?? 0;
  await client.send(new CreateMultipartUploadCommand({ Bucket, Key: "ours/main/crashed" }));
  expect(await unfinished()).toBe(1);
  await store.abandon("main/crashed");
  expect(await unfinished()).toBe(0);
});
