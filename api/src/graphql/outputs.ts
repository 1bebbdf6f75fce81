import { printJson } from "@millrace/core";
import { listTaskOutputs, type ShownTaskRun } from "@millrace/services";
import { builder } from "./builder.ts";
import { countedConnection, pageArgs } from "./connections.ts";
import { costs, INSPECTS_EXECUTION } from "./costs.ts";
import { ExecutionType } from "./refs.ts";

const AS_TEXT = "as JSON text, for a client whose own parser would round large integers or turn 1.0 into 1";

const TaskOutputs = builder.objectRef<ShownTaskRun>("TaskOutputs").implement({
  description: "The outputs of one task run.",
  fields: (t) => ({
    taskRunId: t.exposeID("id", { description: "The task run that gave them." }),
    taskId: t.exposeString("taskId", { description: "Its task." }),
    path: t.exposeStringList("path", {
      description: "The value of each loop that it is inside, outermost first: the keys after `outputs.TASK`.",
    }),
    json: t.string({ description: `They, ${AS_TEXT}.`, resolve: ({ outputs }) => printJson(outputs ?? new Map()) }),
  }),
});

const TaskOutputsConnection = countedConnection("TaskOutputsConnection", TaskOutputs);

builder.objectFields(ExecutionType, (t) => ({
  inputsJson: t.string({ description: `\`inputs\` ${AS_TEXT}.`, resolve: ({ inputs }) => printJson(inputs) }),
  outputsJson: t.string({
    nullable: true,
    description: `\`outputs\` ${AS_TEXT}.`,
    resolve: ({ outputs }) => outputs && printJson(outputs),
  }),
  taskOutputs: t.field({
    type: TaskOutputsConnection,
    description: "Those of the task runs that have any, in the order of creation.",
    args: { search: t.arg.string({ description: "A part of the task's id, in any case." }), ...pageArgs },
    extensions: costs(INSPECTS_EXECUTION),
    resolve: async (execution, page, { app, actor }) => listTaskOutputs(app, await actor(), execution, page),
  }),
}));
