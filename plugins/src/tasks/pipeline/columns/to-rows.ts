import { cellText } from "../../serdes/cell-text.ts";
import type { Cell } from "../../sql/driver.ts";
import type { SqlField, SqlType } from "./sql-type.ts";
import { printDate, printDuration, printMoment, printMonths } from "./times.ts";
import { parseJsonCell } from "./value.ts";
import { bitAt, bytesOf, type Columns, type Vector } from "./vector.ts";

type Reader = (index: number) => Cell;

const NO_VALUES: Vector = { length: 0 };

export function rowsOf({ fields, vectors, size }: Columns, from = 0, to = size): Cell[] {
  return range(from, to, structReader(vectors, fields));
}

/** Gives the cell at an index. */
export function readerOf(vector: Vector, type: SqlType): Reader {
  const [{ validity }, read] = [vector, valueReader(vector, type)];
  return validity ? (index) => (bitAt(validity, index) ? read(index) : null) : read;
}

function valueReader({ values, offsets = new Int32Array(), children = [] }: Vector, type: SqlType): Reader {
  const bytes = bytesOf(values);
  const long = (index: number): bigint => bytes.readBigInt64LE(index * 8);
  const text = (index: number, encoding: BufferEncoding): string =>
    bytes.toString(encoding, offsets[index], offsets[index + 1]);
  const items = <Item>(index: number, read: (index: number) => Item): Item[] =>
    range(offsets[index] ?? 0, offsets[index + 1] ?? 0, read);
  switch (type.kind) {
    case "boolean":
      return (index) => bitAt(bytes, index);
    case "integer": {
      const width = type.bits / 8;
      const read = width === 8 ? long : (index: number): number => bytes.readIntLE(index * width, width);
      return (index) => ({ kind: "integer", text: String(read(index)) });
    }
    case "float":
      return (index) => ({ kind: "float", text: printSingle(bytes.readFloatLE(index * 4)) });
    case "double":
      return (index) => ({ kind: "float", text: printDouble(bytes.readDoubleLE(index * 8)) });
    case "decimal":
      return (index) => {
        const unscaled = (long(2 * index + 1) << 64n) + BigInt.asUintN(64, long(2 * index));
        return { kind: "decimal", text: printDecimal(unscaled, type.scale) };
      };
    case "string":
      return (index) => text(index, "utf8");
    case "json":
      return (index) => parseJsonCell(text(index, "utf8")) ?? null;
    case "binary":
      return (index) => ({ kind: "bytes", text: text(index, "base64") });
    case "date":
      return (index) => ({ kind: "timestamp", text: printDate(bytes.readInt32LE(index * 4)) });
    case "timestamp":
      return (index) => ({ kind: "timestamp", text: `${printMoment(long(index))}Z` });
    case "timestamp_ntz":
      return (index) => printMoment(long(index));
    case "duration":
      return (index) => printDuration(long(index));
    case "months":
      return (index) => printMonths(bytes.readInt32LE(index * 4));
    case "struct":
      return structReader(children, type.fields);
    case "array": {
      const read = readerOf(children[0] ?? NO_VALUES, type.item);
      return (index) => ({ kind: "list", items: items(index, read) });
    }
    case "map": {
      const [keys = NO_VALUES, held = NO_VALUES] = children[0]?.children ?? [];
      const [key, value] = [readerOf(keys, type.key), readerOf(held, type.value)];
      return (index) => ({ kind: "map", entries: items(index, (at) => [cellText(key(at)), value(at)] as const) });
    }
  }
}

function structReader(vectors: readonly Vector[], fields: readonly SqlField[]): Reader {
  const readers = fields.map(({ name, type }, at) => ({ name, read: readerOf(vectors[at] ?? NO_VALUES, type) }));
  return (index) => ({ kind: "map", entries: readers.map(({ name, read }) => [name, read(index)]) });
}

function range<Item>(from: number, to: number, read: (index: number) => Item): Item[] {
  const items: Item[] = [];
  for (let index = from; index < to; index++) items.push(read(index));
  return items;
}

/** `String` would put each text in V8's cache of numbers, where it outlives the young generation. */
function printDouble(number: number): string {
  return Number.isFinite(number) ? JSON.stringify(number) : String(number);
}

/** With the fewest digits that give it back, so that 0.1 does not become 0.10000000149011612. */
function printSingle(number: number): string {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(number.toPrecision(digits));
    if (Math.fround(short) === number) return String(short);
  }
  return String(Number(number.toPrecision(9)));
}

function printDecimal(unscaled: bigint, scale: number): string {
  if (unscaled < 0n) return `-${printDecimal(-unscaled, scale)}`;
  const digits = String(unscaled).padStart(scale + 1, "0");
  return scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}
