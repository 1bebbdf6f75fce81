import { vectorOf } from "../columns/build.ts";
import { widthOf } from "../columns/sql-type.ts";
import type { Value } from "../columns/value.ts";
import type { Vector } from "../columns/vector.ts";
import { EXACT_DIGITS, POWERS, type Quick, quickOf } from "./quick-numbers.ts";
import { type Column, valueIn } from "./schema.ts";

// Making a string and a cell of each value would take most of a CSV file's time. So the commonest values go from the
// text straight into a vector, and all others through `valueIn`, which alone decides what is valid.

/** Fills one column, row by row. The last row may be written again. Each call may throw a `Mismatch`. */
export interface ColumnWriter {
  /** The value is that part of the text. */
  put(row: number, text: string, from: number, to: number): void;
  putNull(row: number): void;
  /** The first rows, after which it starts again. */
  take(size: number): Omit<Vector, "length" | "validity">;
}

const [MINUS, POINT, ZERO] = [45, 46, 48];
const MAX_REMEMBERED = 4096;

export function writerOf(column: Column, capacity: number): ColumnWriter {
  const { type } = column.field;
  if (type.kind === "string" && !column.adapt) return new TextWriter(capacity);
  const quick = quickOf(type);
  if (quick) return new IntegerWriter(column, capacity, quick);
  return type.kind === "double" ? new DoubleWriter(column, capacity) : new AnyWriter(column);
}

class TextWriter implements ColumnWriter {
  private bytes = Buffer.alloc(1024);
  private readonly offsets: Int32Array;

  constructor(capacity: number) {
    this.offsets = new Int32Array(capacity + 1);
  }

  put(row: number, text: string, from: number, to: number): void {
    let end = this.offsets[row] ?? 0;
    const most = end + 3 * (to - from);
    if (most > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * most);
    const { bytes } = this;
    let at = from;
    if (to - from < 64) for (let code; at < to && (code = text.charCodeAt(at)) < 128; at++) bytes[end++] = code;
    this.offsets[row + 1] = at < to ? end + bytes.write(text.slice(at, to), end) : end;
  }

  putNull(row: number): void {
    this.offsets[row + 1] = this.offsets[row] ?? 0;
  }

  take(size: number): ReturnType<ColumnWriter["take"]> {
    return {
      offsets: this.offsets.slice(0, size + 1),
      values: Buffer.from(this.bytes.subarray(0, this.offsets[size])),
    };
  }
}

/** Also for dates, times and decimals, which are stored as whole numbers. */
class IntegerWriter implements ColumnWriter {
  private readonly words: Int32Array;
  /** In words of 32 bits. */
  private readonly width: number;

  constructor(
    private readonly column: Column,
    capacity: number,
    private readonly quick: Quick,
  ) {
    this.width = (widthOf(column.field.type) ?? 0) / 4;
    this.words = new Int32Array(capacity * this.width);
  }

  put(row: number, text: string, from: number, to: number): void {
    const { words, width } = this;
    const at = row * width;
    const value = this.quick(text, from, to);
    if (Number.isNaN(value)) {
      const exact = BigInt(valueIn(this.column, text.slice(from, to)) as number | bigint);
      for (let word = 0; word < width; word++) words[at + word] = Number(BigInt.asIntN(32, exact >> BigInt(32 * word)));
      return;
    }
    words[at] = value;
    if (width > 1) words[at + 1] = Math.floor(value / 2 ** 32);
    if (width > 2) words[at + 2] = words[at + 3] = value < 0 ? -1 : 0;
  }

  putNull(row: number): void {
    this.words.fill(0, row * this.width, (row + 1) * this.width);
  }

  take(size: number): ReturnType<ColumnWriter["take"]> {
    return { values: this.words.slice(0, size * this.width) };
  }
}

class DoubleWriter implements ColumnWriter {
  private readonly values: Float64Array;

  constructor(
    private readonly column: Column,
    capacity: number,
  ) {
    this.values = new Float64Array(capacity);
  }

  put(row: number, text: string, from: number, to: number): void {
    const start = text.charCodeAt(from) === MINUS ? from + 1 : from;
    let at = start;
    let point = -1;
    let whole = 0;
    for (; at < to; at++) {
      const code = text.charCodeAt(at);
      if (code >= ZERO && code <= ZERO + 9) whole = whole * 10 + (code - ZERO);
      else if (code === POINT && point < 0) point = at;
      else break;
    }
    const digits = to - start - (point < 0 ? 0 : 1);
    if (at < to || digits === 0 || digits > 100)
      this.values[row] = valueIn(this.column, text.slice(from, to)) as number;
    else if (digits > EXACT_DIGITS) this.values[row] = Number(text.slice(from, to));
    // Both numbers are exact, so the quotient is rounded as the text would be.
    else this.values[row] = (start > from ? -whole : whole) / (POWERS[point < 0 ? 0 : to - point - 1] ?? 1);
  }

  putNull(row: number): void {
    this.values[row] = 0;
  }

  take(size: number): ReturnType<ColumnWriter["take"]> {
    return { values: this.values.slice(0, size) };
  }
}

class AnyWriter implements ColumnWriter {
  private readonly values: Value[] = [];
  /** Booleans and symbols repeat. */
  private readonly remembered = new Map<string, Value>();

  constructor(private readonly column: Column) {}

  put(row: number, text: string, from: number, to: number): void {
    const cell = text.slice(from, to);
    const known = this.remembered.get(cell);
    this.values[row] = known ?? valueIn(this.column, cell);
    if (known === undefined && this.remembered.size < MAX_REMEMBERED) this.remembered.set(cell, this.values[row]);
  }

  putNull(row: number): void {
    this.values[row] = null;
  }

  take(size: number): Vector {
    this.remembered.clear();
    return vectorOf(this.values.splice(0).slice(0, size), this.column.field.type);
  }
}
