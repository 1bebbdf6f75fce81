import { vectorOf } from "../columns/build.ts";
import type { Value } from "../columns/value.ts";
import type { Vector } from "../columns/vector.ts";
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
/** A double holds any number of this many digits exactly. */
const EXACT_DIGITS = 15;
const POWERS = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`));
const MAX_REMEMBERED = 4096;

export function writerOf(column: Column, capacity: number): ColumnWriter {
  const { type } = column.field;
  if (type.kind === "string" && !column.adapt) return new TextWriter(capacity);
  if (type.kind === "integer" && type.bits >= 32) return new IntegerWriter(column, capacity, type.bits / 32);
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

class IntegerWriter implements ColumnWriter {
  private readonly words: Int32Array;
  private readonly digits: number;

  constructor(
    private readonly column: Column,
    capacity: number,
    /** In words of 32 bits. */
    private readonly width: number,
  ) {
    this.words = new Int32Array(capacity * width);
    this.digits = width === 1 ? 9 : EXACT_DIGITS;
  }

  put(row: number, text: string, from: number, to: number): void {
    const start = text.charCodeAt(from) === MINUS ? from + 1 : from;
    let at = start;
    let value = 0;
    for (let digit; at < to && (digit = text.charCodeAt(at) - ZERO) >= 0 && digit <= 9; at++)
      value = value * 10 + digit;
    if (at === to && at > start && at - start <= this.digits) {
      if (start > from) value = -value;
      return this.set(row, value, Math.floor(value / 2 ** 32));
    }
    const exact = valueIn(this.column, text.slice(from, to)) as bigint;
    this.set(row, Number(BigInt.asIntN(32, exact)), Number(exact >> 32n));
  }

  putNull(row: number): void {
    this.set(row, 0, 0);
  }

  take(size: number): ReturnType<ColumnWriter["take"]> {
    return { values: this.words.slice(0, size * this.width) };
  }

  private set(row: number, low: number, high: number): void {
    this.words[row * this.width] = low;
    if (this.width === 2) this.words[2 * row + 1] = high;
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
  /** Dates, booleans and prices repeat. */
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
