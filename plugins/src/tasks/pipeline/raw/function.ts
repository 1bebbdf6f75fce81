import { printJson, toData } from "@millrace/core";
import { exactJson } from "../../serdes/cell-text.ts";
import { patienceOf } from "../runtime/lanes.ts";
import { openStore } from "../s3/access.ts";
import type { Lane, StageContext } from "../stage.ts";
import { directoryIn, type Downloaded, Downloads } from "./downloads.ts";
import type { Entry, Ledger } from "./ledger.ts";
import { PROTOCOL } from "./messages.ts";
import { type Launch, Program } from "./program.ts";
import type { RawProperties } from "./properties.ts";
import { Schemas } from "./schemas.ts";

/** What all the processes of a stage share. */
export class RawFunction {
  /** Until one process has been ready, one that ends is taken for a mistake in the stage, and not for a crash. */
  hasBeenReady = false;
  private readonly directory?: string;

  private constructor(
    readonly stage: RawProperties,
    readonly context: StageContext,
    readonly program: Program,
    readonly schemas: Schemas,
    readonly downloads: Downloads | undefined,
  ) {
    this.directory = directoryIn(stage.meta);
  }

  static async of(stage: RawProperties, context: StageContext): Promise<RawFunction> {
    const schemas = await Schemas.of(stage, context);
    const program = await Program.of(stage, context.abilities);
    const store = context.config.store?.autoDownload ? await openStore({}, context) : undefined;
    const downloads = store && new Downloads(store, context.abilities.log, Number(program.env.KFLOW_DL_UP_PROGRESS));
    return new RawFunction(stage, context, program, schemas, downloads);
  }

  launch(lane: Lane): Promise<Launch> {
    return this.program.prepare(lane, this.directory);
  }

  /** For an error that is about to be shortened, since a part of a secret can't be masked. */
  mask(error: string): string {
    return this.context.abilities.pipelineWatch?.maskError(error) ?? error;
  }

  opening(lane: Lane): string {
    const { id, meta = new Map() } = this.stage;
    const known = { type: "open", protocol: PROTOCOL, stage: id, instance: lane.index, ...this.schemas.written };
    return `${JSON.stringify(known).slice(0, -1)},"meta":${printJson(toData(meta))}}\n`;
  }

  /** The message for a record, which is entered in the ledger. */
  record(entry: Entry, ledger: Ledger): string {
    return recordLine(ledger.add(entry), entry, {});
  }

  /** The same after the messages that hold its object. */
  async *recordWithObject(entry: Entry, ledger: Ledger, downloads: Downloads): AsyncGenerator<string> {
    const [id, started] = [ledger.add(entry), performance.now()];
    const downloaded = yield* downloads.fetch(entry.value);
    entry.downloading = performance.now() - started;
    yield recordLine(id, entry, downloaded);
  }

  /** Keeps `max.poll.interval.ms` from running out, until the timer is cleared. */
  keepAlive(lane: Lane): NodeJS.Timeout {
    return setInterval(() => lane.touch(), patienceOf(this.stage) / 3).unref();
  }
}

function recordLine(id: number, entry: Entry, downloaded: Downloaded): string {
  const { delivery, value } = entry;
  const known = JSON.stringify({ type: "record", id, attempt: delivery.attempt, ...downloaded });
  const line = `${known.slice(0, -1)},"value":${exactJson(value)}}\n`;
  entry.length = line.length;
  return line;
}
