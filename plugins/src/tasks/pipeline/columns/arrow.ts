import { childTypes, type SqlField, type SqlType, widthOf } from "./sql-type.ts";
import { bitAt, bytesOf, type Columns, type Vector } from "./vector.ts";

// Record batch messages of Arrow's IPC format, whose schema travels apart. Arrow's libraries for JavaScript believe the
// lengths and offsets in a message, and these come from a tenant's code.

const PREFIX = 8;
const [CONTINUATION, VERSION_5, RECORD_BATCH] = [-1, 4, 3];
const TEXTS = ["string", "binary", "json"];

const padded = (length: number): number => Math.ceil(length / 8) * 8;
const hasOffsets = ({ kind }: SqlType): boolean => kind === "array" || kind === "map" || TEXTS.includes(kind);

function valueBytes(type: SqlType, length: number, offsets?: Int32Array): number | undefined {
  if (TEXTS.includes(type.kind)) return offsets?.[length] ?? 0;
  const width = type.kind === "boolean" ? 1 / 8 : widthOf(type);
  return width === undefined ? undefined : Math.ceil(width * length);
}

export function encodeArrow({ size, fields, vectors }: Columns): Buffer {
  const nodes: number[] = [];
  const buffers: Buffer[] = [];
  function visit(types: readonly SqlType[], siblings: readonly Vector[] = []): void {
    types.forEach((type, at) => {
      const { length = 0, validity, offsets, values, children } = siblings[at] ?? {};
      let nulls = 0;
      for (let index = 0; validity && index < length; index++) if (!bitAt(validity, index)) nulls++;
      nodes.push(length, nulls);
      buffers.push(bytesOf(validity).subarray(0, nulls === 0 ? 0 : Math.ceil(length / 8)));
      if (hasOffsets(type)) buffers.push(bytesOf(offsets).subarray(0, 4 * (length + 1)));
      const used = valueBytes(type, length, offsets);
      if (used !== undefined) buffers.push(bytesOf(values).subarray(0, used));
      visit(childTypes(type), children);
    });
  }
  visit(
    fields.map(({ type }) => type),
    vectors,
  );

  let bodyLength = 0;
  const regions = buffers.flatMap(({ length }) => [(bodyLength += padded(length)) - padded(length), length]);
  const head = headOf(size, nodes, regions, bodyLength);
  return Buffer.concat([
    head,
    ...buffers.flatMap((bytes) => [bytes, Buffer.alloc(padded(bytes.length) - bytes.length)]),
  ]);
}

/** The flatbuffer of a `Message` that holds a `RecordBatch`. All but its two lists have fixed places. */
function headOf(size: number, nodes: readonly number[], regions: readonly number[], bodyLength: number): Buffer {
  const regionsAt = 92 + 8 * nodes.length;
  const head = Buffer.alloc(PREFIX + regionsAt + 4 + 8 * regions.length);
  const put = (width: 2 | 4 | 8, at: number, values: readonly number[]): void =>
    values.forEach((value, index) => {
      const place = PREFIX + at + index * width;
      if (width === 8) head.writeBigInt64LE(BigInt(value), place);
      else head.writeIntLE(value, place, width);
    });
  put(4, -PREFIX, [CONTINUATION, head.length - PREFIX, 16]);
  // Each table follows its vtable, which has the two's sizes and then the place of each field.
  put(2, 4, [12, 24, 4, 6, 8, 16]);
  put(4, 16, [12]);
  put(2, 20, [VERSION_5, RECORD_BATCH]);
  put(4, 24, [56 - 24]);
  put(8, 32, [bodyLength]);
  put(2, 40, [10, 24, 16, 4, 8]);
  put(4, 56, [16, 84 - 60, regionsAt - 64]);
  put(8, 72, [size]);
  put(4, 84, [nodes.length / 2]);
  put(8, 88, nodes);
  put(4, regionsAt, [regions.length / 2]);
  put(8, regionsAt + 4, regions);
  return head;
}

/** Throws unless all that the message describes is in it. `maxValues` counts those of nested types too. */
export function decodeArrow(message: Buffer, fields: readonly SqlField[], maxValues = Infinity): Columns {
  const body = message.subarray(PREFIX + message.readUInt32LE(4));
  const follow = (at: number): number => at + message.readUInt32LE(at);
  const long = (at: number): number => Number(message.readBigUInt64LE(at));
  const fieldAt = (table: number, index: number): number =>
    table + message.readUInt16LE(table - message.readInt32LE(table) + 4 + 2 * index);
  const batch = follow(fieldAt(follow(PREFIX), 2));
  const pairsOf = (field: number): (() => [number, number]) => {
    let at = follow(fieldAt(batch, field)) + 4;
    return () => [long((at += 16) - 16), long(at - 8)];
  };
  const [nextNode, nextRegion] = [pairsOf(1), pairsOf(2)];
  const size = long(fieldAt(batch, 0));
  let [end, valuesLeft] = [0, maxValues];

  function nextBuffer(needed: number): Buffer {
    const [start, length] = nextRegion();
    check(length >= needed && (length === 0 || (start >= end && (end = start + length) <= body.length)));
    return body.subarray(start, start + needed);
  }
  function read(type: SqlType, expected: number): Vector {
    const [length, nulls] = nextNode();
    check(length >= expected && (valuesLeft -= length) >= 0);
    const bits = nextBuffer(nulls > 0 ? Math.ceil(length / 8) : 0);
    const offsets = hasOffsets(type) ? offsetsOf(nextBuffer(length === 0 ? 0 : 4 * (length + 1))) : undefined;
    const used = valueBytes(type, length, offsets);
    const values = used === undefined ? undefined : nextBuffer(used);
    const children = childTypes(type).map((child) => read(child, offsets ? (offsets[length] ?? 0) : length));
    return { length, validity: nulls > 0 ? bits : undefined, offsets, values, children };
  }
  return { size, fields, vectors: fields.map(({ type }) => read(type, size)) };
}

function offsetsOf(bytes: Buffer): Int32Array {
  // A copy, since the bytes may not be aligned.
  const offsets = new Int32Array(Math.max(bytes.length / 4, 1));
  bytes.copy(bytesOf(offsets));
  for (let at = 0; at < offsets.length; at++) check((offsets[at] ?? 0) >= (at === 0 ? 0 : (offsets[at - 1] ?? 0)));
  return offsets;
}

function check(isSound: boolean): void {
  if (!isSound) throw new RangeError("an Arrow message is damaged or too large");
}
