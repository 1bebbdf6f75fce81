import { type Batch, sliceOf } from "../batch.ts";
import type { Delivery, Part } from "../stage.ts";
import type { Work } from "./inbox.ts";

interface Entry {
  work: Work;
  /** One for each record that is settled, once only some are. */
  marks?: Uint8Array;
  left: number;
}

/** The records that an instance was given and has not answered for. Each can be taken out once. */
export class Unsettled {
  private readonly entries = new Map<Delivery, Entry>();
  /** Those that are not held on purpose. */
  private readonly due = new Set<Delivery>();

  add(work: Work): Delivery {
    const delivery = { batch: work.batch, attempt: work.attempt, place: work.place };
    this.entries.set(delivery, { work, left: work.batch.size });
    this.due.add(delivery);
    return delivery;
  }

  hold(delivery: Delivery, standIn?: Batch): void {
    this.due.delete(delivery);
    const entry = this.entries.get(delivery);
    if (!entry || !standIn) return;
    entry.work = { ...entry.work, batch: standIn };
    Object.assign(delivery, { batch: standIn });
  }

  anyDue(): boolean {
    return this.due.size > 0;
  }

  /** Each run of neighbouring records that was not settled yet. */
  take({ delivery, from = 0, to = Infinity }: Part): Work[] {
    const entry = this.entries.get(delivery);
    if (!entry) return [];
    if (!entry.marks && from <= 0 && to >= entry.left) {
      this.forget(delivery);
      return [entry.work];
    }
    const marks = (entry.marks ??= new Uint8Array(entry.left)).subarray(0, Math.max(to, 0));
    const runs: Work[] = [];
    for (let start = marks.indexOf(0, Math.max(from, 0)); start >= 0; start = marks.indexOf(0, start)) {
      const next = marks.indexOf(1, start);
      const end = next < 0 ? marks.length : next;
      marks.fill(1, start, end);
      entry.left -= end - start;
      runs.push({ ...entry.work, batch: sliceOf(entry.work.batch, start, end), place: entry.work.place + start });
    }
    if (entry.left === 0) this.forget(delivery);
    return runs;
  }

  takeAll(): Work[] {
    return [...this.entries.keys()].flatMap((delivery) => this.take({ delivery }));
  }

  private forget(delivery: Delivery): void {
    this.entries.delete(delivery);
    this.due.delete(delivery);
  }
}
