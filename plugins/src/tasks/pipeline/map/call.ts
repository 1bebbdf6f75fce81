import { batchOfColumns } from "../batch.ts";
import { decodeArrow } from "../columns/arrow.ts";
import type { SqlField } from "../columns/sql-type.ts";
import type { Lane, Part } from "../stage.ts";
import type { Frame, Reply } from "./messages.ts";
import type { Python } from "./python.ts";
import type { Spool, Stored } from "./spool.ts";

/** Several times what our own Python puts in a message. */
const MAX_VALUES = 20_000_000;

export type Raised = Extract<Reply, { type: "error" }>;

/** What one copy of the stage works with. */
export interface Copy {
  readonly lane: Lane;
  readonly python: Python;
  /** For the output of the call under way. */
  readonly output: Spool;
  /** Those of the stage's schema. */
  readonly fields?: readonly SqlField[];
  /** Those that the stages before it declare. */
  readonly expected: readonly SqlField[];
}

/** One call of the function. What it yields waits on disk until the call has ended well. */
export class Call {
  raised?: Raised;
  /** It has returned or raised, and takes no more frames. */
  isOver = false;
  /** It yielded rows after its input had ended, as a total does. */
  yieldedLast = false;
  private hasBegun = false;
  /** In milliseconds, since it was last reported. */
  private spent = 0;
  private readonly yielded: { readonly fields: readonly SqlField[]; readonly read: Stored }[] = [];

  constructor(private readonly copy: Copy) {
    copy.output.clear();
  }

  /** Resolves when the function asks for the next frame or is over, and says whether it took this one. */
  async give({ fields, arrow, size }: Frame): Promise<boolean> {
    await this.begin();
    if (this.isOver) return false;
    await this.exchange({ type: "frame", fields }, arrow);
    this.measure(size);
    return true;
  }

  async end(): Promise<void> {
    await this.begin();
    if (this.isOver) return;
    const before = this.yielded.length;
    await this.exchange({ type: "end" });
    if (!this.isOver) throw new Error("Python asked for a frame after the last");
    this.measure(0);
    this.yieldedLast = this.yielded.length > before;
  }

  /** Passes the output on, at the pace of the next stages, and acknowledges the records that it was made from. */
  async commit(parts: readonly Part[]): Promise<void> {
    const { lane } = this.copy;
    for (const { fields, read } of this.yielded) {
      if (lane.signal.aborted) return;
      await lane.ack([], [batchOfColumns(decodeArrow(await read(), fields))]);
    }
    await lane.ack(parts);
  }

  private measure(records: number): void {
    this.copy.lane.measure({ records, processing: this.spent });
    this.spent = 0;
  }

  private async begin(): Promise<void> {
    if (this.hasBegun) return;
    this.hasBegun = true;
    await this.exchange({ type: "call" });
  }

  private async exchange(head: object, body?: Uint8Array): Promise<void> {
    const { python, lane, output } = this.copy;
    const started = performance.now();
    await python.send(head, body);
    for (;;) {
      const reply = await python.receive();
      lane.touch();
      if (reply.type === "frame") {
        const fields = this.copy.fields ?? reply.fields;
        if (!fields) throw new Error("Python sent a frame without its columns");
        // Read now, so that what is damaged counts against this process and not against a later stage.
        decodeArrow(reply.body, fields, MAX_VALUES);
        this.yielded.push({ fields, read: await output.write(reply.body) });
        continue;
      }
      if (reply.type === "error") this.raised = reply;
      this.spent += performance.now() - started;
      this.isOver = reply.type !== "next";
      return;
    }
  }
}
