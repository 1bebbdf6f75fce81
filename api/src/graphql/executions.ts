import {
  authorize,
  awaitExecution,
  followExecution,
  getExecution,
  listExecutions,
  startExecution,
} from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder, StateType } from "./builder.ts";
import { countedConnection, pageArgs } from "./connections.ts";
import "./execution-types.ts";
import { ExecutionType } from "./refs.ts";
import { stream } from "./stream.ts";

const StartExecutionInput = builder.inputType("StartExecutionInput", {
  description: "Which flow to start, and with what.",
  fields: (t) => ({
    namespace: t.string({ required: true }),
    flowId: t.string({ required: true }),
    revision: t.int({ description: "By default, the latest." }),
    inputs: t.field({
      type: "JSON",
      description: "By input id. A value may be typed, or text as a form would send it.",
    }),
    labels: t.field({ type: "JSON", description: "A map of key to value, laid over the flow's own." }),
    scheduledAt: t.string({
      description: "An instant in ISO 8601. The execution is made now, and waits as CREATED until then.",
    }),
    wait: t.boolean({ description: "Answer only once the execution has finished or is paused." }),
    idempotencyKey: t.string({
      description: "A second start of this flow with the same key returns the first execution.",
    }),
  }),
});

export const ExecutionFilter = builder.inputType("ExecutionFilter", {
  description: "An execution must match all that is given.",
  fields: (t) => ({
    namespace: t.string({ description: "With flowId, this very namespace. Without, those below it too." }),
    flowId: t.string(),
    parentId: t.id({ description: "The subflows of this execution." }),
    states: t.field({ type: [StateType], description: "Those in any of these states." }),
    labels: t.field({ type: "JSON", description: "It must have all of these." }),
    ids: t.idList({ description: "Only these executions." }),
    from: t.string({ description: "Created at or after this instant, in ISO 8601." }),
    to: t.string({ description: "Created before this instant." }),
    triggerId: t.string({ description: "Started by a trigger with this id." }),
    startedBy: t.string({ description: "Part of the name of whoever started it, in any case." }),
    tests: t.boolean({
      description:
        "True for only the executions of flow tests. They are left out unless `ids`, `parentId` or `labels` names them.",
    }),
    subflows: t.boolean({ description: "True for only subflows, and false for none." }),
  }),
});

const ExecutionConnection = countedConnection("ExecutionConnection", ExecutionType);

builder.queryFields((t) => ({
  execution: t.field({
    type: ExecutionType,
    description: "NOT_FOUND also if the caller may not see it.",
    args: { id: t.arg.id({ required: true }) },
    resolve: async (_, { id }, { app, actor }) => getExecution(app, await actor(), id),
  }),
  executions: t.field({
    type: ExecutionConnection,
    description: "Newest first.",
    args: { filter: t.arg({ type: ExecutionFilter }), ...pageArgs },
    resolve: async (_, { filter, ...page }, { app, actor }) =>
      listExecutions(app, await actor(), withoutNulls(filter ?? {}), page),
  }),
}));

builder.mutationFields((t) => ({
  startExecution: t.field({
    type: ExecutionType,
    description: "Checks the inputs and starts a flow. It answers at once, unless `wait` is set.",
    args: { input: t.arg({ type: StartExecutionInput, required: true }) },
    resolve: async (_, { input: { wait, ...request } }, { app, actor, checkAgain, gone }) => {
      const started = await startExecution(app, await actor(), withoutNulls(request));
      if (!wait || started.finished) return started;
      const rested = await awaitExecution(app, await actor(), started.id, gone());
      authorize(await checkAgain(), "execution:read", rested.namespace);
      return rested;
    },
  }),
}));

builder.subscriptionFields((t) => ({
  executionChanged: t.field({
    type: ExecutionType,
    description: "The current state first, then each change; it completes when the execution has finished.",
    args: { id: t.arg.id({ required: true }) },
    subscribe: (_, { id }, context) =>
      stream(context, id, (actor, signal) => followExecution(context.app, actor, id, signal)),
    resolve: (execution) => execution,
  }),
}));
