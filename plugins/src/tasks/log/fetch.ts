import { defineTask, describeLogLine, LOG_LEVELS, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { ionRecord } from "../../files/ion-record.ts";

export const logFetch = defineTask({
  type: "core.log.Fetch",
  summary: "Save an execution's log as an Ion file, one record a line.",
  properties: z.strictObject({
    executionId: z.string().optional().describe("By default, this execution."),
    namespace: z.string().optional().describe("Fail unless the execution is in this namespace."),
    flowId: z.string().optional().describe("Fail unless the execution is of this flow."),
    tasksId: z.array(z.string()).default([]).describe("Only the lines of these tasks."),
    level: z.enum(LOG_LEVELS).default("INFO").describe("The lowest level to fetch."),
  }),
  outputs: z.object({
    uri: z.string().describe("The address of the file."),
    size: z.int().describe("How many lines it has."),
  }),
  examples: [{ title: "Save the warnings and errors so far", properties: { level: "WARN" } }],

  async run({ executionId, tasksId, level: lowest, ...expected }, { executions, files }) {
    const { id, namespace, flowId } = await executions.summary(executionId || undefined);
    if ((expected.namespace || namespace) !== namespace || (expected.flowId || flowId) !== flowId) {
      throw new TaskFailure(`execution ${id} is of the flow ${namespace}/${flowId}, and not of the one that is named`);
    }
    const levels = LOG_LEVELS.slice(LOG_LEVELS.indexOf(lowest));
    const about = Object.entries({ namespace, flowId, executionId: id });
    let size = 0;
    async function* records(): AsyncGenerator<Uint8Array> {
      for await (const lines of executions.logs(id)) {
        const wanted = lines
          .filter(({ level, taskId = "" }) => levels.includes(level) && (!tasksId.length || tasksId.includes(taskId)))
          .map((line) => new Map([...about, ...describeLogLine(id, line)]));
        size += wanted.length;
        yield Buffer.from(wanted.map(ionRecord).join(""));
      }
    }
    const { uri } = await files.save("logs.ion", records());
    return { uri, size };
  },
});
