import { defineTask } from "@millrace/core";
import { z } from "zod";
import { isStateOfFlow } from "../state/state-key.ts";

export const storagePurgeCurrent = defineTask({
  type: "core.storage.PurgeCurrentExecutionFiles",
  summary: "Delete all the files of this execution.",
  properties: z.strictObject({
    includeChildExecutions: z
      .boolean()
      .default(false)
      .describe("Also delete the files of its subflows that have ended."),
    includeStates: z.boolean().default(false).describe("Also remove what `core.state.Set` has kept for this flow."),
  }),
  outputs: z.object({ uris: z.array(z.string()).describe("The addresses of the files that were deleted.") }),
  examples: [{ title: "Clean up at the end of a flow", properties: {} }],

  async run({ includeChildExecutions, includeStates }, { files, kv, origin: { namespace, flowId } }) {
    const theirs = includeChildExecutions ? await files.deleteOfSubflows() : [];
    const keys = includeStates ? await kv.keys(namespace, `${flowId}_states_`) : [];
    for (const key of keys) if (isStateOfFlow(key, flowId)) await kv.delete(namespace, key);
    return { uris: [...new Set([...(await files.deleteOwn()), ...theirs])] };
  },
});
