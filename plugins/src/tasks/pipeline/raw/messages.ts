import { TaskFailure } from "@millrace/core";
import { z } from "zod";
import { CellParser, Unexpected } from "../../../files/cell-parser.ts";
import type { Cell } from "../../sql/driver.ts";
import { quoted } from "../quoted.ts";

// The protocol of docs/pipeline-raw.md. Programs rely on all of it, so it may only gain fields.

export const PROTOCOL = 1;
export const END = '{"type":"end"}\n';

const MAX_LINE_BYTES = 64 * 1024 * 1024;
const SHOWN_LENGTH = 200;
const LF = 0x0a;

const cell = z.custom<Cell>((value) => value !== undefined);
const output = z.array(cell).default([]);
const answer = { id: z.int(), ms: z.number().min(0).optional() };

const reply = z.discriminatedUnion("type", [
  z.object({ type: z.literal("ready"), protocol: z.int(), longRunning: z.boolean().default(false) }),
  z.object({ type: z.literal("result"), ...answer, output, ack: z.boolean().default(true) }),
  z.object({
    type: z.literal("error"),
    ...answer,
    error: z.string(),
    ack: z.boolean().default(false),
    payload: z.enum(["avro", "json"]).default("avro"),
  }),
  z.object({ type: z.literal("side"), to: z.string(), value: cell }),
  z.object({ type: z.literal("done"), output, ack: z.boolean().default(false) }),
]);

export type Reply = z.output<typeof reply>;

/** No further delivery would mend it. */
export class ProtocolBreach extends TaskFailure {
  constructor(problem: string) {
    super(`the process broke the protocol: ${problem}`);
  }
}

export function lineOf(message: object): string {
  return `${JSON.stringify(message)}\n`;
}

/** Records are read as cells, which keep every digit. */
export function parseReply(line: string): Reply {
  const breach = (problem: string): Error =>
    new ProtocolBreach(`${problem}, in the line ${quoted(line, SHOWN_LENGTH)}`);
  const parser = new CellParser(line, "JSON");
  const fields = new Map<string, unknown>();
  try {
    const whole = parser.value();
    if (parser.peek() !== "" || typeof whole !== "object" || whole?.kind !== "map") return parser.fail("one object");
    for (const [name, value] of whole.entries) fields.set(name, name === "value" ? value : plain(value));
  } catch (error) {
    throw error instanceof Unexpected ? breach(error.message) : error;
  }
  const { data, error } = reply.safeParse(Object.fromEntries(fields));
  if (data) return data;
  throw breach(`"${error.issues[0]?.path.join(".")}" is missing or not valid`);
}

function plain(value: Cell): unknown {
  if (value === null || typeof value !== "object") return value ?? undefined;
  if (value.kind === "list") return value.items;
  return value.kind === "map" ? value : Number(value.text);
}

/** Whole lines, as many as have arrived. One without an end is from a process that died as it wrote, and is dropped. */
export async function* linesIn(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string[]> {
  let [start, size] = [[] as Uint8Array[], 0];
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf(LF) + 1;
    if (end > 0) {
      const lines = Buffer.concat([...start, chunk.subarray(0, end)])
        .toString()
        .split("\n");
      [start, size] = [[], 0];
      yield lines.filter((line) => line.trim() !== "");
    }
    start.push(chunk.subarray(end));
    if ((size += chunk.length - end) > MAX_LINE_BYTES)
      throw new ProtocolBreach(`it wrote a line of more than ${MAX_LINE_BYTES} bytes`);
  }
}
