import { spawn } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { defineTask, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { boundedBy } from "../../../files/bounded.ts";
import { openSpool } from "../../../files/spool.ts";
import { shippedPath } from "../../../shipped-files.ts";
import { source } from "../../storage/properties.ts";
import { bytesAt } from "../reading.ts";
import { converted, countRecords } from "../writing.ts";

const [HEAP_MEGABYTES, MAX_MESSAGE_LENGTH, BAD_FILE] = [512, 500, 2];

export const parquetToIon = defineTask({
  type: "serdes.parquet.ParquetToIon",
  summary: "Turn a Parquet file into Ion rows.",
  properties: z.strictObject({ from: source }),
  outputs: converted,
  examples: [{ title: "Read an export", properties: { from: "{{ inputs.file }}" } }],

  async run({ from }, abilities) {
    // A Parquet file's index is at its end, so it is put on disk first.
    const spool = await openSpool();
    let size = 0;
    async function* counted(): AsyncGenerator<Uint8Array> {
      for await (const chunk of decoded(spool.pathOf("file"), abilities.signal)) {
        for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) size++;
        yield chunk;
      }
    }
    try {
      await writeFile(spool.pathOf("file"), bytesAt(from, abilities));
      const { uri } = await abilities.files.save("rows.ion", boundedBy(abilities)(counted()));
      return { uri, size: countRecords(size, abilities) };
    } finally {
      await spool.remove();
    }
  },
});

/** The program runs none of the user's code and opens only this file, so it needs no sandbox. */
async function* decoded(path: string, signal: AbortSignal): AsyncGenerator<Buffer> {
  const argv = [`--max-old-space-size=${HEAP_MEGABYTES}`, shippedPath("parquet/read.js"), path];
  const child = spawn(process.execPath, argv, {
    env: {},
    stdio: ["ignore", "pipe", "pipe"],
    signal,
    killSignal: "SIGKILL",
  });
  let said = "";
  child.stderr.on("data", (text) => (said = (said + String(text)).slice(0, MAX_MESSAGE_LENGTH)));
  const ended = new Promise<number | null | Error>((resolve) => child.on("error", resolve).on("close", resolve));
  try {
    yield* child.stdout as AsyncIterable<Buffer>;
    const end = await ended;
    signal.throwIfAborted();
    if (end instanceof Error) throw end;
    if (end === 0) return;
    if (end !== BAD_FILE && end !== null) throw new Error(`the Parquet decoder failed: ${said}`);
    const why = end === null ? `it is damaged, or its pages need more than ${HEAP_MEGABYTES} MB of memory` : said;
    throw new TaskFailure(`the file can't be read as Parquet: ${why}`);
  } finally {
    child.kill("SIGKILL");
  }
}
