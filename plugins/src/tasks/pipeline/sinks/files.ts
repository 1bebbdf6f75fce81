import { PassThrough } from "node:stream";
import { TaskFailure } from "@millrace/core";
import { encoded } from "../../serdes/writing.ts";
import { reasonOf } from "../runtime/course.ts";
import type { Lane, StageContext } from "../stage.ts";
import { limitsOf, type Load, LONGEST_WAIT, type Target } from "./bulk.ts";
import { type Format, formatOf } from "./formats.ts";
import type { FileSinkProperties } from "./properties.ts";

/** In milliseconds. */
const STREAM_WAIT = 10_000;
const HELD_LENGTH = 16 * 1024 * 1024;

export interface Shelf {
  /** In characters. */
  readonly maxLength: number;
  /** Gives the address, once the file is safe. It keeps nothing if the body throws. */
  save(body: AsyncIterable<Uint8Array>, format: Format): Promise<string>;
}

/** Writes records to files as they come, so that a file may be far larger than the worker's memory. */
export async function fileTarget(stage: FileSinkProperties, context: StageContext, shelf: Shelf): Promise<Target> {
  const { log } = context.abilities;
  const format = formatOf(stage, log);
  const encoding = stage.meta?.encoding;
  // This refuses an encoding that can't be written, before any record is read.
  await encoded([], encoding).next();
  const length = context.holdsUnacknowledged ? HELD_LENGTH : shelf.maxLength;
  const wait = context.mode === "stream" ? STREAM_WAIT : LONGEST_WAIT;

  function begin(lane: Lane): Load {
    const body = new PassThrough({ objectMode: true, highWaterMark: 1 }).on("error", () => undefined);
    body.write(format.header());
    let records = 0;
    const saved = shelf.save(encoded(body, encoding), format).then(
      (address) => {
        // A task that is killed has no outputs, so the log is what tells where its records are.
        log("INFO", `Stored ${records === 1 ? "1 record" : `${records} records`} in ${address}`);
        lane.confirm();
      },
      (cause: unknown) => lane.abort(new TaskFailure(reasonOf(cause), { cause })),
    );
    return {
      async add(part, texts) {
        records += texts.length;
        lane.release([part]);
        // Not a race with `saved`, which would keep something of each write until the file ends.
        await new Promise((written) => body.write(texts.join(""), written));
      },
      finish() {
        body.end();
        return saved;
      },
      discard() {
        body.destroy(new Error("the sink stopped"));
        return saved;
      },
    };
  }

  return { limits: limitsOf(stage.meta, { records: Infinity, length, wait }, log), printer: format.printer, begin };
}
