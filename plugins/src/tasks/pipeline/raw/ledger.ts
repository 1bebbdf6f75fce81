import { TaskFailure } from "@millrace/core";
import type { Cell } from "../../sql/driver.ts";
import { Misfit } from "../avro.ts";
import { batchOf } from "../batch.ts";
import type { Delivery, Lane, Part } from "../stage.ts";
import type { RawFunction } from "./function.ts";
import { parseReply, PROTOCOL, ProtocolBreach, type Reply } from "./messages.ts";

/** Less than the error stream keeps, which cuts off the end. */
const MAX_ERROR_LENGTH = 15_000;
const MAX_SUMMARY_LENGTH = 2000;
/** Of the messages, both ways, of records that wait for an acknowledgement. They are in a worker that tenants share. */
const MAX_HELD_MIB = 64;

/** One record of a delivery. */
export interface Entry extends Required<Part> {
  readonly value: Cell;
  /** In milliseconds. */
  downloading?: number;
  /** Of its message, in characters. */
  length?: number;
}

type Of<Type> = Extract<Reply, { type: Type }>;

export async function entriesOf(delivery: Delivery): Promise<Entry[]> {
  return (await delivery.batch.rows()).map((value, from) => ({ delivery, from, to: from + 1, value }));
}

/** As a traceback ends: with one line of a class and a message, and a line break. */
export function errorLine(name: string, message: string): string {
  return `${name}: ${message.trim().replace(/\s*\n\s*/g, " ")}\n`;
}

/** What one process has been sent, and what its replies make of that. */
export class Ledger {
  ready?: Of<"ready">;
  isDone = false;
  private readonly unanswered = new Map<number, Entry>();
  private sent = 0;
  private answered = 0;
  /** Answered and not acknowledged, with what was made of them. */
  private held = newHeld();
  /** Why a side record of the record at work was refused. */
  private misfit?: Misfit;
  private turn = newTurn();
  private lastHeard = performance.now();

  constructor(
    private readonly lane: Lane,
    private readonly fn: Pick<RawFunction, "schemas" | "mask">,
  ) {}

  /** Gives the record's id. */
  add(entry: Entry): number {
    if (this.unanswered.size === 0) this.lastHeard = performance.now();
    this.unanswered.set(++this.sent, entry);
    return this.sent;
  }

  /** The record that the process is at work on. */
  current(): Entry | undefined {
    return this.unanswered.get(this.answered + 1);
  }

  unacknowledged(): readonly Entry[] {
    return this.held.entries;
  }

  /** Resolves when there is room for more. */
  async hear(lines: readonly string[]): Promise<void> {
    try {
      for (const line of lines) this.take(parseReply(line), line.length);
    } finally {
      await this.passOn();
    }
  }

  private take(reply: Reply, length: number): void {
    if (reply.type === "ready") {
      if (reply.protocol !== PROTOCOL)
        throw new ProtocolBreach(`it speaks version ${reply.protocol}, and Millrace speaks ${PROTOCOL}`);
      this.ready = reply;
    } else if (!this.ready || this.isDone) {
      throw new ProtocolBreach(`it sent "${reply.type}" ${this.isDone ? 'after "done"' : 'before "ready"'}`);
    } else if (reply.type === "side") this.takeSide(reply);
    else if (reply.type === "done") this.takeDone(reply);
    else if (reply.type === "result") this.takeResult(reply, length);
    else {
      const entry = this.answer(reply);
      this.misfit = undefined;
      this.fail(entry, { ...reply, error: withEnding(this.fn.mask(reply.error)) });
    }
  }

  private answer({ id, ms }: Of<"result" | "error">): Entry {
    const entry = this.current();
    if (!entry || id !== this.answered + 1)
      throw new ProtocolBreach(
        `it answered record ${id} when ${entry ? `record ${this.answered + 1}` : "none"} was next`,
      );
    this.unanswered.delete(++this.answered);
    const { downloading } = entry;
    const now = performance.now();
    const processing = ms ?? Math.max(0, now - this.lastHeard - (downloading ?? 0));
    this.lastHeard = now;
    this.lane.measure({ records: 1, processing, downloading });
    this.lane.touch();
    return entry;
  }

  private takeResult(reply: Of<"result">, length: number): void {
    const entry = this.answer(reply);
    this.takeOutput(reply, [entry]);
    if (reply.ack || (this.held.length += length + (entry.length ?? 0)) <= MAX_HELD_MIB * 2 ** 20) return;
    throw new TaskFailure(
      `the records that wait for its acknowledgement, with their output, are over ${MAX_HELD_MIB} MiB. Acknowledge more often`,
    );
  }

  private takeSide({ to, value }: Of<"side">): void {
    const fitted = this.fn.schemas.fit([value], to);
    if (fitted instanceof Misfit) this.misfit ??= fitted;
    else if (!this.turn.sides.get(to)?.push(...fitted)) this.turn.sides.set(to, [...fitted]);
  }

  private takeDone(reply: Of<"done">): void {
    if (this.current()) throw new ProtocolBreach(`it sent "done" before it answered record ${this.answered + 1}`);
    this.isDone = true;
    // With no record left to acknowledge, no later delivery would make this output again.
    this.takeOutput({ ...reply, ack: reply.ack || this.held.entries.length === 0 }, []);
  }

  private takeOutput({ output, ack }: Of<"result" | "done">, own: readonly Entry[]): void {
    const fitted = this.misfit ?? this.fn.schemas.fit(output);
    this.misfit = undefined;
    const { held, turn } = this;
    if (ack) this.held = newHeld();
    if (fitted instanceof Misfit) {
      // What comes with an acknowledgement may have been made from all the records that it covers.
      const failed = ack ? [...held.entries, ...own] : own;
      if (failed.length === 0) throw new ProtocolBreach(`at its end, ${fitted.message}`);
      const error = errorLine("SchemaMismatch", fitted.message);
      for (const entry of failed) this.fail(entry, { error, ack: false, payload: "avro" });
      return;
    }
    held.entries.push(...own);
    for (const record of fitted) held.output.push(record);
    if (!ack) return;
    for (const entry of held.entries) turn.acknowledged.push(entry);
    for (const record of held.output) turn.output.push(record);
  }

  private fail(entry: Entry, { error, ack, payload }: Pick<Of<"error">, "error" | "ack" | "payload">): void {
    const encoded = payload === "avro" ? this.fn.schemas.encode(entry.value) : undefined;
    this.turn.room = this.lane.fail(entry, { error, ack, payload: encoded });
  }

  private async passOn(): Promise<void> {
    const { sides, acknowledged, output, room } = this.turn;
    this.turn = newTurn();
    const waits = [...sides].map(([id, records]) => this.lane.side(id, batchOf(records)));
    if (acknowledged.length + output.length > 0)
      waits.push(this.lane.ack(acknowledged, output.length > 0 ? [batchOf(output)] : []));
    await Promise.all([room, ...waits]);
    this.lastHeard = performance.now();
  }
}

/** What the replies that arrive together come to. It is passed on as one. */
interface Turn {
  readonly sides: Map<string, Cell[]>;
  readonly acknowledged: Entry[];
  readonly output: Cell[];
  room?: Promise<void>;
}

function newHeld(): { readonly entries: Entry[]; readonly output: Cell[]; length: number } {
  return { entries: [], output: [], length: 0 };
}

function newTurn(): Turn {
  return { sides: new Map(), acknowledged: [], output: [] };
}

/** The last line names the class, so a long error loses its start, and a long last line its end. */
function withEnding(error: string): string {
  const text = error.trimEnd();
  const at = text.lastIndexOf("\n") + 1;
  return `${text.slice(0, at)}${text.slice(at, at + MAX_SUMMARY_LENGTH)}\n`.slice(-MAX_ERROR_LENGTH);
}
