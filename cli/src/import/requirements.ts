import { readFile } from "node:fs/promises";
import { decodeText, EncodingError } from "@millrace/core";

export interface Requirements {
  readonly packages: readonly string[];
  /** Of pip's options only the names are given, since an index's address may hold a password. */
  readonly options: readonly string[];
}

/** The lines of a file that has `#` comments, without those. */
export async function readLines(path: string): Promise<string[]> {
  const lines = textOf(await readFile(path)).split("\n");
  return lines.map((line) => line.replace(/(^|\s)#.*/s, "").trim()).filter(Boolean);
}

/** Reads a requirements.txt. */
export async function readRequirements(path: string): Promise<Requirements> {
  const lines = (await readLines(path)).join("\n").replaceAll("\\\n", " ").split("\n");
  return {
    packages: lines.map((line) => line.replace(/(^|\s+)-.*/s, "")).filter(Boolean),
    options: [...new Set(lines.flatMap((line) => line.match(/(?<=^|\s)(?:--[a-z-]+|-[a-z])/g) ?? []))],
  };
}

/** PowerShell writes the output of `pip freeze` as UTF-16, and a comment may be in any code page. */
function textOf(bytes: Buffer): string {
  try {
    return decodeText(bytes);
  } catch (error) {
    if (error instanceof EncodingError) return bytes.toString("latin1");
    throw error;
  }
}
