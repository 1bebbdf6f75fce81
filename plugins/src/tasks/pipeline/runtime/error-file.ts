import { PassThrough } from "node:stream";
import type { Abilities } from "@millrace/core";

interface Open {
  readonly body: PassThrough;
  readonly saved: Promise<void>;
  readonly timer?: NodeJS.Timeout;
}

/** The stored file of error records. */
export class ErrorFile {
  uri?: string;
  /** How many files have been stored. `uri` is the last. */
  stored = 0;
  private open?: Open;
  private wake?: () => void;
  private hasFailed = false;
  private saving: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly abilities: Abilities,
    private readonly onFailure: (error: unknown) => void,
    /** A task that is killed can store nothing, so one that only ever ends that way stores a file this often. */
    private readonly period?: number,
  ) {}

  /** Call it once at a time. `kept` resolves when the file is stored. */
  async append(lines: string): Promise<{ readonly kept?: Promise<void> }> {
    const { body, saved } = (this.open ??= this.begin());
    // Not a race with `saved`, which would keep something of each write until the file ends.
    if (!this.hasFailed) await new Promise<void>((wake) => body.write(lines, (this.wake = () => wake())));
    return { kept: saved };
  }

  async close(): Promise<void> {
    this.finish();
    await this.saving;
  }

  private begin(): Open {
    const body = new PassThrough().on("error", () => undefined);
    const saved = this.abilities.files.save("errors.jsonl", body).then(({ uri }) => {
      this.uri = uri;
      this.stored++;
      if (this.period !== undefined) this.abilities.log("WARN", `Error records are stored in ${uri}`);
    }, this.fail);
    this.saving = this.saving.then(() => saved);
    return { body, saved, timer: this.period === undefined ? undefined : setTimeout(() => this.finish(), this.period) };
  }

  private readonly fail = (error: unknown): void => {
    this.hasFailed = true;
    this.onFailure(error);
    this.wake?.();
  };

  private finish(): void {
    clearTimeout(this.open?.timer);
    this.open?.body.end();
    this.open = undefined;
  }
}
