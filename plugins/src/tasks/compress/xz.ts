/** The last two bytes of every stream. */
const FOOTER_END = "YZ";

/** A file may be several streams with zeros between them, and the library reads only one. */
export async function* unpackXz(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { XzReadableStream } = (await import("xz-decompress")).default;
  const pieces = cutAtFooters(source);
  try {
    let first = (await pieces.next()).value;
    do {
      const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
        const piece = first ?? (await pieces.next()).value;
        first = undefined;
        if (piece) controller.enqueue(piece);
        else controller.close();
      };
      yield* new XzReadableStream(new ReadableStream({ pull }, { highWaterMark: 0 })) as AsyncIterable<Uint8Array>;
      first = await afterPadding(pieces);
    } while (first);
  } finally {
    await pieces.return(undefined);
  }
}

/** So that the decoder is given nothing past the end of its stream. */
async function* cutAtFooters(source: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer, undefined> {
  for await (const chunk of source) {
    for (let rest = Buffer.from(chunk); rest.length > 0;) {
      // The two bytes may be in two chunks.
      const at = rest.indexOf(FOOTER_END);
      const end = rest[0] === FOOTER_END.charCodeAt(1) ? 1 : at < 0 ? rest.length : at + FOOTER_END.length;
      yield rest.subarray(0, end);
      rest = rest.subarray(end);
    }
  }
}

async function afterPadding(pieces: AsyncGenerator<Buffer, undefined>): Promise<Buffer | undefined> {
  for (let piece; (piece = (await pieces.next()).value);) {
    const start = piece.findIndex((byte) => byte !== 0);
    if (start >= 0) return piece.subarray(start);
  }
  return undefined;
}
