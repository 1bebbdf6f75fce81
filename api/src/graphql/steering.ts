import {
  changeTaskRunState,
  killExecution,
  labelExecution,
  pauseExecution,
  replayExecution,
  restartExecution,
  resumeExecution,
  unqueueExecution,
} from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder, StateType } from "./builder.ts";
import { ExecutionType } from "./refs.ts";

// Each is a CONFLICT if the execution is in no state for it.

const execution = builder.args((t) => ({ id: t.id({ required: true }) }));

builder.mutationFields((t) => ({
  killExecution: t.field({
    type: ExecutionType,
    description: "Stops what is running, in its subflows too, then runs the `finally` tasks.",
    args: { ...execution, force: t.arg.boolean({ description: "Stop and skip `finally` tasks too." }) },
    resolve: async (_, { id, ...options }, { app, actor }) =>
      killExecution(app, await actor(), id, withoutNulls(options)),
  }),
  resumeExecution: t.field({
    type: ExecutionType,
    description: "Answers a Pause or a HumanTask, or undoes pauseExecution. A second resume is a CONFLICT.",
    args: {
      ...execution,
      taskRunId: t.arg.id({ description: "Needed only where several pauses wait at once." }),
      inputs: t.arg({ type: "JSON", description: "Answers to what the pause asks, by input id." }),
    },
    resolve: async (_, { id, ...request }, { app, actor }) =>
      resumeExecution(app, await actor(), id, withoutNulls(request)),
  }),
  pauseExecution: t.field({
    type: ExecutionType,
    description: "What is running goes on, and nothing new begins until it is resumed.",
    args: execution,
    resolve: async (_, { id }, { app, actor }) => pauseExecution(app, await actor(), id),
  }),
  unqueueExecution: t.field({
    type: ExecutionType,
    description: "Starts a QUEUED execution now, over its flow's concurrency limit.",
    args: execution,
    resolve: async (_, { id }, { app, actor }) => unqueueExecution(app, await actor(), id),
  }),
  restartExecution: t.field({
    type: ExecutionType,
    description:
      "For one that has finished FAILED, KILLED or CANCELLED: runs again the tasks that did not end well, and goes on.",
    args: execution,
    resolve: async (_, { id }, { app, actor }) => restartExecution(app, await actor(), id),
  }),
  replayExecution: t.field({
    type: ExecutionType,
    description: "Makes a new execution with the same inputs, and returns it.",
    args: {
      ...execution,
      taskRunId: t.arg.id({ description: "Keep what came before this task run. The execution must have finished." }),
      revision: t.arg.int({ description: "By default, the original's." }),
    },
    resolve: async (_, { id, ...request }, { app, actor }) =>
      replayExecution(app, await actor(), id, withoutNulls(request)),
  }),
  changeTaskRunState: t.field({
    type: ExecutionType,
    description:
      "Marks a task run of a finished execution SUCCESS, WARNING, FAILED, SKIPPED or CANCELLED, and goes on from there.",
    args: { ...execution, taskRunId: t.arg.id({ required: true }), state: t.arg({ type: StateType, required: true }) },
    resolve: async (_, { id, taskRunId, state }, { app, actor }) =>
      changeTaskRunState(app, await actor(), id, taskRunId, state),
  }),
  labelExecution: t.field({
    type: ExecutionType,
    description: "Adds, changes and removes labels, at any time. Those that start with `system.` are Millrace's.",
    args: {
      ...execution,
      labels: t.arg({ type: "JSON", description: "A map of those to add or change." }),
      remove: t.arg.stringList({ description: "The keys of those to remove." }),
    },
    resolve: async (_, { id, ...changes }, { app, actor }) =>
      labelExecution(app, await actor(), id, withoutNulls(changes)),
  }),
}));
