import { spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createTcpClient } from "../../src/index.ts";
import { hasPrograms } from "../needs.ts";
import { serve } from "../servers.ts";
import { OUTPUT_LIMIT, outputsOf } from "./attempt.ts";

describe.skipIf(!hasPrograms("redis-server"))("against redis-server", () => {
  let [at, stop] = ["", (): unknown => undefined];
  let redis: Redis;
  beforeAll(async () => {
    const probe = createServer().listen(0, "127.0.0.1");
    await once(probe, "listening");
    const { port } = probe.address() as AddressInfo;
    await once(probe.close(), "close");
    const options = ["--port", String(port), "--bind", "127.0.0.1", "--save", "", "--requirepass", "p@ss"];
    const server = spawn("redis-server", options);
    [at, stop] = [`127.0.0.1:${port}`, () => server.kill("SIGKILL")];
    redis = new Redis({ host: "127.0.0.1", port, password: "p@ss", db: 2 }).on("error", () => undefined);
    await redis.ping();
  });
  afterAll(() => {
    redis.disconnect();
    stop();
  });
  const run = (name: string, properties: object, abilities?: object) =>
    outputsOf(`redis.string.${name}`, { url: `redis://:p%40ss@${at}/2`, ...properties }, abilities);

  test("a value is set with its options, read and deleted, in the database that the address names", async () => {
    expect(await run("Set", { key: "a", value: "pêar", options: { expirationDuration: "PT1H" } })).toEqual({});
    const kept = { key: "a", value: "fig", get: true, options: { keepTtl: true } };
    expect(await run("Set", kept)).toEqual({ oldValue: "pêar" });
    await run("Set", { key: "a", value: "not set", options: { mustNotExist: true } });
    await run("Set", { key: "b", value: "not set", options: { mustExist: true } });
    expect(await redis.mget("a", "b")).toEqual(["fig", null]);
    expect(await redis.ttl("a")).toBeGreaterThan(3000);
    expect(await run("Get", { key: "a", url: `redis://p%40ss@${at}/2` })).toEqual({ key: "a", data: "fig" });
    expect(await run("Delete", { keys: ["a", "b"] })).toEqual({ count: 1 });
    expect(await run("Get", { key: "a" })).toEqual({ key: "a", data: null });
    await expect(run("Get", { key: "a", failedOnMissing: true })).rejects.toThrow('Redis has no key "a"');
    await expect(run("Delete", { keys: ["a"], failedOnMissing: true })).rejects.toThrow("only 0 of the keys");
  });

  test("JSON is checked as it is set, and read as a value", async () => {
    await run("Set", { key: "j", value: '{"n": [1]}', serdeType: "JSON" });
    expect((await run("Get", { key: "j", serdeType: "JSON" })).data).toEqual({ n: [1] });
    await expect(run("Set", { key: "j", value: "{", serdeType: "JSON" })).rejects.toThrow("is not JSON");
  });

  test("a refused login, database or address, and a value that is too large, each fail with the reason", async () => {
    const set = (url: string, abilities?: object) => run("Set", { url, key: "k", value: "v" }, abilities);
    await expect(set(`redis://:wrong@${at}`)).rejects.toThrow("WRONGPASS");
    await expect(set(`redis://default:p%40ss@${at}/99`)).rejects.toThrow("DB index is out of range");
    await expect(set(`http://${at}`)).rejects.toThrow('"url" must be redis://');
    const tcp = createTcpClient({ allowPrivateAddresses: false });
    await expect(set(`redis://:p%40ss@${at}`, { tcp })).rejects.toThrow(/private|loopback/);
    await redis.set("large", "x".repeat(100 * OUTPUT_LIMIT.bytes));
    await expect(run("Get", { key: "large" })).rejects.toThrow("THE_SETTING");
  });
});

test("a server that is not Redis fails the task", async () => {
  const url = (await serve()).url.replace("http", "redis");
  await expect(outputsOf("redis.string.Get", { url, key: "a" })).rejects.toThrow(/^Redis at .* failed/);
});
