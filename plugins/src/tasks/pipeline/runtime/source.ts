import { setImmediate } from "node:timers/promises";
import { unlessAborted } from "../../../http/unless-aborted.ts";
import type { Reading } from "../stage.ts";
import { hasRoom, type Station } from "./station.ts";

/** Passes on a source's batches as there is room, and tells the source, in order, which have been acknowledged. */
export class SourceRun {
  private told = Promise.resolve();
  private untold = 0;
  /** The error records since the last batch. They don't wait behind it, so a million of them take no memory. */
  private rejects = Promise.resolve();

  constructor(private readonly station: Station) {}

  async read(readings: AsyncIterable<Reading>): Promise<void> {
    const { course, out, tally } = this.station;
    const iterator = readings[Symbol.asyncIterator]();
    try {
      while (await course.until(() => hasRoom(this.station))) {
        const started = performance.now();
        const next = await unlessAborted(iterator.next(), course.signal);
        if (next.done) return;
        const { batch, done, standsAlone } = next.value;
        tally.add("received", batch.size);
        tally.add("sent", batch.size);
        // In stream mode the time is mostly spent waiting for records.
        const processing = this.station.context.mode === "batch" ? performance.now() - started : 0;
        tally.measurePush({ records: batch.size, processing });
        this.after(out.put(batch), done);
        if (standsAlone) this.told = Promise.resolve();
        // Stages that never wait for anything must not keep the worker from its lease and its signals.
        await setImmediate();
      }
    } finally {
      void iterator.return?.().catch(() => undefined);
    }
  }

  /** No later checkpoint is moved until the error record is stored. */
  rejected(stored: Promise<void>): void {
    this.untold++;
    this.rejects = Promise.all([this.rejects, stored]).then(() => {
      this.untold--;
      this.station.course.changed();
    });
  }

  private after(acknowledged: Promise<void>, done?: Reading["done"]): void {
    const { course, stage } = this.station;
    const { rejects } = this;
    this.rejects = Promise.resolve();
    this.untold++;
    this.told = this.told.then(async () => {
      await Promise.all([rejects, acknowledged]);
      try {
        if (!course.signal.aborted) await done?.();
      } catch (error) {
        course.fail(error, stage.id);
      }
      this.untold--;
      course.changed();
    });
  }

  isSettled(): boolean {
    return this.untold === 0;
  }
}
