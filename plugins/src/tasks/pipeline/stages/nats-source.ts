import { TaskFailure } from "@millrace/core";
import { z } from "zod";
import { CellParser } from "../../../files/cell-parser.ts";
import { readAvro } from "../../../kafka/avro-read.ts";
import { parseAvro } from "../../../kafka/avro-schema.ts";
import { dataToCell } from "../../sql/cells.ts";
import type { Cell } from "../../sql/driver.ts";
import { batchOf } from "../batch.ts";
import { Connections, streamOf } from "../nats/connection.ts";
import { Puller } from "../nats/puller.ts";
import { natsAccess, stageProperties } from "../properties.ts";
import { reasonOf } from "../runtime/course.ts";
import { defineStage } from "../stage.ts";

const MESSAGES_AT_ONCE = 256;
/** In milliseconds. */
const LONGEST_WAIT = 120_000;
const MARGIN = 2000;

const properties = stageProperties
  .extend({
    type: z.literal("nats-source"),
    ...natsAccess.shape,
    topics: z
      .string()
      .regex(/^[^\s,]+$/, "must be one subject. For several, use a wildcard or a source for each.")
      .describe("The subject to read, which may have wildcards."),
    format: z.enum(["json", "avro", "text"]).default("json").describe("What a message is. `avro` needs `schema`."),
  })
  .describe("Read the messages of a NATS JetStream subject, through a durable consumer.");

export const natsSource = defineStage({
  role: "source",
  properties,

  async *read(stage, { abilities, mode, durableName, defer, reject }) {
    const decode = await decoderOf(stage);
    const connections = new Connections(abilities);
    defer(() => connections.close());
    const nats = await connections.to(stage);
    const subject = stage.topics;
    const stream = await nats.ask(`finding the NATS stream of ${subject}`, () => streamOf(nats, subject));
    if (!stream) throw new TaskFailure(`no NATS stream has the subject ${subject}`);
    const puller = await Puller.open(nats, { stream, subject, name: stage.groupId ?? durableName });
    defer(() => puller.close());

    // A batch ends even if messages keep coming.
    const { state } = await nats.ask("asking NATS for the last message", () => nats.manager.streams.info(stream));
    // What a lost worker had in hand comes back only after the consumer's wait. What a live one has never does.
    const mayBeOrphans = mode === "batch" && (await puller.othersHold());
    const orphansBy = performance.now() + Math.min(puller.ackWait, LONGEST_WAIT) + MARGIN;
    for (let isAtEnd = false; ;) {
      const isEarly = performance.now() < orphansBy;
      const messages = await puller.next(MESSAGES_AT_ONCE, abilities.signal);
      const rows: Cell[] = [];
      for (const { data } of messages) {
        const bytes = Buffer.from(data);
        try {
          rows.push(decode(bytes));
        } catch (error) {
          const payload = bytes.toString(stage.format === "avro" ? "base64" : "utf8");
          await reject(`the message is not valid ${stage.format}: ${reasonOf(error)}`, payload);
        }
      }
      const sequences = messages.map(({ seq }) => seq);
      const done = (): void => sequences.forEach((one) => puller.ack(one));
      if (messages.length > 0) yield { batch: batchOf(rows), done, standsAlone: true };
      isAtEnd ||= mode === "batch" && (sequences.at(-1) ?? Infinity) >= state.last_seq;
      if (!isAtEnd) continue;
      const mayCome = mayBeOrphans && (isEarly || messages.some(({ redelivered }) => redelivered));
      if (!mayCome || !(await puller.othersHold())) break;
    }

    // A consumer that has a limit gives nothing while it is reached, and a sink may acknowledge only at the end.
    const left = await nats.ask("asking NATS what is left", () => puller.consumer.info());
    const limit = left.config.max_ack_pending ?? 0;
    if (limit > 0 && left.num_pending > 0 && left.delivered.stream_seq < state.last_seq) {
      const cause = `the consumer "${left.name}" allows only ${limit} to be unacknowledged. Raise its max_ack_pending`;
      abilities.log("WARN", `Messages left for the next execution: ${left.num_pending}, as ${cause}.`);
    }
  },
});

async function decoderOf({ format, schema }: z.output<typeof properties>): Promise<(bytes: Buffer) => Cell> {
  const utf8 = new TextDecoder("utf-8", { fatal: true });
  if (format === "text") return (bytes) => ({ kind: "map", entries: [["value", utf8.decode(bytes)]] });
  if (format === "avro") {
    if (schema === undefined) throw new TaskFailure('the format avro needs a "schema"');
    const type = await parseAvro([schema]);
    return (bytes) => dataToCell(readAvro(type, bytes));
  }
  return (bytes) => {
    const parser = new CellParser(utf8.decode(bytes), "JSON");
    const cell = parser.value();
    return parser.peek() === "" ? cell : parser.fail("one value");
  };
}
