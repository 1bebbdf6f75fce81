/** Four bytes can stand for 128 KiB, so this bounds what one step unpacks to 16 MiB. */
const STEP_BYTES = 512;
/** The most that `zstd` itself takes without being told to. */
const MAX_WINDOW_BYTES = 128 * 1024 * 1024;

export async function* unpackZstd(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { Decompress } = await import("fzstd");
  const blocks: Uint8Array[] = [];
  const decoder = new Decompress((block) => {
    // The library has no setting for this. Its window takes no memory until this first block has been reported.
    const { s: frame } = decoder as unknown as { s?: { e?: number } };
    if ((frame?.e ?? 0) > MAX_WINDOW_BYTES) throw new Error("it needs a window of more than 128 MiB");
    blocks.push(block);
  });
  let isEmpty = true;
  for await (const chunk of source) {
    for (let at = 0; at < chunk.length; at += STEP_BYTES) {
      isEmpty = false;
      decoder.push(chunk.subarray(at, at + STEP_BYTES));
      yield* blocks.splice(0);
    }
  }
  if (isEmpty) throw new Error("unexpected end of file");
  decoder.push(new Uint8Array(), true);
  yield* blocks;
}
