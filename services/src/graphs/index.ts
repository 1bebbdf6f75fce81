export type { StateCount, TaskSummary } from "@millrace/prisma";
export { type Dependencies, type DependentFlow, listDependencies } from "./dependencies.ts";
export { summarizeTasks } from "./task-summaries.ts";
export { executionTopology, flowTopology, sourceTopology } from "./topologies.ts";
