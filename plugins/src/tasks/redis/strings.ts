import { data, dataMap, defineTask, duration, instant, TaskFailure, toText, tryParseJson } from "@millrace/core";
import { z } from "zod";
import { url, withRedis } from "./connection.ts";

const EXAMPLE_URL = "redis://cache.example.com:6379/0";

const key = z.string().describe("The key.");
const serdeType = z.enum(["STRING", "JSON"]).default("STRING").describe("With JSON, the value must be JSON.");
const failedOnMissing = z.boolean().default(false).describe("Fail if a key is not there.");

const options = z.strictObject({
  expirationDuration: duration.optional().describe("How long to keep it."),
  expirationDate: instant.optional().describe("When to drop it."),
  mustNotExist: z.boolean().default(false).describe("Leave a key that is already there as it is."),
  mustExist: z.boolean().default(false).describe("Set only a key that is already there."),
  keepTtl: z.boolean().default(false).describe("Keep the key's present expiry."),
});

export const redisSet = defineTask({
  type: "redis.string.Set",
  summary: "Store a value under a key in Redis.",
  properties: z.strictObject({
    url,
    key,
    value: z.union([z.string(), dataMap, z.array(data)]).describe("Text. A list or a map is stored as JSON."),
    serdeType,
    options: options.prefault({}).describe("When to set it, and for how long."),
    get: z.boolean().default(false).describe("Give the value that it had, which needs Redis 6.2."),
  }),
  outputs: z.object({ oldValue: z.string().optional().describe("With `get`, the value that the key had.") }),
  examples: [
    {
      title: "Keep a value for an hour",
      properties: { url: EXAMPLE_URL, key: "rate", value: "1.08", options: { expirationDuration: "PT1H" } },
    },
  ],

  async run({ url, key, value, serdeType, options, get }, abilities) {
    const text = toText(value);
    if (serdeType === "JSON" && tryParseJson(text) === undefined)
      throw new TaskFailure('"value" is not JSON. Pass it through toJson, or set "serdeType" to STRING');
    const flags = [
      ...(options.expirationDuration === undefined ? [] : ["PX", options.expirationDuration]),
      ...(options.expirationDate === undefined ? [] : ["PXAT", options.expirationDate]),
      ...(options.mustNotExist ? ["NX"] : []),
      ...(options.mustExist ? ["XX"] : []),
      ...(options.keepTtl ? ["KEEPTTL"] : []),
      ...(get ? ["GET"] : []),
    ];
    const reply = await withRedis(url, abilities, (redis) => redis.call("SET", key, text, ...flags));
    return get && typeof reply === "string" ? { oldValue: reply } : {};
  },
});

export const redisGet = defineTask({
  type: "redis.string.Get",
  summary: "Read the value of a key in Redis.",
  properties: z.strictObject({ url, key, serdeType, failedOnMissing }),
  outputs: z.object({ key, data: data.describe("The value, or null.") }),
  examples: [{ title: "Read a value", properties: { url: EXAMPLE_URL, key: "rate" } }],

  async run({ url, key, serdeType, failedOnMissing }, abilities) {
    const text = await withRedis(url, abilities, (redis) => redis.get(key));
    if (text === null && failedOnMissing) throw new TaskFailure(`Redis has no key "${key}"`);
    const value = text !== null && serdeType === "JSON" ? tryParseJson(text) : text;
    if (value === undefined) throw new TaskFailure(`the value of "${key}" is not JSON. Set "serdeType" to STRING`);
    return { key, data: value };
  },
});

export const redisDelete = defineTask({
  type: "redis.string.Delete",
  summary: "Delete keys in Redis.",
  properties: z.strictObject({ url, keys: z.array(z.string()).describe("The keys."), failedOnMissing }),
  outputs: z.object({ count: z.int().describe("How many of them there were.") }),
  examples: [{ title: "Drop a value", properties: { url: EXAMPLE_URL, keys: ["rate"] } }],

  async run({ url, keys, failedOnMissing }, abilities) {
    const count = keys.length === 0 ? 0 : await withRedis(url, abilities, (redis) => redis.del(keys));
    abilities.metric({ name: "keys.deleted", type: "counter", value: count, tags: {} });
    if (failedOnMissing && count < new Set(keys).size)
      throw new TaskFailure(`only ${count} of the keys were there to delete`);
    return { count };
  },
});
