export type {
  ApiToken,
  Delivery,
  FlowKey,
  KeyValue,
  MetricBar,
  MetricSummary,
  RevisionSummary,
  SecretSummary,
  SlackLink,
  StoredLogLine,
  StoredMetric,
  StoredTemplate,
  Tenant,
} from "@millrace/prisma";
export * from "./access/index.ts";
export * from "./accounts/index.ts";
export * from "./app.ts";
export * from "./approvals/index.ts";
export * from "./audit/index.ts";
export * from "./checkpoints/checkpoints.ts";
export { TaskCheckpoints } from "./checkpoints/task-checkpoints.ts";
export * from "./console/evaluate-expression.ts";
export { deploy } from "./deployments/deploy.ts";
export { FlowDeployments } from "./deployments/flow-deployments.ts";
export { type DeployedItem, listDeployedItems } from "./deployments/pull.ts";
export { Claim } from "./engine/attempts.ts";
export { nextHostTurn } from "./engine/host-turns.ts";
export { fireEffect } from "./engine/effect-due.ts";
export { sweep, waitingElsewhere } from "./engine/sweep.ts";
export { asRefusal, badInput, type ErrorCode, ServiceError } from "./errors.ts";
export { instant, parseInstant } from "./instant.ts";
export { awaitEnd } from "./executions/await-end.ts";
export * from "./executions/bulk-actions.ts";
export { deleteExecution } from "./executions/delete-execution.ts";
export { executionUrl } from "./executions/execution-url.ts";
export { exportExecutions } from "./executions/export-executions.ts";
export { FlowExecutions } from "./executions/flow-executions.ts";
export { awaitExecution, followExecution } from "./executions/follow-execution.ts";
export {
  type ExecutionSearch,
  getExecution,
  getTaskRun,
  lastExecutions,
  listExecutions,
  listTaskRuns,
} from "./executions/read-executions.ts";
export { listMetrics, listMetricSummaries } from "./executions/read-metrics.ts";
export { hasPipeline, listPipelineRuns, type ShownPipelineRun } from "./pipelines/read-pipeline-runs.ts";
export type { RecordTimes, StageLabels, StageSeries } from "./pipelines/stage-series.ts";
export { listTaskOutputs } from "./executions/read-outputs.ts";
export * from "./executions/replay-execution.ts";
export * from "./executions/resume-execution.ts";
export * from "./executions/available-actions.ts";
export * from "./executions/failure-cause.ts";
export * from "./executions/timeline.ts";
export { listNodeReasons, showReason, type ShownReason } from "./graphs/node-reasons.ts";
export * from "./executions/waiting-for.ts";
export type { ShownExecution, ShownTaskRun } from "./executions/shown.ts";
export { type ClearedTask, clearNode, type ClearOptions, previewClear } from "./executions/clear-node.ts";
export { startExecution } from "./executions/start-execution.ts";
export {
  changeTaskRunState,
  killExecution,
  labelExecution,
  pauseExecution,
  restartExecution,
  unqueueExecution,
} from "./executions/steer-execution.ts";
export * from "./files/index.ts";
export { deleteFlow } from "./flows/delete-flow.ts";
export * from "./logs/index.ts";
export { setFlowDisabled } from "./flows/disable-flow.ts";
export { exportFlows } from "./flows/export-flows.ts";
export type { FlowRevision } from "./flows/flow-cache.ts";
export { emptyFields, type InputForm, inputForm } from "./flows/input-form.ts";
export { getFlow, listFlows, listRevisions, pageRevisions } from "./flows/read-flows.ts";
export { type Catalogue, getCatalogue } from "./flows/read-catalogue.ts";
export * from "./flows/save-flow.ts";
export { readsSources } from "./flows/search-sources.ts";
export * from "./graphs/index.ts";
export {
  deleteTemplate,
  getTemplate,
  listTemplates,
  saveTemplate,
  takeOverTemplate,
  validateTemplate,
} from "./flows/templates.ts";
export { FlowKeyValues } from "./key-values/flow-store.ts";
export * from "./key-values/key-values.ts";
export { ScopedKeyValues } from "./key-values/scoped-store.ts";
export { type ExampleFlow, listExampleFlows } from "./flows/example-flows.ts";
export { followAllLogs, followInstance, followStages } from "./live/follow-hints.ts";
export * from "./live/follow-tenant.ts";
export * from "./live/live-events.ts";
export { Watch } from "./live/watch.ts";
export {
  getNamespace,
  getNamespaceSettings,
  type InheritedDefault,
  listNamespaces,
  type ShownNamespace,
  type ShownSettings,
} from "./namespaces/read-namespaces.ts";
export * from "./namespaces/save-namespace.ts";
export * from "./overview/index.ts";
export { type CountedPage, DEFAULT_PAGE_SIZE, everyPage, MAX_PAGE_SIZE, type Page, pageOf } from "./pages.ts";
export { PREVIEW_KINDS } from "./previews/preview.ts";
export * from "./previews/preview-file.ts";
export * from "./retention/apply-retention.ts";
export { FlowPurges } from "./retention/flow-purges.ts";
export { ScopedPurges } from "./retention/scoped-purges.ts";
export { setSecretsFromEnvironment } from "./secrets/environment.ts";
export { deleteSecret, listSecrets, setSecret } from "./secrets/secrets.ts";
export * from "./slack/index.ts";
export * from "./tenants/index.ts";
export * from "./test-suites/index.ts";
export * from "./triggers/index.ts";
