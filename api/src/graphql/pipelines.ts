import type { StageProgress } from "@millrace/core";
import { hasPipeline, listPipelineRuns, type ShownPipelineRun } from "@millrace/services";
import { builder, StateType } from "./builder.ts";
import { connection, pageArgs } from "./connections.ts";
import { TaskRun } from "./execution-types.ts";
import { ExecutionType } from "./refs.ts";

const Stage = builder.objectRef<StageProgress>("PipelineStage").implement({
  description: "What one stage of a record pipeline has done. Counts are whole, and may be too large for an Int.",
  fields: (t) => ({
    id: t.exposeString("id", { description: "Unique in its pipeline only." }),
    type: t.exposeString("type", { description: "Such as `map`." }),
    feeds: t.exposeStringList("feeds", { description: "The stages that get its records, or its side outputs'." }),
    received: t.exposeFloat("received", { description: "Records that came in, each counted once." }),
    sent: t.exposeFloat("sent", { description: "Records that it passed on or, for a sink, wrote." }),
    failed: t.exposeFloat("failed", { description: "Records that were given up." }),
    redelivered: t.exposeFloat("redelivered", { description: "Deliveries of a record after its first." }),
    restarts: t.exposeFloat("restarts", { description: "How often a copy of the stage died or timed out." }),
  }),
});

const PipelineRun = builder.objectRef<ShownPipelineRun>("PipelineRun").implement({
  description: "The counts of one attempt of a `pipeline.Run` task. While it runs they are stored every second.",
  fields: (t) => ({
    taskRun: t.expose("taskRun", { type: TaskRun, description: "The task run whose attempt it is." }),
    attempt: t.exposeInt("attempt", { description: "From 1. Each attempt counts from nothing." }),
    state: t.expose("state", {
      type: StateType,
      nullable: true,
      description: "The attempt's, if it is one of its task run's latest 25.",
    }),
    mode: t.exposeString("mode", { description: "`batch` or `stream`." }),
    stages: t.expose("stages", { type: [Stage], description: "In the order of the `dag`. At most 100." }),
    errorCount: t.exposeFloat("errorCount", { description: "The number of error records." }),
    errorFile: t.exposeString("errorFile", {
      nullable: true,
      description: "The address of the file of error records that was stored last.",
    }),
    errorFileCount: t.exposeInt("errorFileCount", {
      description: "How many such files it has stored. Only stream mode stores more than one.",
    }),
    updatedAt: t.expose("updatedAt", { type: "DateTime", description: "When the counts last changed." }),
  }),
});

const PipelineRunConnection = connection("PipelineRunConnection", PipelineRun);

builder.objectFields(ExecutionType, (t) => ({
  hasPipeline: t.boolean({
    description: "Whether its flow has a `pipeline.Run` task.",
    resolve: async (execution, _, { app, actor }) => hasPipeline(app, await actor(), execution),
  }),
  pipelineRuns: t.field({
    type: PipelineRunConnection,
    description: "The counts of its record pipelines, newest first. They change with no change of `version`.",
    args: pageArgs,
    resolve: async (execution, page, { app, actor }) => listPipelineRuns(app, await actor(), execution, page),
  }),
}));
