import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { appendFile, rename, writeFile } from "node:fs/promises";
import { compareKeys, type SourceFile, type Topic } from "./topic.ts";

type Entry = readonly [topic: string, key: string, version: string];

const BUFFERED = 64 * 1024;

/**
 * Which version of each file has been read. No time is compared, since an object can appear with an older one.
 * It is on disk, a line for each file and each topic's lines in the order of its listing, so that the two can be
 * compared while neither is held in memory. A listing that is out of order causes a second reading, and never a loss.
 */
export class Ledger {
  /** The files that this look has passed, in `passed` and then in `buffer`. */
  private bytes = 0;
  private buffer = "";
  private finished: readonly string[] = [];
  private last?: Entry;

  private constructor(private readonly paths: { known: string; passed: string; next: string }) {}

  static async open(pathOf: (name: string) => string, kept?: AsyncIterable<Uint8Array>): Promise<Ledger> {
    const paths = { known: pathOf("known"), passed: pathOf("passed"), next: pathOf("next") };
    await writeFile(paths.known, kept ?? "");
    await writeFile(paths.passed, "");
    return new Ledger(paths);
  }

  /** Those of a topic's files that are new or changed. Each counts as read once the next is asked for. */
  async *unread({ identity }: Topic, files: AsyncIterable<SourceFile>): AsyncGenerator<SourceFile> {
    const topic = digest(identity);
    const known = this.known(([other]) => other === topic);
    try {
      let { value: entry } = await known.next();
      for await (const file of files) {
        while (entry && compareKeys(entry[1], file.key) < 0) entry = (await known.next()).value;
        const version = digest(file.version);
        if (entry?.[1] !== file.key || entry[2] !== version) yield file;
        this.buffer += lineOf((this.last = [topic, file.key, version]));
        if (this.buffer.length > BUFFERED) await this.flush();
      }
      this.finished = [...this.finished, topic];
    } finally {
      await known.return(undefined);
    }
  }

  /** The whole ledger as it is now. It can be read until `turn` is called. */
  async snapshot(): Promise<() => AsyncIterable<Uint8Array>> {
    await this.flush();
    const { bytes, finished, last, paths } = this;
    const isAhead = ([topic, key]: Entry): boolean =>
      !finished.includes(topic) && (topic !== last?.[0] || compareKeys(key, last[1]) > 0);
    const ahead = (): AsyncIterable<Entry> => this.known(isAhead);
    return async function* () {
      if (bytes > 0) yield* createReadStream(paths.passed, { end: bytes - 1 }) as AsyncIterable<Buffer>;
      let text = "";
      for await (const entry of ahead()) {
        if ((text += lineOf(entry)).length < BUFFERED) continue;
        yield Buffer.from(text);
        text = "";
      }
      if (text !== "") yield Buffer.from(text);
    };
  }

  /** Makes ready for the next look. */
  async turn(): Promise<void> {
    await writeFile(this.paths.next, (await this.snapshot())());
    await rename(this.paths.next, this.paths.known);
    await this.forgetLook();
  }

  /** The same, after a look that found nothing to read. */
  async forgetLook(): Promise<void> {
    await writeFile(this.paths.passed, "");
    [this.bytes, this.buffer, this.finished, this.last] = [0, "", [], undefined];
  }

  private async flush(): Promise<void> {
    await appendFile(this.paths.passed, this.buffer);
    [this.bytes, this.buffer] = [this.bytes + Buffer.byteLength(this.buffer), ""];
  }

  private async *known(isWanted: (entry: Entry) => boolean): AsyncGenerator<Entry, undefined> {
    let rest = "";
    for await (const chunk of createReadStream(this.paths.known, "utf8") as AsyncIterable<string>) {
      const lines = (rest + chunk).split("\n");
      rest = lines.pop() ?? "";
      yield* lines.map((line) => JSON.parse(line) as Entry).filter(isWanted);
    }
  }
}

const lineOf = (entry: Entry): string => `${JSON.stringify(entry)}\n`;
const digest = (text: string): string => createHash("sha256").update(text).digest("base64url").slice(0, 16);
