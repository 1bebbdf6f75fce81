import { randomBytes } from "node:crypto";
import { request } from "node:http";
import { buffer } from "node:stream/consumers";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { sql } from "../../../prisma/test/empty-database.ts";
import * as services from "../../../services/src/index.ts";
import { source } from "../../../services/test/instance.ts";
import { createTcpClient } from "../../src/index.ts";
import { copyObject } from "../../src/tasks/s3/copy-object.ts";
import { connectionProperties } from "../../src/tasks/s3/properties.ts";
import { Store } from "../../src/tasks/s3/store.ts";
import { type Moto, startMoto } from "../moto.ts";
import { hasPrograms } from "../needs.ts";
import { type Received, serve } from "../servers.ts";
import { ORIGIN, outputsOf } from "./attempt.ts";
import { realFiles } from "./files.ts";

const MIB = 2 ** 20;
const KEYS = { accessKeyId: "testing", secretKeyId: "testing" };
const ROOMY = { outputLimit: { bytes: MIB, description: "the limit" } };

test("an untrusted tenant gets neither the worker's credentials nor its addresses", async () => {
  const { url, connections } = await serve();
  const list = (more: object, abilities: object) =>
    outputsOf("aws.s3.List", { endpointOverride: url, bucket: "any", ...more }, abilities);
  await expect(list({}, { origin: { ...ORIGIN, trusted: false } })).rejects.toThrow("only a trusted tenant");
  await expect(list({ accessKeyId: "", secretKeyId: "" }, {})).rejects.toThrow("neither may be empty");
  await expect(list(KEYS, { tcp: createTcpClient({ allowPrivateAddresses: false }) })).rejects.toThrow("not allowed");
  expect(connections()).toBe(0);
});

describe.skipIf(!hasPrograms("moto_server"))("against moto", () => {
  let moto: Moto;
  beforeAll(async () => void (moto = await startMoto()));
  afterAll(() => moto.stop());

  async function withBucket(bucket: string) {
    const stored = await realFiles();
    const connection = { ...KEYS, endpointOverride: moto.url };
    const run = (type: string, more: object, abilities = {}) =>
      outputsOf(type, { ...connection, ...more }, { ...stored.abilities, ...ROOMY, ...abilities });
    const s3 = (name: string, more = {}, abilities = {}) => run(`aws.s3.${name}`, { bucket, ...more }, abilities);
    const tcp = createTcpClient({ allowPrivateAddresses: true });
    const store = new Store(connectionProperties.parse(connection), {
      tcp,
      origin: ORIGIN,
      signal: new AbortController().signal,
    });
    onTestFinished(store.close);
    await s3("CreateBucket", { region: "eu-central-1" });
    return {
      ...{ ...stored, connection, run, s3, store },
      put: (Key: string, Body = Key) => store.s3.putObject({ Bucket: bucket, Key, Body }),
      keys: async (more = {}) => (await s3("List", more)).objects.map(({ key }) => key),
    };
  }

  /** Stands before moto, and lets `meddle` act on each request first. If that gives true, the request is refused. */
  async function meddled(meddle: (received: Received) => unknown) {
    const { url } = await serve(async (response, received) => {
      if ((await meddle(received)) === true) return response.writeHead(403).end();
      const { method, headers, body } = received;
      request(moto.url + received.url, { method, headers }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
      ).end(body);
    });
    return { endpointOverride: url };
  }

  test("Downloads still gives its files when a later delete is refused", async () => {
    const { s3, put, keys } = await withBucket("partly");
    await Promise.all([put("a"), put("b")]);
    const endpoint = await meddled(({ method, url }) => method === "DELETE" && url.startsWith("/partly/b"));
    const { outputFiles } = await s3("Downloads", { action: "DELETE", ...endpoint });
    expect(Object.keys(outputFiles)).toEqual(["a", "b"]);
    expect(await keys()).toEqual(["b"]);
  });

  test("Downloads gives the files of objects that its lost worker had deleted, and a retry lists afresh", async () => {
    const { s3, put, keys, text } = await withBucket("lost");
    await Promise.all([put("a"), put("b")]);
    const worker = new AbortController();
    const endpoint = await meddled(({ method, url }) => {
      if (method === "DELETE" && url.startsWith("/lost/b")) worker.abort();
      return worker.signal.aborted;
    });
    await expect(s3("Downloads", { action: "DELETE", ...endpoint }, { signal: worker.signal })).rejects.toThrow();
    await put("c");
    expect(await keys()).toEqual(["b", "c"]);

    const { outputFiles } = await s3("Downloads", { action: "DELETE" }, { origin: { ...ORIGIN, attempt: 2 } });
    expect(await Promise.all(Object.values(outputFiles).map(text))).toEqual(["a", "b"]);
    expect(await keys()).toEqual(["c"]);
    const retried = await s3("Downloads", { action: "DELETE" }, { origin: { ...ORIGIN, attempt: 3, tryId: "next" } });
    expect(Object.keys(retried.outputFiles)).toEqual(["c"]);
  });

  test("Copy does not delete an object that was replaced meanwhile", async () => {
    const { run, put, keys } = await withBucket("replaced");
    await put("a");
    let isCopied = false;
    const endpoint = await meddled(async ({ method }) => {
      if (isCopied) await put("a", "newer");
      isCopied = method === "PUT";
    });
    await run("aws.s3.Copy", { from: { bucket: "replaced", key: "a" }, to: { key: "b" }, delete: true, ...endpoint });
    expect(await keys()).toEqual(["a", "b"]);
  });

  test("objects go up, across and down whole, in parts when large", async () => {
    const bucket = "transfers";
    const { s3, run, store, save, bytes, text, keys } = await withBucket(bucket);
    const [content, key] = [randomBytes(6 * MIB), "in/é +?%.bin"];
    const settings = { metadata: { team: "data" }, tagging: { "a b": "c=d" }, contentType: "image/png" };
    expect((await s3("Upload", { from: await save("big", content), key, ...settings })).eTag).toMatch(/-2"$/);
    const copied = await copyObject(store, { bucket, key }, { bucket, key: "parts" }, { whole: MIB, part: 5 * MIB });
    expect(copied.eTag).toMatch(/-2"$/);
    expect((await store.s3.getObjectTagging({ Bucket: bucket, Key: "parts" })).TagSet).toEqual([
      { Key: "a b", Value: "c=d" },
    ]);
    await run("aws.s3.Copy", { from: { bucket, key }, to: { key: "moved" }, delete: true });
    for (const name of ["parts", "moved"]) {
      const got = await s3("Download", { key: name });
      expect(got).toMatchObject({ contentLength: 6 * MIB, contentType: "image/png", metadata: { team: "data" } });
      expect((await bytes(got.uri)).equals(content)).toBe(true);
    }
    await expect(run("aws.s3.Copy", { from: { bucket, key: "moved" }, delete: true })).rejects.toThrow("only copy");
    await s3("Delete", { key: "parts" });
    await expect(s3("Download", { key: "parts" })).rejects.toThrow("does not exist");

    const from = [await save("a.csv", "A"), await save("empty.csv", "")];
    expect((await s3("Upload", { from, key: "in" })).files).toMatchObject({ "a.csv": { contentLength: 1 } });
    await expect(s3("Upload", { from: [from[0], from[0]], key: "in" })).rejects.toThrow("same key");
    expect(Object.keys((await s3("Download", { prefix: "in/" })).files)).toEqual(["in/a.csv", "in/empty.csv"]);
    const { outputFiles } = await s3("Downloads", { prefix: "in/", action: "MOVE", moveTo: { key: "done/" } });
    expect(await text(outputFiles["in/a.csv"])).toBe("A");
    expect(await keys()).toEqual(["done/a.csv", "done/empty.csv", "moved"]);
    await store.s3.putBucketVersioning({ Bucket: bucket, VersioningConfiguration: { Status: "Enabled" } });
    const { VersionId: versionId } = await store.s3.putObject({ Bucket: bucket, Key: "kept", Body: "old" });
    await store.s3.putObject({ Bucket: bucket, Key: "kept", Body: "new" });
    await run("aws.s3.Copy", { from: { bucket, key: "kept", versionId }, to: { key: "old" }, delete: true });
    expect(await text((await s3("Download", { key: "kept" })).uri)).toBe("new");
    await expect(s3("List", { bucket: "absent" })).rejects.toThrow("no such bucket");
  });

  test("listing, checking and deleting go past a thousand keys", async () => {
    const { s3, run, keys, put } = await withBucket("many");
    const names = Array.from({ length: 1003 }, (_, index) => `k/${String(index).padStart(4, "0")}`);
    for (let at = 0; at < names.length; at += 4)
      await Promise.all(names.slice(at, at + 4).map((name) => put(name, "x")));
    expect(await keys()).toEqual(names);
    expect(await keys({ marker: "k/0997", maxKeys: 4, regexp: "k/1.*" })).toEqual(["k/1000", "k/1001"]);
    await expect(s3("List", {}, { outputLimit: { bytes: 999, description: "x" } })).rejects.toThrow("maxFiles");
    const check = async (key: unknown, match = "EXACT") =>
      (await run("core.sensor.S3Key", { bucket: "many", key, match })).ready;
    expect([await check("s3://many/k/0001"), await check(["k/0001", "k/no"])]).toEqual([true, false]);
    expect([
      await check("*1?0[!01]", "WILDCARD"),
      await check("k/000.*", "WILDCARD"),
      await check("k/0+1", "REGEX"),
    ]).toEqual([true, false, true]);
    expect(await s3("DeleteList", { prefix: "k/", marker: "k/0000" })).toEqual({ count: 1002, size: 1002 });
    await expect(s3("DeleteList", { prefix: "k/1", errorOnEmpty: true })).rejects.toThrow("no object");
    expect(await keys()).toEqual(["k/0000"]);
  });

  async function watching(bucket: string) {
    const scene = await withBucket(bucket);
    const { app, actor, clock, connection, url } = scene;
    return {
      ...scene,
      async poll(more: object) {
        const trigger = { id: "watch", type: "io.kestra.plugin.aws.s3.Trigger", ...connection, bucket, ...more };
        const flow = `tasks: [{ id: t, type: core.debug.Return, format: "{% for o in trigger.objects %}{{ read(o.uri) }};{% endfor %}" }]`;
        await services.saveFlow(app, actor, source(`${flow}\ntriggers: [${JSON.stringify(trigger)}]`));
        clock.advance("PT1H");
        const watchers = new services.Watchers(app, "polling");
        await watchers.pass();
        await watchers.settled();
        const rows = await sql(url, "SELECT outputs FROM task_runs ORDER BY execution_id");
        return rows.map(({ outputs }) => JSON.parse(outputs).value);
      },
      owners: () => sql(url, "SELECT e.id FROM files LEFT JOIN executions e ON e.id = execution_id"),
    };
  }

  test("the trigger gives each version of an object to one execution, which owns its file", async () => {
    const { put, poll, owners, keys } = await watching("watched");
    for (const key of ["a", "b", "c", "folder/"]) await put(key);
    expect(await poll({ maxFiles: 2 })).toEqual(["a;b;"]);
    expect(await poll({})).toEqual(["a;b;", "c;"]);
    await put("a", "again");
    expect(await poll({})).toEqual(["a;b;", "c;", "again;"]);
    await put("b", "passed over");
    expect(await poll({ on: "CREATE", action: "DELETE" })).toHaveLength(3);
    expect(await keys()).toEqual(["b", "folder/"]);
    expect(await owners()).toEqual(Array(4).fill({ id: expect.any(String) }));
  });

  test("the trigger moves an object only once its execution is stored, and a failed move repeats nothing", async () => {
    const { put, poll, owners, keys, store } = await watching("inbox");
    await put("in/a");
    const move = { action: "MOVE", moveTo: { key: "done" } };
    const never = [{ type: "core.condition.Expression", expression: "{{ false }}" }];
    for (const refusal of [{ conditions: never }, { labels: { x: "{{ nothing }}" } }])
      expect([await poll({ ...move, ...refusal }), await keys(), await owners()]).toEqual([[], ["in/a"], []]);
    expect([await poll({ ...move, moveTo: { bucket: "absent" } }), await keys()]).toEqual([["in/a;"], ["in/a"]]);
    for (let polls = 0; polls < 2; polls++) expect([await poll(move), await keys()]).toEqual([["in/a;"], ["done/a"]]);
    expect(String(await buffer((await store.read({ bucket: "inbox", key: "done/a" })).body))).toBe("in/a");
  });
});
