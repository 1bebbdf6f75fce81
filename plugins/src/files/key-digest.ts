import { createHash } from "node:crypto";

const DIGEST_BYTES = 16;

/** The same size for any key, and no tie to the line that it was cut from. */
export function digestOf(key: string): string {
  return createHash("sha256").update(key, "utf16le").digest().toString("latin1", 0, DIGEST_BYTES);
}
