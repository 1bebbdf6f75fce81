import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import { type DataMap, isDataMap, TaskFailure } from "@millrace/core";
import type { Place, Store } from "../../s3/store.ts";
import type { Cell } from "../../sql/driver.ts";
import { reasonOf } from "../runtime/course.ts";
import type { StageContext } from "../stage.ts";
import { lineOf } from "./messages.ts";

const MAX_NAME_BYTES = 255;

/** What a record's message says of its object. */
export interface Downloaded {
  readonly file?: string;
  readonly downloadError?: string;
}

/** `meta.download.directory`, if it is given. */
export function directoryIn(meta: DataMap | undefined): string | undefined {
  const download = meta?.get("download");
  const given = isDataMap(download) ? download.get("directory") : meta?.get("download.directory");
  if (given === undefined) return undefined;
  const directory = typeof given === "string" ? posix.normalize(given) : "";
  if (/^\/tmp\/[^/]/.test(directory)) return directory;
  throw new TaskFailure("meta.download.directory must be a folder inside /tmp/, such as /tmp/downloads");
}

/** A key is any text, so each of its parts is made a name that leads nowhere else, and keeps its ending. */
export function pathFor(key: string): string {
  const names = key.split("/").filter((name) => name !== "");
  const safe = names.map((name) => {
    const letters = [...name.replace(/^\.\.?$/, "_").replace(/[\0\\]/g, "_")].slice(-MAX_NAME_BYTES);
    while (Buffer.byteLength(letters.join("")) > MAX_NAME_BYTES) letters.shift();
    return letters.join("");
  });
  return `${randomUUID()}/${safe.join("/") || "_"}`;
}

/**
 * Sends objects down the channel, and the process writes the files. So it needs no credentials and no network, and the
 * server writes nothing in a folder where a tenant's code is running.
 */
export class Downloads {
  constructor(
    private readonly store: Store,
    private readonly log: StageContext["abilities"]["log"],
    /** The percentage between two lines in the log. */
    private readonly progressStep: number,
  ) {}

  /** Yields the messages that hold the object. */
  async *fetch(record: Cell): AsyncGenerator<string, Downloaded> {
    const place = placeIn(record);
    if (!place) return { downloadError: 'autoDownload needs records with the text fields "bucket" and "key"' };
    const [path, address] = [pathFor(place.key), `s3a://${place.bucket}/${place.key}`];
    let [read, logged] = [0, 0];
    try {
      const { facts, body } = await this.store.read(place);
      for await (const chunk of body) {
        yield lineOf({ type: "file", path, data: Buffer.from(chunk).toString("base64") });
        const percent = Math.floor((100 * (read += chunk.length)) / (facts.ContentLength ?? Infinity));
        if (this.progressStep >= 1 && percent - logged >= this.progressStep)
          this.log("INFO", `Downloaded ${(logged = percent)}% of ${address}`);
      }
      if (read === 0) yield lineOf({ type: "file", path, data: "" });
      return { file: path };
    } catch (error) {
      return { file: read > 0 ? path : undefined, downloadError: `${address} can't be read: ${reasonOf(error)}` };
    }
  }

  close(): void {
    this.store.close();
  }
}

function placeIn(record: Cell): Place | undefined {
  const fields = new Map(typeof record === "object" && record?.kind === "map" ? record.entries : []);
  const [bucket, key] = [fields.get("bucket"), fields.get("key")];
  return typeof bucket === "string" && typeof key === "string" && bucket && key ? { bucket, key } : undefined;
}
