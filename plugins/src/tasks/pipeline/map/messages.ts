import { z } from "zod";
import { INTERVAL_UNITS, MAX_PRECISION, type SqlField } from "../columns/sql-type.ts";

// What the worker and plugins/python/millrace_map say to each other. A message is two 32-bit lengths, a head in JSON, and
// a body, which for a frame is in Arrow.

const MAX_MESSAGE_BYTES = 64 * 2 ** 20;

const digits = z.int().min(0).max(MAX_PRECISION);
const unit = z.enum(INTERVAL_UNITS);

/** The types that a frame is found to have when the stage has no schema. */
const foundType = z.union([
  z.object({ kind: z.enum(["boolean", "float", "double", "string", "binary", "json"]) }),
  z.object({ kind: z.enum(["date", "timestamp", "timestamp_ntz"]) }),
  z.object({ kind: z.literal("integer"), bits: z.literal(64) }),
  z.object({ kind: z.literal("decimal"), precision: digits, scale: digits }),
  z.object({ kind: z.enum(["months", "duration"]), from: unit, to: unit }),
]);

const reply = z.discriminatedUnion("type", [
  z.object({ type: z.enum(["ready", "next", "done"]) }),
  z.object({ type: z.literal("missing"), packages: z.array(z.enum(["pandas", "pyarrow"])).min(1) }),
  z.object({
    type: z.literal("frame"),
    fields: z
      .array(z.object({ name: z.string(), type: foundType }))
      .min(1)
      .optional(),
  }),
  // With `isFatal` the function does not fit the stage, whatever its input.
  z.object({ type: z.literal("error"), error: z.string(), ack: z.boolean(), isFatal: z.boolean() }),
]);

export type Reply = z.output<typeof reply> & { readonly body: Buffer };

/** A DataFrame on its way, in either direction. */
export interface Frame {
  readonly size: number;
  readonly fields: readonly SqlField[];
  readonly arrow: Buffer;
}

/** All of a message that comes before its body. */
export function headOf(head: object, bodyLength: number): Buffer {
  const bytes = Buffer.from(`${"\0".repeat(8)}${JSON.stringify(head)}`);
  bytes.writeUInt32LE(bytes.length - 8, 0);
  bytes.writeUInt32LE(bodyLength, 4);
  return bytes;
}

export async function* readReplies(chunks: AsyncIterable<Buffer>): AsyncGenerator<Reply, undefined> {
  let [held, length, wanted] = [[] as Buffer[], 0, 8];
  for await (const chunk of chunks) {
    held.push(chunk);
    if ((length += chunk.length) < wanted) continue;
    let bytes = Buffer.concat(held);
    for (wanted = 8; bytes.length >= wanted; wanted = 8) {
      const bodyAt = 8 + bytes.readUInt32LE(0);
      wanted = bodyAt + bytes.readUInt32LE(4);
      if (wanted > MAX_MESSAGE_BYTES) throw new Error("the function yielded a row of more than 64 MiB");
      if (bytes.length < wanted) break;
      yield { ...reply.parse(JSON.parse(bytes.toString("utf8", 8, bodyAt))), body: bytes.subarray(bodyAt, wanted) };
      bytes = bytes.subarray(wanted);
    }
    [held, length] = [[bytes], bytes.length];
  }
}
