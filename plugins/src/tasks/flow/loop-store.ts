import { defineTask, LOOP_PARTS } from "@millrace/core";
import { z } from "zod";
import { ionRecord } from "../../files/ion-record.ts";

export const loopStore = defineTask({
  type: LOOP_PARTS.store,
  summary: "Save the outputs of one iteration of a Loop as a file.",
  isPart: true,
  properties: z.strictObject({ of: z.string().describe("The task that rendered them.") }),
  outputs: z.object({ uri: z.string() }),
  examples: [],

  async run({ of }, { executions, files }) {
    const [outputs = new Map()] = await executions.outputsOf(of, [[]]);
    return { uri: (await files.save("outputs.ion", ionRecord(outputs))).uri };
  },
});
