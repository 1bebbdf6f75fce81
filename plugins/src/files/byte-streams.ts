import { type Duplex, pipeline, Readable } from "node:stream";

export type Bytes = AsyncIterable<Uint8Array>;

/** Nothing is read until the result is, and a failure of either side reaches whoever reads it. */
export async function* through(source: Bytes, create: () => Duplex): AsyncGenerator<Uint8Array> {
  yield* pipeline(Readable.from(source, { objectMode: false }), create(), () => undefined) as Bytes;
}

/** All of it, in memory. Past `maxBytes` it stops reading, and throws what `tooLarge` gives. */
export async function readWhole(source: Bytes, maxBytes: number, tooLarge: () => Error): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of source) {
    if ((size += chunk.length) > maxBytes) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
