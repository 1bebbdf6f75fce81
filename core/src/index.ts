export * from "./catalogue/index.ts";
export { cut, shrinkToFit } from "./data/cut.ts";
export { cutQuote } from "./data/cut-quote.ts";
export * from "./data/data.ts";
export { withCaselessHeaders } from "./data/headers.ts";
export * from "./data/json.ts";
export * from "./deployment/heading.ts";
export { Answers, Unanswered } from "./engine/answers.ts";
export * from "./engine/approval.ts";
export { AttemptLog } from "./engine/attempt-log.ts";
export { AttemptMetrics, type TimedMetric } from "./engine/attempt-metrics.ts";
export { knownNeeds } from "./engine/begin.ts";
export * from "./engine/checkpoints.ts";
export type { EngineSettings } from "./engine/draft.ts";
export * from "./engine/events.ts";
export {
  allSecrets,
  MASK,
  maskData,
  maskMessage,
  maskText,
  secretsShownBy,
  showsSecret,
  withSecrets,
} from "./engine/masking.ts";
export { nodeOf, type PlannedNode } from "./engine/graphs/plan.ts";
export * from "./engine/graphs/reason.ts";
export { type NodeEnd, TRIGGER_RULES, type TriggerRule } from "./engine/graphs/rules.ts";
export { MaskedView } from "./engine/masked-view.ts";
export * from "./engine/model.ts";
export { type Loaded, type Need, NotLoaded } from "./engine/needs.ts";
export { answersOf } from "./engine/pauses.ts";
export { planRerun } from "./engine/rerun-plan.ts";
export { failureOf, successOf } from "./engine/results.ts";
export { hasRetryAfter } from "./engine/retry.ts";
export { describeLogLine, scopeOf } from "./engine/scope.ts";
export { poolGroup, slotGroup } from "./engine/slots.ts";
export { Snapshot } from "./engine/snapshot.ts";
export * from "./engine/state.ts";
export * from "./engine/steerable.ts";
export { Step } from "./engine/step.ts";
export * from "./engine/task-run.ts";
export { newTestRun, type TestRun, timeIn } from "./engine/testing/test-run.ts";
export { batchProperties, forEachItemTasks } from "./engine/tasks/for-each-item.ts";
export { engineTasks } from "./engine/tasks/index.ts";
export { askedOf, type Questions, questionsOf } from "./engine/tasks/questions.ts";
export { renderLegacyOutputs } from "./engine/tasks/subflow.ts";
export {
  Budget,
  compilePattern,
  compileTemplate,
  type FileInputQuestion,
  type FileQuestion,
  type Host,
  isTemplate,
  LazyMap,
  type Pattern,
  publicHolidays,
  type Question,
  readIon,
  type Scope,
  type SecretQuestion,
  type SubflowQuestion,
  TemplateError,
  TemplateSyntaxError,
  type Value,
  writeIon,
} from "./expression/index.ts";
export { formatDate, parseDate } from "./expression/dates/formats.ts";
export { type Moment, momentAt, nanosOf } from "./expression/dates/moment.ts";
export { findZone, type Zone } from "./expression/dates/zone.ts";
export * from "./files/address.ts";
export { currentType } from "./flow/aliases.ts";
export { Catalog } from "./flow/catalog.ts";
export { type CheckResults, type FailedCheck, runChecks } from "./flow/checks.ts";
export { type CompiledFlow, compileFlow, type CompileOptions } from "./flow/compile.ts";
export { type Diagnostic, formatDiagnostic, hasErrors } from "./flow/diagnostic.ts";
export { batchPartIds, FOR_EACH_ITEM, LOOP_PARTS } from "./flow/expansions.ts";
export { flowProperties } from "./flow/flow-properties.ts";
export { type Address, type Flow, formatAddress, taskOf } from "./flow/flow.ts";
export {
  describeInputs,
  type InputDeclaration,
  type InputField,
  nestKeys,
  resolveInputs,
} from "./flow/inputs/index.ts";
export { isSystemLabel, type Labels, MAX_LABELS, readLabels } from "./flow/labels.ts";
export { identifier, namespaceLineage, namespaceName, workerGroupName } from "./flow/names.ts";
export { type Deferred, deferred } from "./flow/schema/deferred.ts";
export { choicesOf, type Shape, shapeOf } from "./flow/schema/shape.ts";
export { sequence, type Task, taskSettings, type TaskType } from "./flow/task.ts";
export { type FlowLink, linksOf } from "./flow/topology/links.ts";
export * from "./flow/topology/model.ts";
export { topologyOf } from "./flow/topology/topology.ts";
export { allowsFiring, isOfType, type Trigger, triggerSettings } from "./flow/trigger.ts";
export { VALUE_TYPE_NAMES } from "./flow/value-types.ts";
export * from "./limits.ts";
export { type InheritedVariable, type SettingsLayer, traceVariables } from "./namespace/inheritance.ts";
export { type NamespaceSettings, readSettings } from "./namespace/settings.ts";
export * from "./plugin/abilities.ts";
export * from "./plugin/deployments.ts";
export * from "./plugin/failure.ts";
export * from "./plugin/key-value.ts";
export * from "./plugin/log.ts";
export * from "./plugin/metric.ts";
export type * from "./plugin/pipeline-watch.ts";
export * from "./plugin/properties.ts";
export * from "./plugin/runner.ts";
export * from "./plugin/task.ts";
export * from "./plugin/trigger.ts";
export * from "./plugin/watching-trigger.ts";
export * from "./suggest.ts";
export * from "./test-suites/index.ts";
export * from "./time/duration.ts";
export { formatInstant } from "./time/iso.ts";
export { conditionTypes } from "./triggers/conditions/index.ts";
export * from "./triggers/flow/index.ts";
export { builtInTriggers } from "./triggers/index.ts";
export * from "./triggers/schedules/index.ts";
export { slackCommand } from "./triggers/slack-command.ts";
export * from "./triggers/step-news.ts";
export { nextCheckAfter } from "./triggers/back-off.ts";
export { webhook, type WebhookProperties } from "./triggers/webhook.ts";
export { decodeText, EncodingError } from "./yaml/decode.ts";
export { loadYaml, normalizeYaml } from "./yaml/load.ts";
export { nodeToData, textAt } from "./yaml/tree.ts";
export { delayAfter, retryPolicy } from "./flow/retry.ts";
