import { randomUUID } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { TaskFailure } from "@millrace/core";
import { reasonOf } from "../runtime/course.ts";

/** The worker's fault, which no further delivery would mend. */
export class DiskFailure extends TaskFailure {}

const CHUNK_BYTES = 2 ** 20;

/** Reads back what was written. */
export type Stored = () => Promise<Buffer>;

/** Bytes that wait on the worker's disk. The file has no name, so not even a killed worker leaves it behind. */
export class Spool {
  private file?: Promise<FileHandle>;
  private end = 0;

  async write(bytes: Uint8Array): Promise<Stored> {
    const [start, length] = [this.end, bytes.length];
    this.end += length;
    try {
      const file = await (this.file ??= nameless());
      for (let at = 0; at < length;) at += (await file.write(bytes, at, length - at, start + at)).bytesWritten;
      return reader(file, start, length);
    } catch (error) {
      throw new DiskFailure(`records can't be kept in the worker's folder ${tmpdir()}: ${reasonOf(error)}`);
    }
  }

  /** All that was written. */
  async *read(): AsyncGenerator<Buffer> {
    for (let at = 0; this.file && at < this.end; at += CHUNK_BYTES)
      yield await reader(await this.file, at, Math.min(CHUNK_BYTES, this.end - at))();
  }

  /** What was written may no longer be read, and its room is used again. */
  clear(): void {
    this.end = 0;
  }

  async close(): Promise<void> {
    await (await this.file?.catch(() => undefined))?.close();
  }
}

async function nameless(): Promise<FileHandle> {
  const path = join(tmpdir(), `millrace-spool-${randomUUID()}`);
  const file = await open(path, "wx+", 0o600);
  await unlink(path);
  return file;
}

// It stands apart so that the bytes are not in its scope.
function reader(file: FileHandle, start: number, length: number): Stored {
  return async () => {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, start);
    if (bytesRead < length) throw new DiskFailure("records that were kept on the worker's disk can't be read back");
    return buffer;
  };
}
