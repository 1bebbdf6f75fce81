import {
  type App,
  BACKFILL_STATUSES,
  type BackfillDate,
  type BackfillPreview,
  backfillProgress,
  type BackfillProgress,
  cancelBackfill,
  getBackfill,
  pauseBackfill,
  previewBackfill,
  resumeBackfill,
  startBackfill,
  type StoredBackfill,
} from "@millrace/services";
import { withoutNulls } from "../arguments.ts";
import { builder, StateType } from "../builder.ts";
import { costs } from "../costs.ts";

const Status = builder.enumType("BackfillStatus", {
  description: "Whether a backfill is still starting dates.",
  values: BACKFILL_STATUSES,
});

/** The five counts of one answer come from one query, so they add up. */
const progresses = new WeakMap<StoredBackfill, Promise<BackfillProgress>>();

function counting(
  name: keyof BackfillProgress,
): (backfill: StoredBackfill, _: unknown, context: { app: App }) => Promise<number> {
  return async (backfill, _, { app }) => {
    const progress = progresses.get(backfill) ?? backfillProgress(app, backfill);
    progresses.set(backfill, progress);
    return (await progress)[name];
  };
}

export const BackfillType = builder.objectRef<StoredBackfill>("Backfill").implement({
  description: "Its executions have its id as the label `system.backfill`.",
  fields: (t) => ({
    id: t.exposeID("id"),
    namespace: t.exposeString("namespace"),
    flowId: t.exposeString("flowId"),
    triggerId: t.exposeString("triggerId"),
    start: t.expose("start", { type: "DateTime", description: "The first instant of its range." }),
    end: t.expose("end", { type: "DateTime", description: "The last instant of its range." }),
    parallelism: t.exposeInt("parallelism", { description: "How many of its executions may run at once." }),
    onlyMissingOrFailed: t.exposeBoolean("onlyMissingOrFailed", {
      description: "Whether it skips a date whose newest execution ended well or has not ended.",
    }),
    status: t.expose("status", { type: Status }),
    createdBy: t.exposeString("createdBy"),
    createdAt: t.expose("createdAt", { type: "DateTime" }),
    endedAt: t.expose("endedAt", { type: "DateTime", nullable: true }),
    problem: t.exposeString("problem", { nullable: true, description: "Why it last failed to start a date." }),
    total: t.int({
      description: "Those in none of the four other counts are yet to start.",
      resolve: counting("total"),
    }),
    skipped: t.int({ description: "Dates that it passed over.", resolve: counting("skipped") }),
    running: t.int({ description: "Dates whose execution has not ended.", resolve: counting("running") }),
    succeeded: t.int({ description: "Dates that ended well.", resolve: counting("succeeded") }),
    failed: t.int({ description: "Dates that did not end well.", resolve: counting("failed") }),
  }),
});

const DateType = builder.objectRef<BackfillDate>("BackfillDate").implement({
  description: "One date of a schedule, and what a backfill would do with it.",
  fields: (t) => ({
    date: t.expose("date", { type: "DateTime", description: "What its execution sees as `trigger.date`." }),
    willRun: t.exposeBoolean("willRun", { description: "False if it would be skipped." }),
    lastState: t.expose("lastState", { type: StateType, nullable: true, description: "The state of that execution." }),
    lastExecutionId: t.exposeID("lastExecutionId", {
      nullable: true,
      description: "The newest execution for this date, if there is one.",
    }),
  }),
});

const PreviewType = builder.objectRef<BackfillPreview>("BackfillPreview").implement({
  description: "What a backfill would do.",
  fields: (t) => ({
    total: t.exposeInt("total", { description: "How many dates the range has." }),
    toRun: t.exposeInt("toRun", { description: "How many of the dates would run." }),
    dates: t.expose("dates", { type: [DateType], description: "The first 1,000." }),
  }),
});

const Input = builder.inputType("BackfillInput", {
  description: "A schedule, a range of its past dates, and how to run them.",
  fields: (t) => ({
    namespace: t.string({ required: true }),
    flowId: t.string({ required: true }),
    triggerId: t.string({ required: true }),
    start: t.string({
      required: true,
      description: "An instant, or a date or a date and time in the schedule's zone.",
    }),
    end: t.string({
      required: true,
      description: "Likewise, and included. A date with no time means all of that day.",
    }),
    parallelism: t.int({ description: "How many of its executions may run at once: 1 by default, and at most 100." }),
    onlyMissingOrFailed: t.boolean({ description: "Skip a date whose newest execution ended well or has not ended." }),
    inputs: t.field({ type: "JSON", description: "Laid over the trigger's own. They are not templates." }),
    labels: t.field({ type: "JSON", description: "Likewise." }),
  }),
});

const inputArgs = builder.args((t) => ({ input: t.field({ type: Input, required: true }) }));
const idArgs = builder.args((t) => ({ id: t.id({ required: true }) }));

builder.queryFields((t) => ({
  backfill: t.field({
    type: BackfillType,
    description: "One backfill and its progress.",
    args: idArgs,
    resolve: async (_, { id }, { app, actor }) => getBackfill(app, await actor(), id),
  }),
  backfillPreview: t.field({
    type: PreviewType,
    description: "The dates that startBackfill would run. It starts nothing.",
    args: inputArgs,

    // It may judge the conditions of 10,000 dates.
    extensions: costs({ share: 4 }),
    resolve: async (_, { input }, { app, actor }) => previewBackfill(app, await actor(), withoutNulls(input)),
  }),
}));

builder.mutationFields((t) => ({
  startBackfill: t.field({
    type: BackfillType,
    description: "Runs a schedule's past dates, beside the live schedule.",
    args: inputArgs,
    extensions: costs({ share: 4 }),
    resolve: async (_, { input }, { app, actor }) => startBackfill(app, await actor(), withoutNulls(input)),
  }),
  pauseBackfill: t.field({
    type: BackfillType,
    description: "Starts no more dates until it is resumed. What is running goes on.",
    args: idArgs,
    resolve: async (_, { id }, { app, actor }) => pauseBackfill(app, await actor(), id),
  }),
  resumeBackfill: t.field({
    type: BackfillType,
    description: "Goes on with the dates of a paused backfill.",
    args: idArgs,
    resolve: async (_, { id }, { app, actor }) => resumeBackfill(app, await actor(), id),
  }),
  cancelBackfill: t.field({
    type: BackfillType,
    description: "Starts no more of its dates, for good.",
    args: { ...idArgs, killRunning: t.arg.boolean({ description: "Also kill its executions that have not ended." }) },
    resolve: async (_, { id, killRunning }, { app, actor }) =>
      cancelBackfill(app, await actor(), id, killRunning ?? false),
  }),
}));
