import { hostname } from "node:os";
import { type Abilities, cut } from "@millrace/core";
import { exactJson } from "../../serdes/cell-text.ts";
import type { Batch } from "../batch.ts";
import type { ErrorRecord, SideStream } from "../nats/side-stream.ts";
import type { RecordFailure } from "../stage.ts";
import type { Course } from "./course.ts";
import { ErrorFile } from "./error-file.ts";
import type { Station } from "./station.ts";

const QUEUED_WRITES = 64;
const RECORDS_AT_ONCE = 256;
const LOGGED_ERRORS = 10;
const MAX_ERROR_LENGTH = 16_000;

/** The error side stream: a stored file, and the NATS subjects of the stages that have some. */
export class ErrorStream {
  count = 0;
  readonly file: ErrorFile;
  readonly sideStreams = new Map<string, SideStream>();
  private writing = Promise.resolve();
  private queued = 0;
  private logged = 0;

  constructor(
    private readonly abilities: Abilities,
    private readonly course: Course,
    filePeriod?: number,
  ) {
    this.file = new ErrorFile(abilities, (error) => course.fail(error), filePeriod);
  }

  hasRoom(): boolean {
    return this.queued < QUEUED_WRITES;
  }

  /** Resolves once the records are kept. If they can't be, the task fails and it never settles. */
  write(station: Station, batch: Batch, failure: RecordFailure): Promise<void> {
    const { abilities, holdsUnacknowledged } = station.context;
    const { log } = abilities;
    if (++this.logged <= LOGGED_ERRORS)
      log("WARN", `${batch.size === 1 ? "a record" : `${batch.size} records`} failed: ${failure.error.trim()}`);
    if (this.logged === LOGGED_ERRORS + 1) log("WARN", "Further failed records are not logged. See the errors file.");
    this.queued++;
    return new Promise((resolve) => {
      const unlessStopped = (): void => void (this.course.signal.aborted || resolve());
      this.writing = this.writing
        .then(() => this.store(station.stage.id, batch, failure))
        .then(
          // NATS forgets a record at once, where a checkpoint counts only if the task stores its errors file.
          ({ kept }) => void Promise.resolve(holdsUnacknowledged ? kept : undefined).then(unlessStopped),
          (error: unknown) => this.course.fail(error, station.stage.id),
        )
        .finally(() => {
          this.queued--;
          this.course.changed();
        });
    });
  }

  async close(): Promise<void> {
    await this.writing;
    await this.file.close();
  }

  private async store(stage: string, batch: Batch, failure: RecordFailure): ReturnType<ErrorFile["append"]> {
    const { origin, now, pipelineWatch } = this.abilities;
    const error = cut(pipelineWatch?.maskError(failure.error) ?? failure.error, MAX_ERROR_LENGTH);
    const place = { podName: hostname(), flowId: `${origin.namespace}.${origin.flowId}`, functionId: stage };
    const given = batch.size === 1 ? failure.payload : undefined;
    const rows = await batch.rows();
    let last = {};
    for (let at = 0; at < rows.length; at += RECORDS_AT_ONCE) {
      const timestamp = new Date(now()).toISOString();
      const records = rows
        .slice(at, at + RECORDS_AT_ONCE)
        .map((row): ErrorRecord => ({ error, payload: given ?? exactJson(row), ...place, timestamp }));
      this.count += records.length;
      last = await this.file.append(records.map((record) => `${JSON.stringify(record)}\n`).join(""));
      await this.sideStreams.get(stage)?.publish(records);
    }
    return last;
  }
}
