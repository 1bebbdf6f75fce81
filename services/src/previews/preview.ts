import { JsonError, type Limits, type OpenFile, parseJson, TaskFailure } from "@millrace/core";
import { encodingOf } from "@millrace/plugins";
import { csvTable, ionTable, jsonLinesTable, type Start, type Table } from "./tables.ts";

export const TEXT_BYTES = 512 * 1024;
/** Part of an image is of no use, so a larger one is not shown. */
export const IMAGE_BYTES = 5 * 1024 * 1024;

/** By their first bytes in hexadecimal, whatever the file is called. SVG can hold scripts, and is shown as text. */
const IMAGE_TYPES = [
  [/^89504e470d0a1a0a/, "image/png"],
  [/^ffd8ff/, "image/jpeg"],
  [/^474946383[79]61/, "image/gif"],
  [/^52494646.{8}57454250/, "image/webp"],
  [/^.{8}6674797061766966/, "image/avif"],
] as const;

export const PREVIEW_KINDS = ["TABLE", "JSON", "TEXT", "IMAGE", "NONE"] as const;

export interface Preview extends Partial<Table> {
  readonly kind: (typeof PREVIEW_KINDS)[number];
  readonly cut: boolean;
  /** The text that was read, or an image as a `data:` address. */
  readonly content?: string;
  readonly encoding?: string;
}

/** Reads only the start of the file, so a large one costs no more than a small one. */
export async function previewOf({ name, size, body }: OpenFile, limits: Limits): Promise<Preview> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    if ((length += chunk.length) < TEXT_BYTES) continue;
    if (size > IMAGE_BYTES || !imageType(Buffer.concat(chunks, 16))) break;
  }
  const bytes = Buffer.concat(chunks);
  const type = imageType(bytes);
  if (!type) return textPreview(name, bytes.subarray(0, TEXT_BYTES), size > TEXT_BYTES, limits);
  return size > IMAGE_BYTES
    ? {
        kind: "NONE",
        cut: false,
        note: `The image is larger than the ${IMAGE_BYTES / 2 ** 20} MiB that a preview shows.`,
      }
    : { kind: "IMAGE", cut: false, content: `data:${type};base64,${bytes.toString("base64")}` };
}

function imageType(bytes: Buffer): string | undefined {
  const start = bytes.toString("hex", 0, 16);
  return IMAGE_TYPES.find(([signature]) => signature.test(start))?.[1];
}

async function textPreview(name: string, bytes: Buffer, cut: boolean, limits: Limits): Promise<Preview> {
  let encoding: string;
  try {
    encoding = encodingOf(bytes);
  } catch (error) {
    if (!(error instanceof TaskFailure)) throw error;
    return { kind: "NONE", cut: false, note: "It is neither an image nor text in UTF-8, UTF-16 or Windows-1252." };
  }
  // As a stream, so that a character which the cut has split is left out.
  const text = new TextDecoder(encoding).decode(bytes, { stream: true });
  const plain = { kind: "TEXT", cut, content: text, encoding } as const;
  const extension = /\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? "";
  try {
    return { ...plain, ...(text.trim() !== "" && (await structureOf(extension, { text, cut }, limits))) };
  } catch (error) {
    if (!(error instanceof TaskFailure)) throw error;
    return {
      ...plain,
      note: `It is shown as text, because it can't be read as ${extension.toUpperCase()}: ${error.message}`,
    };
  }
}

async function structureOf(extension: string, start: Start, limits: Limits): Promise<Partial<Preview>> {
  const table = (found: Table): Partial<Preview> => ({ kind: "TABLE", ...found });
  if (extension === "csv") return table(await csvTable(start));
  if (extension === "tsv") return table(await csvTable(start, "\t"));
  if (extension === "ion") return table(ionTable(start, limits));
  if (extension === "jsonl" || extension === "ndjson") return table(jsonLinesTable(start));
  if (extension === "json") return firstThatFits([() => document(start), () => table(jsonLinesTable(start))]);
  // Tasks store files with no telling name, and those are mostly JSON or Ion.
  if (!["", "tmp", "upl"].includes(extension) || !/^\s*[[{]/.test(start.text)) return {};
  return firstThatFits([() => document(start), () => table(ionTable(start, limits)), () => ({})]);
}

function document({ text, cut }: Start): Partial<Preview> {
  if (cut) throw new TaskFailure("it is longer than a preview");
  try {
    parseJson(text);
    return { kind: "JSON" };
  } catch (error) {
    throw error instanceof JsonError ? new TaskFailure(error.message) : error;
  }
}

/** If none does, the first one's failure is the one that counts. */
function firstThatFits(readings: readonly (() => Partial<Preview>)[]): Partial<Preview> {
  const failures: TaskFailure[] = [];
  for (const read of readings) {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof TaskFailure)) throw error;
      failures.push(error);
    }
  }
  throw new TaskFailure(failures[0]?.message ?? "");
}
