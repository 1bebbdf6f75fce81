import type { SqlField } from "./sql-type.ts";

/** One column's values, laid out as in Arrow, so that they cross to Python without being converted. */
export interface Vector {
  readonly length: number;
  /** A bit for each value, lowest first, which is 0 for null. Without it no value is null. */
  readonly validity?: Uint8Array;
  /** For text, bytes, arrays and maps: where each value begins in `values` or in the child, and where the last ends. */
  readonly offsets?: Int32Array;
  /**
   * Numbers of the type's width, bits for booleans, or the bytes of all texts. A date is days since 1970, a timestamp or a
   * duration microseconds, and a decimal a 128-bit integer.
   */
  readonly values?: ArrayBufferView;
  readonly children?: readonly Vector[];
}

export interface Columns {
  readonly size: number;
  readonly fields: readonly SqlField[];
  readonly vectors: readonly Vector[];
}

export function bytesOf(view: ArrayBufferView = new Uint8Array()): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

export function bitAt(bits: Uint8Array, index: number): boolean {
  return ((bits[index >> 3] ?? 0) & (1 << (index & 7))) !== 0;
}

export function bitsOf<Item>(items: readonly Item[], isSet: (item: Item) => boolean): Uint8Array {
  const bits = new Uint8Array((items.length + 7) >> 3);
  items.forEach((item, index) => {
    if (isSet(item)) bits[index >> 3] = (bits[index >> 3] ?? 0) | (1 << (index & 7));
  });
  return bits;
}
