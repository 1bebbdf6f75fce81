import { taskRunId } from "@millrace/core";
import {
  listMetrics,
  listMetricSummaries,
  type MetricBar,
  type MetricSummary,
  type StoredMetric,
} from "@millrace/services";
import { builder } from "./builder.ts";
import { connection, pageArgs } from "./connections.ts";
import { costs, INSPECTS_EXECUTION } from "./costs.ts";
import { ExecutionType } from "./refs.ts";

const Metric = builder.objectRef<StoredMetric>("Metric").implement({
  description: "What one attempt reported under one name, type and set of tags.",
  fields: (t) => ({
    name: t.exposeString("name"),
    type: t.exposeString("type", { description: "`counter`, `timer` or `gauge`." }),
    value: t.exposeFloat("value", { description: "A counter's sum, a timer's in seconds, or a gauge's last value." }),
    tags: t.field({
      type: "JSON",
      description: "A map of key to value.",
      resolve: ({ tags }) => new Map(Object.entries(tags)),
    }),
    taskId: t.exposeString("taskId"),
    taskRunId: t.id({ resolve: ({ executionId, place: [taskRun] }) => taskRunId(executionId, taskRun) }),
    at: t.expose("at", { type: "DateTime", description: "When it was last reported." }),
  }),
});

const MetricConnection = connection("MetricConnection", Metric);

builder.objectField(ExecutionType, "metrics", (t) =>
  t.field({
    type: MetricConnection,
    description: "Those of the attempts that have ended, in the order of their task runs.",
    args: { name: t.arg.string({ description: "Only those with this name." }), ...pageArgs },
    resolve: async (execution, page, { app, actor }) => listMetrics(app, await actor(), execution, page),
  }),
);

const Bar = builder.objectRef<MetricBar>("MetricBar").implement({
  description: "Values that follow one another, in the order of their task runs.",
  fields: (t) => ({
    taskId: t.exposeString("taskId", { description: "The task of the first of them." }),
    count: t.exposeInt("count", { description: "How many they are." }),
    mean: t.exposeFloat("mean", { description: "Their mean." }),
  }),
});

const Summary = builder.objectRef<MetricSummary>("MetricSummary").implement({
  description: "All that an execution's attempts reported under one name and type, whatever the tags.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "As the tasks reported it." }),
    type: t.exposeString("type", { description: "`counter`, `timer` or `gauge`." }),
    count: t.exposeInt("count", { description: "How many values there are." }),
    sum: t.exposeFloat("sum", { description: "Their sum." }),
    min: t.exposeFloat("min", { description: "The least of them." }),
    max: t.exposeFloat("max", { description: "The greatest of them." }),
    bars: t.expose("bars", { type: [Bar], description: "The values in at most 40 groups, for a chart." }),
  }),
});

const SummaryConnection = connection("MetricSummaryConnection", Summary);

builder.objectField(ExecutionType, "metricSummaries", (t) =>
  t.field({
    type: SummaryConnection,
    description: "Its metrics by name.",
    args: pageArgs,
    extensions: costs(INSPECTS_EXECUTION),
    resolve: async (execution, page, { app, actor }) => listMetricSummaries(app, await actor(), execution, page),
  }),
);
