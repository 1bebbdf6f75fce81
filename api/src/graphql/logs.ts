import { taskRunId } from "@millrace/core";
import {
  followLogs,
  listLogs,
  type LogHit,
  type LogHits,
  type LogPage,
  searchLogs,
  type StoredLogLine,
} from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder, LogLevelType } from "./builder.ts";
import { connection, pageArgs } from "./connections.ts";
import { costs } from "./costs.ts";
import { ExecutionType } from "./refs.ts";
import { stream } from "./stream.ts";

export const LogLine = builder.objectRef<StoredLogLine>("LogLine").implement({
  description: "One message in an execution's log, with secrets masked.",
  fields: (t) => ({
    number: t.exposeInt("number", {
      description: "Its place in the execution's log, from 1. As text, it is a cursor.",
    }),
    at: t.expose("at", { type: "DateTime", description: "When it was written." }),
    level: t.expose("level", { type: LogLevelType, description: "How severe it is." }),
    taskId: t.exposeString("taskId", { nullable: true }),
    taskRunId: t.id({
      nullable: true,
      resolve: ({ executionId, taskRun }) => (taskRun === undefined ? null : taskRunId(executionId, taskRun)),
    }),
    attempt: t.exposeInt("attempt", { nullable: true, description: "From 1. Null if no attempt wrote it." }),
    message: t.exposeString("message"),
  }),
});

const LogConnection = connection<StoredLogLine, LogPage>("LogConnection", LogLine);

builder.objectFields(LogConnection, (t) => ({
  lineCount: t.exposeInt("lineCount", {
    description: "How many lines had been written when this page was read, whether they match or not.",
  }),
  taskIds: t.stringList({ description: "The tasks that have run, to filter by.", resolve: (page) => page.taskIds() }),
}));

const LEVEL = { type: LogLevelType, description: "This level and the more severe ones." };
const TASK = { description: "Only the lines of this task." };
const SEARCH = { description: "Plain text that the message contains, in any case." };

const LogFilter = builder.inputType("LogFilter", {
  description: "A line must meet all that is given.",
  fields: (t) => ({
    level: t.field(LEVEL),
    taskId: t.string(TASK),
    taskRunId: t.id({ description: "Only the lines of this task run." }),
    attempt: t.int({ description: "Only the lines of this attempt, from 1." }),
    search: t.string(SEARCH),
  }),
});

const FILTER = { type: LogFilter, description: "By default, every line." };

builder.objectField(ExecutionType, "logs", (t) =>
  t.field({
    type: LogConnection,
    description: "Oldest first, unless `newestFirst` is set.",
    args: {
      ...pageArgs,
      filter: t.arg(FILTER),
      newestFirst: t.arg.boolean({ description: "Read backwards: from the end, or from the line before `after`." }),
    },

    // A filter may read the whole log to fill one page.
    extensions: costs({ share: 50, when: ({ filter }) => filter !== undefined }),
    resolve: async (execution, { filter, ...page }, { app, actor }) =>
      listLogs(app, await actor(), execution, { ...withoutNulls(page), filter: withoutNulls(filter ?? {}) }),
  }),
);

builder.subscriptionField("logsAppended", (t) =>
  t.field({
    type: LogConnection,
    description: "Every matching line after the cursor, in order, in batches; it completes after the last.",
    args: {
      executionId: t.arg.id({ required: true }),
      after: t.arg.string({ description: "The last `endCursor`. By default, from the first line." }),
      filter: t.arg(FILTER),
    },
    subscribe: (_, { executionId, after, filter }, context) =>
      stream(context, executionId, (actor, signal) =>
        followLogs(context.app, actor, executionId, after ?? undefined, signal, withoutNulls(filter ?? {})),
      ),
    resolve: (page) => page,
  }),
);

const LogSearchFilter = builder.inputType("LogSearchFilter", {
  description: "A line must meet all that is given.",
  fields: (t) => ({
    search: t.string(SEARCH),
    level: t.field(LEVEL),
    namespace: t.string({ description: "With flowId, this very namespace. Without, those below it too." }),
    flowId: t.string({ description: "Only the executions of this flow." }),
    tests: t.boolean({ description: "True for only the executions of flow tests, which are otherwise left out." }),
    taskId: t.string(TASK),
    from: t.string({ description: "Lines written at this instant, in ISO 8601, or later." }),
    to: t.string({ description: "Lines written before this instant." }),
  }),
});

const LogHitType = builder.objectRef<LogHit>("LogHit").implement({
  description: "A line that a search found, and where.",
  fields: (t) => ({
    executionId: t.id({ description: "The execution that wrote it.", resolve: ({ line }) => line.executionId }),
    namespace: t.exposeString("namespace", { description: "That execution's namespace." }),
    flowId: t.exposeString("flowId", { description: "That execution's flow." }),
    line: t.expose("line", { type: LogLine, description: "The line itself." }),
  }),
});

const LogHitConnection = connection<LogHit, LogHits>("LogHitConnection", LogHitType);

builder.objectField(LogHitConnection, "searchedBackTo", (t) =>
  t.expose("searchedBackTo", {
    type: "DateTime",
    nullable: true,
    description: "When the oldest execution that this page reached was created.",
  }),
);

builder.queryField("searchLogs", (t) =>
  t.field({
    type: LogHitConnection,
    description:
      "Lines of all the executions that the caller may read: the newest execution first, and its last line first. " +
      "A page's work is bounded, so it may be short or empty and still have a next one.",
    args: { filter: t.arg({ type: LogSearchFilter, description: "By default, every line." }), ...pageArgs },

    // It may read many logs to fill one page.
    extensions: costs({ share: 4 }),
    resolve: async (_, { filter, ...page }, { app, actor }) =>
      searchLogs(app, await actor(), withoutNulls(filter ?? {}), page),
  }),
);
