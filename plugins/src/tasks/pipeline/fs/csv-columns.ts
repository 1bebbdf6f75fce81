import type { CsvRecord, Shortcut } from "../../../files/csv.ts";
import { isFilled } from "../../../files/header.ts";
import { vectorOf } from "../columns/build.ts";
import { Mismatch } from "../columns/value.ts";
import type { Columns, Vector } from "../columns/vector.ts";
import { type ColumnWriter, writerOf } from "./column-writers.ts";
import { type Column, valueIn } from "./schema.ts";

const [MAX_ROWS, MAX_CELLS, MAX_CHARACTERS] = [32_768, 500_000, 2 * 1024 * 1024];
const [LF, CR, SPACE, QUOTE, BACKSLASH] = [10, 13, 32, 34, 92];

/** How databases write null. */
export const NULL_TEXT = "\\N";

interface Slot {
  readonly column: Column;
  readonly writer: ColumnWriter;
  /** As in a vector. */
  readonly validity: Uint8Array;
  hasNull: boolean;
}

/** Gathers the records of one CSV file into batches of columns. */
export class CsvColumns {
  /** The batches that are full, for the caller to take. */
  readonly ready: Columns[] = [];
  private readonly capacity: number;
  /** For each place in a record. Undefined where the schema leaves it out. */
  private readonly slots: readonly (Slot | undefined)[];
  private size = 0;
  private characters = 0;

  constructor(
    private readonly columns: readonly Column[],
    places: readonly (Column | undefined)[],
  ) {
    const capacity = (this.capacity = Math.min(MAX_ROWS, Math.ceil(MAX_CELLS / columns.length)));
    const validity = (): Uint8Array => new Uint8Array((capacity + 7) >> 3).fill(0xff);
    this.slots = places.map(
      (column) => column && { column, writer: writerOf(column, capacity), validity: validity(), hasNull: false },
    );
  }

  get width(): number {
    return this.slots.length;
  }

  /** If it throws a `Mismatch`, nothing is added. */
  add(cells: CsvRecord["cells"]): void {
    let characters = 0;
    this.slots.forEach((slot, at) => {
      const cell = cells[at] ?? null;
      characters += cell?.length ?? 0;
      if (slot && cell === null) this.putNull(slot);
      else if (slot && cell !== null) this.put(slot, cell, 0, cell.length);
    });
    this.count(characters);
  }

  /** It stops at the first line that is odd in any way, or has a bad value, and leaves that to `add`. */
  addLines(text: string, delimiter: string): ReturnType<Shortcut> {
    const taken = { end: 0, lines: 0 };
    // No line can then run past the end of the text.
    const last = text.lastIndexOf("\n");
    try {
      while (taken.end <= last) {
        const end = this.putLine(text, taken.end, last, delimiter.charCodeAt(0));
        if (end < 0) break;
        this.count(end - taken.end);
        taken.end = end;
        taken.lines++;
      }
    } catch (error) {
      if (!(error instanceof Mismatch)) throw error;
    }
    return taken;
  }

  flush(): void {
    const { size, columns } = this;
    if (size === 0) return;
    const slots = new Map(this.slots.map((slot) => [slot?.column, slot]));
    const vectors = columns.map((column): Vector => {
      const slot = slots.get(column);
      if (!slot) return vectorOf(new Array(size).fill(valueIn(column, column.fallback ?? null)), column.field.type);
      const validity = slot.hasNull ? slot.validity.slice(0, (size + 7) >> 3) : undefined;
      slot.hasNull = false;
      slot.validity.fill(0xff);
      return { ...slot.writer.take(size), length: size, validity };
    });
    this.ready.push({ size, fields: columns.map(({ field }) => field), vectors });
    [this.size, this.characters] = [0, 0];
  }

  /** Where the next line starts, or -1. */
  private putLine(text: string, start: number, last: number, delimiter: number): number {
    const { slots } = this;
    let at = start;
    let code = delimiter;
    let isBlank = true;
    for (let place = 0; place < slots.length; place++) {
      if (code !== delimiter) return -1;
      const slot = slots[place];
      const from = at;
      const first = (code = text.charCodeAt(at));
      if (first === QUOTE) {
        let isEscaped = false;
        while ((code = text.charCodeAt(++at)) !== QUOTE || text.charCodeAt(at + 1) === QUOTE) {
          if (code === LF || code === CR || at >= last) return -1;
          if (code !== QUOTE) continue;
          isEscaped = true;
          at++;
        }
        if (slot && isEscaped) {
          const cell = text.slice(from + 1, at).replaceAll('""', '"');
          this.put(slot, cell, 0, cell.length);
        } else if (slot) this.put(slot, text, from + 1, at);
        code = text.charCodeAt(++at);
        isBlank = false;
      } else {
        while (code !== delimiter && code !== LF && code !== CR) code = text.charCodeAt(++at);
        if (isBlank && at > from) isBlank = !((first > SPACE && first < 128) || isFilled(text.slice(from, at)));
        if (slot && first === BACKSLASH && text.slice(from, at) === NULL_TEXT) this.putNull(slot);
        else if (slot) this.put(slot, text, from, at);
      }
      at++;
    }
    if (code === CR) code = text.charCodeAt(at++);
    return code === LF && !isBlank ? at : -1;
  }

  private put(slot: Slot, text: string, from: number, to: number): void {
    const { type, notNull } = slot.column.field;
    const isEmpty =
      from === to || (text.charCodeAt(from) === SPACE && type.kind !== "string" && !isFilled(text.slice(from, to)));
    if (isEmpty && !(notNull && type.kind === "string")) return this.putNull(slot);
    slot.writer.put(this.size, text, from, to);
    // A record that was given up may have left a null here.
    if (slot.hasNull) slot.validity[this.size >> 3] = (slot.validity[this.size >> 3] ?? 0) | (1 << (this.size & 7));
  }

  private putNull(slot: Slot): void {
    if (slot.column.field.notNull) valueIn(slot.column, null);
    slot.writer.putNull(this.size);
    slot.hasNull = true;
    slot.validity[this.size >> 3] = (slot.validity[this.size >> 3] ?? 0) & ~(1 << (this.size & 7));
  }

  private count(characters: number): void {
    if (++this.size === this.capacity || (this.characters += characters) > MAX_CHARACTERS) this.flush();
  }
}
