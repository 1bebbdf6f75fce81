import { setImmediate } from "node:timers/promises";
import {
  constants,
  createBrotliCompress,
  createBrotliDecompress,
  createDeflate,
  createGunzip,
  createGzip,
  createInflate,
} from "node:zlib";
import { TaskFailure } from "@millrace/core";
import { z } from "zod";
import { type Bytes, through } from "../../files/byte-streams.ts";
import { unpackBzip2 } from "./bzip2.ts";
import { unpackXz } from "./xz.ts";
import { unpackZstd } from "./zstd.ts";

/** Brotli's own default is meant for files that are compressed once and served for years. */
const QUICK_BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } };

const CODECS = {
  GZIP: { extension: ".gz", pack: createGzip, unpack: createGunzip },
  DEFLATE: { extension: ".zz", pack: createDeflate, unpack: createInflate },
  BROTLI: { extension: ".br", pack: () => createBrotliCompress(QUICK_BROTLI), unpack: createBrotliDecompress },
};

/** These have no streaming encoder that runs without a native build. */
const DECODERS = {
  BZIP2: { extension: ".bz2", decode: unpackBzip2 },
  XZ: { extension: ".xz", decode: unpackXz },
  ZSTD: { extension: ".zst", decode: unpackZstd },
};

export const compression = z.enum(["GZIP", "DEFLATE", "BROTLI"]);
export const readableCompression = z.enum([...compression.options, "BZIP2", "XZ", "ZSTD"]);
export type Compression = z.output<typeof compression>;
type ReadableCompression = z.output<typeof readableCompression>;

export const algorithm = z.enum(["ZIP", "JAR", "TAR"]).describe("The kind of archive. A JAR is a ZIP.");

export function extensionOf(kind: ReadableCompression | undefined): string {
  return kind ? { ...CODECS, ...DECODERS }[kind].extension : "";
}

export function compressed(source: Bytes, kind: Compression | undefined): Bytes {
  return kind ? through(source, CODECS[kind].pack) : source;
}

export async function* decompressed(source: Bytes, kind: ReadableCompression | undefined): Bytes {
  if (kind === "BZIP2" || kind === "XZ" || kind === "ZSTD") {
    yield* decoded(source, kind);
    return;
  }
  try {
    yield* kind ? through(source, CODECS[kind].unpack) : source;
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    if (!/^(Z_|ERR_(_|BROTLI))/.test(code)) throw error;
    throw new TaskFailure(`the file can't be read as ${kind}: ${message}`);
  }
}

async function* decoded(source: Bytes, kind: keyof typeof DECODERS): Bytes {
  let sourceError: unknown;
  async function* watched(): Bytes {
    try {
      yield* source;
    } catch (error) {
      throw (sourceError = error);
    }
  }
  try {
    for await (const chunk of DECODERS[kind].decode(watched())) {
      // They work on the worker's own thread, so other work must get its turn.
      await setImmediate();
      if (chunk.length > 0) yield chunk;
    }
  } catch (cause) {
    if (cause === sourceError) throw cause;
    throw new TaskFailure(`the file can't be read as ${kind}: ${(cause as Error).message}`, { cause });
  }
}
