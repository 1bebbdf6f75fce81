import { setImmediate } from "node:timers/promises";

const BLOCK_UNIT = 100_000;
/** More than the largest block takes. The decoder can't wait for input in the middle of one. */
const READ_AHEAD = 2 * 1024 * 1024;
const CHUNK_BYTES = 64 * 1024;

/** Goes block by block, because the library's own stream unpacks all that it has been given at once. */
export async function* unpackBzip2(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { default: bzip2 } = await import("unbzip2-stream/lib/bzip2.js");
  const { default: bitIterator } = await import("unbzip2-stream/lib/bit_iterator.js");
  const waiting: Uint8Array[] = [];
  let bits: ReturnType<typeof bitIterator> | undefined;
  let [received, checksum] = [0, 0];
  let work: Int32Array | undefined;

  function next(): Uint8Array {
    const chunk = waiting.shift();
    if (!chunk) throw new Error("unexpected end of file");
    return chunk;
  }

  function readBlock(): Uint8Array[] {
    bits ??= bitIterator(next);
    work ??= new Int32Array(BLOCK_UNIT * bzip2.header(bits));
    const full: Uint8Array[] = [];
    let [chunk, length] = [new Uint8Array(CHUNK_BYTES), 0];
    const write = (byte: number): void => {
      chunk[length++] = byte;
      if (length < CHUNK_BYTES) return;
      full.push(chunk);
      [chunk, length] = [new Uint8Array(CHUNK_BYTES), 0];
    };
    const sum = bzip2.decompress(bits, write, work, work.length, checksum);
    checksum = sum ?? 0;
    // Another stream may follow, as pbzip2 writes them.
    if (sum === null) work = undefined;
    return [...full, chunk.subarray(0, length)];
  }

  const unread = (): number => received - (bits?.bytesRead ?? 0);
  for await (const chunk of source) {
    if (chunk.length > 0) waiting.push(chunk);
    received += chunk.length;
    while (unread() > READ_AHEAD) yield* await setImmediate().then(readBlock);
  }
  do yield* await setImmediate().then(readBlock);
  while (work || unread() > 0);
}
