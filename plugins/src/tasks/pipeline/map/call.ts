import { batchOfColumns } from "../batch.ts";
import { decodeArrow } from "../columns/arrow.ts";
import type { SqlField } from "../columns/sql-type.ts";
import type { Columns } from "../columns/vector.ts";
import type { Lane, Part } from "../stage.ts";
import { type Frame, headOf, readReplies, type Reply } from "./messages.ts";
import type { Python } from "./python.ts";
import type { Spool } from "./spool.ts";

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
  private yielded = 0;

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
    const before = this.yielded;
    await this.exchange({ type: "end" });
    if (!this.isOver) throw new Error("Python asked for a frame after the last");
    this.measure(0);
    this.yieldedLast = this.yielded > before;
  }

  /** Passes the output on, at the pace of the next stages, and acknowledges the records that it was made from. */
  async commit(parts: readonly Part[]): Promise<void> {
    const { lane, output } = this.copy;
    for await (const reply of readReplies(output.read())) {
      if (lane.signal.aborted) return;
      await lane.ack([], [batchOfColumns(this.columnsOf(reply))]);
    }
    await lane.ack(parts);
  }

  private columnsOf(reply: Reply): Columns {
    const fields = this.copy.fields ?? (reply.type === "frame" ? reply.fields : undefined);
    if (!fields) throw new Error("Python sent a frame without its columns");
    return decodeArrow(reply.body, fields, MAX_VALUES);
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
        // Read now, so that what is damaged counts against this process and not against a later stage.
        this.columnsOf(reply);
        const { body: arrow, ...said } = reply;
        await Promise.all([output.write(headOf(said, arrow.length)), output.write(arrow)]);
        this.yielded++;
        continue;
      }
      if (reply.type === "error") this.raised = reply;
      this.spent += performance.now() - started;
      this.isOver = reply.type !== "next";
      return;
    }
  }
}
