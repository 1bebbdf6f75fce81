import { createReadStream, writeFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { brotliCompressSync, constants, createBrotliDecompress } from "node:zlib";
import { create, extract } from "tar";

/** These name folders of the machine that wrote them, and a server does not read them. */
const LEFT_OUT = /(postgres\.log|postmaster\.opts)$/;

/** PostgreSQL's databases are nearly alike, which Brotli's widest window sees and gzip's does not. */
export async function packFolder(folder: string, file: URL) {
  const tar = await buffer(create({ cwd: folder, portable: true, filter: (path) => !LEFT_OUT.test(path) }, ["."]));
  const params = { [constants.BROTLI_PARAM_LGWIN]: 24, [constants.BROTLI_PARAM_QUALITY]: 10 };
  writeFileSync(file, brotliCompressSync(tar, { params }));
}

export async function unpackFolder(file: URL, folder: string) {
  await pipeline(createReadStream(file), createBrotliDecompress(), extract({ cwd: folder, preserveOwner: false }));
}
