import type { Checkpoints, NextCheckpoint } from "@millrace/core";
import type { SourceContext } from "../stage.ts";

/** A source's checkpoint in batch mode. Only the last one matters, so it is staged once, by `commit`. */
export function stagedCheckpoint(
  checkpoints: Checkpoints,
  name: string,
): SourceContext["checkpoint"] & { commit(): Promise<void> } {
  let last: NextCheckpoint | undefined;
  return {
    get: async () => (await checkpoints.get(name))?.file,
    set(file, summary) {
      last = { value: "", summary, file };
      return Promise.resolve();
    },
    async commit() {
      if (last) await checkpoints.stage(name, last);
    },
  };
}
