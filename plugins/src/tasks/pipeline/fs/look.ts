import { TaskFailure } from "@millrace/core";
import { unlessAborted } from "../../../http/unless-aborted.ts";
import { batchOf, batchOfColumns } from "../batch.ts";
import type { Value } from "../columns/value.ts";
import type { Reading, SourceContext } from "../stage.ts";
import type { Ledger } from "./ledger.ts";
import { listedRow } from "./listing.ts";
import type { FsSource } from "./properties.ts";
import { readFile } from "./read-file.ts";
import type { Column } from "./schema.ts";
import type { SourceFile, Topic } from "./topic.ts";
import { transposed } from "./typed-rows.ts";

const LISTED_IN_BATCH = 1000;
/** The whole checkpoint is written each time, so a long look in stream mode does not write it after every file. */
const SAVE_EVERY_MS = 10_000;

export interface Source {
  readonly stage: FsSource;
  readonly context: SourceContext;
  readonly topics: readonly Topic[];
  readonly columns?: readonly Column[];
  readonly ledger?: Ledger;
}

/** One pass over the topics, which reads what the ledger does not have. */
export class Look {
  private readonly listed: Value[][] = [];
  private count = 0;
  private savedAt: number;

  constructor(private readonly source: Source) {
    this.savedAt = source.context.abilities.now();
  }

  async *read(): AsyncGenerator<Reading> {
    const { stage, context, topics, columns, ledger } = this.source;
    const { now, signal, log } = context.abilities;
    for (const topic of topics) {
      for await (const file of ledger?.unread(topic, this.filesOf(topic)) ?? this.filesOf(topic)) {
        // The ledger now has the files before this one.
        if (context.mode === "stream" && now() - this.savedAt >= SAVE_EVERY_MS) yield await this.progress();
        this.count++;
        if (stage.format !== "list") for await (const batch of readFile(file, stage, columns, context)) yield { batch };
        else if (this.listed.push(listedRow(file, columns ?? [])) === LISTED_IN_BATCH) yield this.takeListed();
      }
    }
    if (ledger && (this.count > 0 || context.mode === "batch")) log("INFO", `New or changed files: ${this.count}.`);
    if (this.count === 0) return ledger?.forgetLook();

    const { batch, done } = await this.progress();
    if (context.mode === "batch") {
      yield { batch, done };
      return;
    }
    let release: (() => void) | undefined;
    const saved = new Promise<void>((resolve) => (release = resolve));
    yield { batch, done: () => Promise.resolve(done?.()).then(release) };
    await unlessAborted(saved, signal);
    await ledger?.turn();
  }

  private async *filesOf(topic: Topic): AsyncGenerator<SourceFile> {
    const { stage, context } = this.source;
    let isEmpty = true;
    for await (const file of topic.list()) {
      context.abilities.signal.throwIfAborted();
      isEmpty = false;
      // Spark and file managers leave marks and checksums beside the data.
      const isLitter = !file.isNamed && (file.size === 0 || /(^|\/)\.[^/]*$/.test(file.key));
      if (stage.format === "list" || !isLitter) yield file;
    }
    if (!isEmpty || context.mode === "stream") return;
    if (topic.mayBeEmpty) return context.abilities.log("WARN", `${topic.address} has no files.`);
    throw new TaskFailure(`there is no file or folder ${topic.address}. End a folder that may be empty with a slash`);
  }

  private takeListed(): Reading {
    const rows = this.listed.splice(0);
    return { batch: rows.length === 0 ? batchOf([]) : batchOfColumns(transposed(rows, this.source.columns ?? [])) };
  }

  /** Moves the checkpoint to here, once all before it is acknowledged. */
  private async progress(): Promise<Reading> {
    const { stage, context, ledger } = this.source;
    this.savedAt = context.abilities.now();
    const content = stage.meta.checkpoint ? await ledger?.snapshot() : undefined;
    const summary = `${this.count} new or changed ${this.count === 1 ? "file" : "files"} read`;
    return { ...this.takeListed(), done: content && (() => context.checkpoint.set(content(), summary)) };
  }
}
