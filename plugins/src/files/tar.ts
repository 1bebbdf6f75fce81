import { PassThrough } from "node:stream";
import { TaskFailure } from "@millrace/core";
import type { ReadEntry } from "tar";

const BLOCK = 512;
/** A few bytes can describe many empty entries, so the parser is never given much at once. */
const FEED_BYTES = 65_536;

/** One member of an archive. The body of a file must be read before the next entry is asked for, or not at all. */
export type ArchiveEntry = { readonly path: string; readonly mode?: number; readonly modified?: Date } & (
  | { readonly kind: "file"; readonly size: number; readonly body: AsyncIterable<Uint8Array> }
  | { readonly kind: "symlink" | "hardlink"; readonly target: string }
  | { readonly kind: "directory" | "pipe" | "special" }
);

const TYPES = {
  file: "File",
  directory: "Directory",
  symlink: "SymbolicLink",
  hardlink: "Link",
  pipe: "FIFO",
} as const;

export async function* writeTar(entries: AsyncIterable<ArchiveEntry>): AsyncGenerator<Uint8Array> {
  const { Header, Pax } = await import("tar");
  for await (const entry of entries) {
    if (entry.kind === "special") continue;
    const size = entry.kind === "file" ? entry.size : 0;
    const fields = { path: entry.path, size, ...("target" in entry && { linkpath: entry.target }) };
    const mode = entry.mode ?? (entry.kind === "directory" ? 0o755 : 0o644);
    const mtime = entry.modified ?? new Date();
    const header = new Header({ ...fields, type: TYPES[entry.kind], mode, mtime, uid: 0, gid: 0 });
    const block = Buffer.alloc(BLOCK);
    if (header.encode(block)) yield new Pax(fields).encode();
    yield block;
    if (entry.kind !== "file") continue;

    let written = 0;
    for await (const chunk of entry.body) {
      written += chunk.length;
      if (written > size) break;
      yield chunk;
    }
    if (written !== size) throw new TaskFailure(`"${entry.path}" changed while it was being packed`);
    if (size % BLOCK > 0) yield Buffer.alloc(BLOCK - (size % BLOCK));
  }
  yield Buffer.alloc(2 * BLOCK);
}

/** Reads an uncompressed tar, no faster than its entries are used. */
export async function* readTar(source: AsyncIterable<Uint8Array>): AsyncGenerator<ArchiveEntry> {
  const { Parser } = await import("tar");
  const parser = new Parser({ strict: true, brotli: false, zstd: false });
  const chunks = plain(source);
  const waiting: { header: ReadEntry; body: PassThrough }[] = [];
  const state: { ended: boolean; closed: boolean; error?: Error } = { ended: false, closed: false };
  parser.on("error", (error: Error) => (state.error ??= error));
  parser.on("eof", () => (state.closed = true));
  parser.on("entry", (header: ReadEntry) => {
    const body = new PassThrough({ objectMode: true });
    waiting.push({ header, body });
    header.on("data", (chunk) => body.write(chunk));
  });

  const feed = async (): Promise<boolean> => {
    if (state.ended) return false;
    const next = await chunks.next();
    state.ended = next.done === true;
    // What follows the closing blocks is padding. It is still read, since a checksum may come after it.
    if (!next.done && !state.closed) parser.write(next.value);
    if (next.done && !state.closed) parser.end();
    if (state.error) throw damaged(state.error.message);
    return !state.ended;
  };

  try {
    while (waiting.length > 0 || (await feed())) {
      const next = waiting.shift();
      if (!next) continue;
      let left = next.header.size;
      const read = async function* (): AsyncGenerator<Uint8Array> {
        while (left > 0) {
          const chunk = next.body.read() as Buffer | null;
          if (chunk) {
            const part = chunk.subarray(0, left);
            left -= part.length;
            yield part;
          } else if (!(await feed())) throw damaged(`"${next.header.path}" is cut short`);
        }
      };
      yield toEntry(next.header, read());
      for (const rest = read(); !(await rest.next()).done;);
    }
  } finally {
    await chunks.return(undefined);
  }
}

/** The parser would inflate gzip by itself, without any bound, so that is kept from it. */
async function* plain(source: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  const start: number[] = [];
  for await (const chunk of source) {
    if (start.length < 2) start.push(...chunk.subarray(0, 2));
    if (start[0] === 0x1f && start[1] === 0x8b) throw damaged("it is compressed with GZIP");
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    for (let at = 0; at < bytes.length; at += FEED_BYTES) yield bytes.subarray(at, at + FEED_BYTES);
  }
}

function toEntry(header: ReadEntry, body: AsyncIterable<Uint8Array>): ArchiveEntry {
  const common = { path: header.path, mode: header.mode, modified: header.mtime };
  switch (header.type) {
    case "File":
    case "OldFile":
    case "ContiguousFile":
      return { ...common, kind: "file", size: header.size, body };
    case "Directory":
      return { ...common, kind: "directory" };
    case "SymbolicLink":
      return { ...common, kind: "symlink", target: header.linkpath ?? "" };
    case "Link":
      return { ...common, kind: "hardlink", target: header.linkpath ?? "" };
    default:
      return { ...common, kind: "special" };
  }
}

function damaged(why: string): TaskFailure {
  return new TaskFailure(`the file can't be read as a TAR archive: ${why}`);
}
