import type { Transform } from "node:stream";
import { createGunzip, createGzip } from "node:zlib";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { Abilities } from "@millrace/core";
import { type Bytes, through } from "../../files/byte-streams.ts";
import { entriesOf, unpackEntries } from "../../files/folder.ts";
import { untilAborted } from "../../files/staging.ts";
import { type ArchiveEntry, readTar, writeTar } from "../../files/tar.ts";
import { removeFolder } from "../../runners/remove-folder.ts";
import { digestOf, FOLDER_MARK, listingOf, relocated } from "./relocation.ts";

export interface CacheRule {
  readonly patterns: readonly string[];
  /** In milliseconds. */
  readonly ttl?: number;
}

/** The first entry of the archive, whose target is the digest of the rest. */
const DIGEST_ENTRY = ".millrace-cache-digest";

/** Each chunk is a trip to another thread, and zlib's own are small. */
const CHUNK_BYTES = 1024 * 1024;

/** The files that a WorkingDirectory keeps between executions. Whatever goes wrong with them costs time and no more. */
export class FolderCache {
  private readonly key: string;
  private restored?: { readonly listing: string; readonly digest: string };

  constructor(
    private readonly root: string,
    private readonly rule: CacheRule,
    private readonly abilities: Abilities,
  ) {
    const { taskId, value } = abilities.origin;
    this.key = JSON.stringify(["WorkingDirectory", taskId, value, rule.patterns]);
  }

  /** Call it while the folder is empty. */
  async restore(): Promise<void> {
    const { caches, log, now } = this.abilities;
    try {
      const saved = await caches.open("flow", this.key);
      if (!saved) return log("INFO", "There is no cache yet.");
      if (now() - saved.savedAt >= (this.rule.ttl ?? Infinity)) {
        await caches.delete("flow", this.key);
        return log("INFO", "The cache has expired.");
      }
      const entries = readTar(this.through(saved.body, () => createGunzip({ chunkSize: CHUNK_BYTES })));
      const { value: first } = (await entries.next()) as IteratorResult<ArchiveEntry, undefined>;
      const digest = first?.kind === "symlink" && first.path === DIGEST_ENTRY ? first.target : "";
      await unpackEntries(this.root, relocated(entries, FOLDER_MARK, this.root));
      this.restored = { digest, listing: await listingOf(entriesOf(this.root, this.rule.patterns)) };
      log("INFO", "The cache was restored.");
    } catch (error) {
      this.warn("restored", error);
      // Half a venv is worse than none.
      for (const name of await readdir(this.root)) await removeFolder(join(this.root, name));
    }
  }

  /** Saving starts the `ttl` anew, so files that were only written again as they were do not count as changed. */
  async save(): Promise<void> {
    const { caches, log } = this.abilities;
    const entries = (): AsyncIterable<ArchiveEntry> => entriesOf(this.root, this.rule.patterns);
    const portable = (): AsyncIterable<ArchiveEntry> => relocated(entries(), this.root, FOLDER_MARK);
    try {
      if (this.restored && this.restored.listing === (await listingOf(entries()))) return;
      const digest = await digestOf(portable());
      if (digest === undefined) return log("INFO", "No file matches the patterns of the cache.");
      if (digest === this.restored?.digest) return;
      const all = async function* (): AsyncGenerator<ArchiveEntry> {
        yield { kind: "symlink", path: DIGEST_ENTRY, target: digest };
        yield* portable();
      };
      await caches.save(
        "flow",
        this.key,
        this.through(writeTar(all()), () => createGzip({ level: 1, chunkSize: CHUNK_BYTES })),
      );
      log("INFO", "The cache was saved.");
    } catch (error) {
      this.warn("saved", error);
    }
  }

  /** Gzip's checksum is what shows a damaged file: a tar has none for what its files hold. */
  private through(source: Bytes, create: () => Transform): Bytes {
    return through(untilAborted(source, this.abilities.signal), create);
  }

  private warn(done: string, error: unknown): void {
    this.abilities.signal.throwIfAborted();
    this.abilities.log(
      "WARN",
      `The cache could not be ${done}: ${error instanceof Error ? error.message : String(error)}`,
    );
  }
}
