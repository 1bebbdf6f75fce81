import {
  type Dashboard,
  type DashboardPeriod,
  type FlowFigures,
  listNextSchedules,
  type NextSchedule,
  type Outcomes,
  type Range,
  RANGES,
  readDashboard,
  successRate,
} from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder } from "./builder.ts";
import { costs } from "./costs.ts";
import { ExecutionType } from "./refs.ts";
import { TriggerType } from "./triggers/triggers.ts";

const IN_NAMESPACE = "Only this namespace and those below it.";

const RangeType = builder.enumType("DashboardRange", {
  description: "Divided into periods of 5 minutes, an hour, 6 hours, a day and a day. The last period is under way.",
  values: Object.keys(RANGES) as Range[],
});

const OutcomesType = builder.objectRef<Outcomes>("Outcomes").implement({
  description: "Executions, counted by the state that they are in now.",
  fields: (t) => ({
    total: t.exposeInt("total", { description: "The sum of the other counts." }),
    succeeded: t.exposeInt("succeeded", { description: "SUCCESS." }),
    warned: t.exposeInt("warned", { description: "WARNING." }),
    failed: t.exposeInt("failed", { description: "FAILED." }),
    stopped: t.exposeInt("stopped", { description: "KILLED, CANCELLED, RETRIED or SKIPPED." }),
    unfinished: t.exposeInt("unfinished", { description: "In any other state." }),
    successRate: t.float({
      nullable: true,
      description: "From 0 to 1: those that succeeded or warned, out of those and the failed. Null if there are none.",
      resolve: successRate,
    }),
  }),
});

const duration = (what: string): { nullable: true; description: string } => ({
  nullable: true,
  description: `The ${what} duration in milliseconds, of those that succeeded, warned or failed. Null if none did.`,
});

const PeriodType = builder.objectRef<DashboardPeriod>("DashboardPeriod").implement({
  description: "The executions that were started in one part of a range.",
  fields: (t) => ({
    from: t.expose("from", { type: "DateTime", description: "Its first instant." }),
    to: t.expose("to", { type: "DateTime", description: "Where the next begins." }),
    outcomes: t.field({ type: OutcomesType, description: "How they went.", resolve: (period) => period }),
    median: t.exposeFloat("median", duration("median")),
    p95: t.exposeFloat("p95", duration("95th percentile of the")),
  }),
});

const FlowFiguresType = builder.objectRef<FlowFigures>("FlowFigures").implement({
  description: "One flow's executions in a range.",
  fields: (t) => ({
    namespace: t.exposeString("namespace", { description: "The flow's namespace." }),
    flowId: t.exposeString("flowId", { description: "The flow's id. It may have been deleted since." }),
    total: t.exposeInt("total", { description: "How many were started." }),
    failed: t.exposeInt("failed", { description: "How many of them failed." }),
    mean: t.exposeFloat("mean", duration("mean")),
    longest: t.exposeFloat("longest", duration("longest")),
  }),
});

const DashboardType = builder.objectRef<Dashboard>("Dashboard").implement({
  description: "Figures about the executions that the caller may read, without those labelled `system.test`.",
  fields: (t) => ({
    from: t.expose("from", { type: "DateTime", description: "The start of the first period." }),
    to: t.expose("to", { type: "DateTime", description: "The end of the last period, which is still to come." }),
    totals: t.field({ type: OutcomesType, description: "Over the whole range.", resolve: ({ totals }) => totals() }),
    periods: t.field({
      type: [PeriodType],
      description: "Oldest first, empty ones included.",
      extensions: costs({ items: 90 }),
      resolve: ({ periods }) => periods(),
    }),
    running: t.int({
      description: "RUNNING now, whenever they were started.",
      resolve: async ({ now }) => (await now()).running,
    }),
    queued: t.int({
      description: "QUEUED now, whenever they were started.",
      resolve: async ({ now }) => (await now()).queued,
    }),
    latestFailures: t.field({
      type: [ExecutionType],
      description: "The five newest that failed.",
      extensions: costs({ items: 5 }),
      resolve: ({ failures }) => failures(),
    }),
    failingFlows: t.field({
      type: [FlowFiguresType],
      description: "The five with the most failures.",
      resolve: async ({ flows }) => (await flows()).failing,
    }),
    slowestFlows: t.field({
      type: [FlowFiguresType],
      description: "The five with the longest mean duration.",
      resolve: async ({ flows }) => (await flows()).slowest,
    }),
  }),
});

const NextScheduleType = builder.objectRef<NextSchedule>("NextSchedule").implement({
  description: "A schedule that is on, and its next date.",
  fields: (t) => ({
    trigger: t.expose("trigger", { type: TriggerType, description: "The schedule." }),
    words: t.exposeString("words", { description: 'Such as "At 09:00, Monday through Friday".' }),
    at: t.expose("at", { type: "DateTime", description: "It may have passed, if it is still to be started." }),
  }),
});

builder.queryFields((t) => ({
  dashboard: t.field({
    type: DashboardType,
    description: "How executions have gone lately.",
    args: {
      range: t.arg({ type: RangeType, description: "LAST_24_HOURS by default." }),
      timeZone: t.arg.string({ description: "Whose clock the periods follow, such as Europe/Paris. UTC by default." }),
      namespace: t.arg.string({ description: IN_NAMESPACE }),
    },

    // It reads every execution of the range.
    extensions: costs({ share: 4 }),
    resolve: async (_, request, { app, actor }) => readDashboard(app, await actor(), withoutNulls(request)),
  }),
  nextSchedules: t.field({
    type: [NextScheduleType],
    description: "The five schedules that start their flows next, soonest first.",
    args: { namespace: t.arg.string({ description: IN_NAMESPACE }) },

    // It reads up to a hundred schedules.
    extensions: costs({ share: 4, items: 5 }),
    resolve: async (_, { namespace }, { app, actor }) => listNextSchedules(app, await actor(), namespace ?? undefined),
  }),
}));
