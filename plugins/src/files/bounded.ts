import { type Abilities, TaskFailure } from "@millrace/core";
import type { Bytes } from "./byte-streams.ts";

/** Counts all that passes through the function that it gives. A small archive can hold far more than any disk. */
export function boundedBy({ unpackLimit, signal }: Abilities): (source: Bytes) => Bytes {
  let bytes = 0;
  return async function* (source) {
    for await (const chunk of source) {
      signal.throwIfAborted();
      if ((bytes += chunk.length) > unpackLimit.bytes)
        throw new TaskFailure(`the file is too large once unpacked: ${unpackLimit.description}`);
      yield chunk;
    }
  };
}
