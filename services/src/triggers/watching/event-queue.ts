import {
  type Data,
  type DataMap,
  describeLimit,
  exceedsBytes,
  parseJson,
  printJson,
  successOf,
  TaskFailure,
  type TriggerEvent,
  withSecrets,
} from "@millrace/core";
import type { App } from "../../app.ts";
import { asRefusal, ServiceError } from "../../errors.ts";
import type { ArmedTrigger } from "../armed.ts";
import { fireTrigger } from "../fire.ts";
import { type Hold, LetGo } from "./hold.ts";
import type { StoredEvent } from "./memory.ts";

/**
 * Turns a trigger's events into executions and moves its cursor, one event at a time.
 *
 * An event with a key is fired and then its cursor is stored: after a crash between the two, the source gives it again
 * and the key starts nothing. One without can't be known again, and asking the source anew might give more than the
 * execution got. So it is numbered and stored whole before it is fired, and the next holder fires what it finds.
 */
export class EventQueue {
  private last: Promise<void> = Promise.resolve();

  constructor(
    private readonly app: App,
    private readonly hold: Hold,
    private readonly armed: ArmedTrigger,
  ) {}

  /** Finishes what the last holder left. */
  recover(): Promise<void> {
    const { pending } = this.hold.memory;
    return pending ? this.inTurn(() => this.fire(pending)) : this.last;
  }

  emit(
    { key, variables, cursor, secrets: own = [] }: TriggerEvent<Record<string, unknown>>,
    secrets: readonly string[],
  ): Promise<void> {
    return this.inTurn(async () => {
      const { hold } = this;
      const { outputs = new Map() } = successOf(this.armed.trigger.definition, variables, this.app.settings.limits);
      const counted = hold.memory.counted + 1;
      const event = {
        key: `${hold.memory.series} ${key === undefined ? `number ${counted}` : `key ${key}`}`,
        variables: printJson(outputs),
        cursor: cursor === undefined ? undefined : this.printCursor(cursor),
        secrets: withSecrets(secrets, own, this.app.settings.limits),
      };
      await (key === undefined ? hold.store({ counted, pending: event }) : hold.renew());
      // It may just have been turned off, and then the event must not be found later either.
      if (hold.signal.aborted) hold.note({ pending: undefined });
      hold.signal.throwIfAborted();
      await this.fire(event);
    });
  }

  advance(cursor: Data): Promise<void> {
    return this.inTurn(() => this.hold.store({ cursor: this.printCursor(cursor) }));
  }

  /** All writes to the memory go through here, so that none overtakes another. A failure stops the hold. */
  inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.last.then(() => (this.hold.signal.throwIfAborted(), work()));
    this.last = done.catch((error: unknown) => this.hold.stop(this.failureOf(error)));
    return done;
  }

  /** Resolves when nothing is under way. */
  settled(): Promise<void> {
    return this.last;
  }

  private async fire({ key, variables, cursor, secrets }: StoredEvent): Promise<void> {
    const { app, hold } = this;
    try {
      await fireTrigger(app, this.armed, { key, secrets, variables: parseJson(variables, Infinity) as DataMap });
    } catch (error) {
      // Nothing was started and the cursor stays, so the source is asked again.
      if (asRefusal(error)) hold.note({ pending: undefined });
      throw error;
    }
    if (cursor === undefined && !hold.memory.pending) return hold.note({ failures: 0 });
    await hold.store({ cursor: cursor ?? hold.memory.cursor, pending: undefined, failures: 0 });
  }

  private printCursor(cursor: Data): string {
    const [text, { limits }] = [printJson(cursor), this.app.settings];
    if (!exceedsBytes(text, limits.outputBytes)) return text;
    throw new TaskFailure(`the cursor is too large: ${describeLimit(limits, "outputBytes")}`);
  }

  private failureOf(error: unknown): unknown {
    if (error instanceof LetGo || error instanceof TaskFailure || asRefusal(error)) return error;
    if (!this.hold.signal.aborted) this.app.report("starting a flow for a trigger", error);
    return new ServiceError("CONFLICT", "something went wrong in the server. Its log has the details.");
  }
}
