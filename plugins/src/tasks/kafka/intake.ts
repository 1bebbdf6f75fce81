import type { Abilities, Data, DataMap } from "@millrace/core";
import { ionRecord } from "../../files/ion-record.ts";
import { printInstant } from "../../kafka/avro-logical.ts";
import { Unreadable } from "../../kafka/bytes.ts";
import { withConnection } from "../../kafka/connection.ts";
import type { Marks } from "../../kafka/marks.ts";
import { type KafkaRecord, Reader } from "../../kafka/reader.ts";
import { type Deserializer, Serdes } from "../../kafka/serdes.ts";
import { Settings } from "../../kafka/settings.ts";
import { Writer } from "../../kafka/writer.ts";
import type { BatchProperties, Message, ReadingProperties } from "./properties.ts";

const CHUNK_LENGTH = 64 * 1024;

interface IntakeAbilities extends Pick<Abilities, "tcp" | "http" | "signal" | "now"> {
  readonly files: Pick<Abilities["files"], "save">;
  readonly warn: (message: string) => Promise<void> | void;
  readonly marks?: Marks;
}

export interface Intake {
  readonly reader: Reader;
  /** Undefined for a record that the filters leave out, or that can't be read and has been reported. */
  readonly open: (record: KafkaRecord) => Promise<Message | undefined>;
  readonly reject: (record: KafkaRecord, problem: string) => Promise<void>;
}

/** What the task and both triggers share: a reader that has joined its group, and the way from records to messages. */
export function withIntake<T>(
  properties: ReadingProperties,
  abilities: IntakeAbilities,
  work: (intake: Intake) => Promise<T>,
): Promise<T> {
  const { keyDeserializer, valueDeserializer, onSerdeError } = properties;
  const settings = new Settings("properties", properties.properties);
  const serdeSettings = new Settings("serdeProperties", properties.serdeProperties);
  const serdes = new Serdes(serdeSettings, abilities);
  const [readKey, readValue] = [serdes.deserializer(keyDeserializer), serdes.deserializer(valueDeserializer)];
  const filters = Object.entries(properties.headerFilters);
  // Offsets are committed by hand, so `false` is honoured and `true` is warned of.
  if (properties.properties["enable.auto.commit"] === "false") settings.text("enable.auto.commit");

  return withConnection(settings, abilities, async (connection) => {
    const warnings: (string | undefined)[] = [];
    const groupId = properties.groupId ?? settings.text("group.id");
    const reader = new Reader(connection, { ...properties, groupId }, abilities.marks);
    const deadLetters = onSerdeError?.type === "DLQ" && new Writer(connection, false, (text) => warnings.push(text));
    for (const warning of [...warnings, settings.warning(), serdeSettings.warning()])
      if (warning) await abilities.warn(warning);

    async function putAside({ topic, partition, offset, key, value, headers, damage }: KafkaRecord): Promise<string> {
      if (damage === undefined && deadLetters && onSerdeError?.topic !== undefined) {
        // A copy of a dead letter would be read and copied in its turn, without end.
        if (topic === onSerdeError.topic) return "skipped";
        try {
          await deadLetters.add({ topic: onSerdeError.topic, key, value, headers, timestamp: abilities.now() });
          await deadLetters.flush();
        } catch (error) {
          if (isTooLarge(error)) return `skipped, being too large for "${onSerdeError.topic}"`;
          throw error;
        }
        return `copied to "${onSerdeError.topic}"`;
      }
      if (damage !== undefined || onSerdeError?.type !== "STORE") return "skipped";
      return `stored as ${(await abilities.files.save(`${topic}-${partition}-${offset}.bin`, value ?? "")).uri}`;
    }

    async function reject(record: KafkaRecord, problem: string): Promise<void> {
      const place = `offset ${record.offset} of partition ${record.partition} of "${record.topic}"`;
      await abilities.warn(`The record at ${place} was ${await putAside(record)}: ${problem}`);
    }

    async function open(record: KafkaRecord): Promise<Message | undefined> {
      const { topic, partition, offset, damage } = record;
      try {
        if (damage !== undefined) throw new Unreadable(damage);
        const texts = record.headers.map(([name, value]) => [name, value && value.toString()] as const);
        const last = new Map(texts);
        if (!filters.every(([name, text]) => last.get(name) === text)) return undefined;
        const key = await readPart(`its key is not ${keyDeserializer}`, readKey, record.key);
        const value = await readPart(`its value is not ${valueDeserializer}`, readValue, record.value);
        const headers = texts.map((header) => new Map([header]));
        const timestamp = printInstant(record.timestamp * 1000n) ?? String(record.timestamp);
        return { key, value, topic, headers, partition, timestamp, offset };
      } catch (error) {
        if (!(error instanceof Unreadable)) throw error;
        await reject(record, error.message);
        return undefined;
      }
    }

    await reader.open();
    return work({ reader, open, reject });
  });
}

function isTooLarge(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const type = "type" in error ? error.type : undefined;
  return type === "MESSAGE_TOO_LARGE" || type === "RECORD_LIST_TOO_LARGE" || isTooLarge(error.cause);
}

async function readPart(complaint: string, read: Deserializer, bytes: Buffer | null): Promise<Data> {
  try {
    return await read(bytes);
  } catch (error) {
    throw error instanceof Unreadable ? new Unreadable(`${complaint} (${error.message})`) : error;
  }
}

/** The Ion text of one batch, some records at a time. `counts` gets how many each topic gave. */
export async function* ionOfBatch(
  { reader, open }: Intake,
  { pollDuration, maxRecords = Infinity, maxDuration = Infinity }: BatchProperties,
  counts: Map<string, number>,
  marks?: Marks,
): AsyncGenerator<Uint8Array, void> {
  const end = performance.now() + maxDuration;
  let [text, count, quietAt] = ["", 0, performance.now() + pollDuration];
  const timeLeft = (): number => Math.min(quietAt, end) - performance.now();
  do {
    for await (const record of reader.fetch(Math.max(timeLeft(), 0))) {
      const message = await open(record);
      marks?.add(record);
      if (message) {
        text += ionRecord(messageData(message));
        counts.set(record.topic, (counts.get(record.topic) ?? 0) + 1);
        count++;
      }
      if (text.length >= CHUNK_LENGTH) {
        yield Buffer.from(text);
        text = "";
      }
      if (count >= maxRecords || performance.now() >= end) break;
    }
    if (reader.isBusy) quietAt = performance.now() + Math.max(pollDuration, 1);
  } while (count < maxRecords && timeLeft() > 0);
  if (text) yield Buffer.from(text);
}

export function totalOf(counts: ReadonlyMap<string, number>): number {
  return [...counts.values()].reduce((sum, count) => sum + count, 0);
}

/** `toDataMap` would make a whole float an integer. */
export function messageData(message: Message): DataMap {
  return new Map<string, Data>(Object.entries({ ...message, partition: BigInt(message.partition) }));
}
