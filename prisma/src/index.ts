export type { ApiToken } from "./access/api-tokens.ts";
export type { StoredBinding, StoredGrant } from "./access/bindings.ts";
export type { Invitation } from "./access/invitations.ts";
export type { Member } from "./access/members.ts";
export type { Account, User } from "./accounts/accounts.ts";
export type { Tally } from "./accounts/tallies.ts";
export type { Quotas, Tenant } from "./accounts/tenants.ts";
export type { ApprovalFilter, Approver, StoredApproval } from "./approvals/approvals.ts";
export type { AuditFilter } from "./audit/audit-log.ts";
export { type AuditEntry, type AuditEvent, hashOf, INSTANCE_LOG } from "./audit/entry.ts";
export type { BackfillProgress, DateOutcome } from "./backfills/backfills.ts";
export type { BackfillTurn, HeldBackfill } from "./backfills/holds.ts";
export { BACKFILL_STATUSES, type BackfillStatus, type StoredBackfill } from "./backfills/rows.ts";
export { dumpDatabase } from "./backup/dump.ts";
export { restoreDatabase } from "./backup/restore.ts";
export type { CheckpointFilter, CheckpointState, ListedCheckpoint } from "./checkpoints/checkpoints.ts";
export { Database } from "./database.ts";
export type { DeployedItem } from "./deployments/deployed-items.ts";
export { type EmbeddedPostgres, EmbeddedPostgresError, startEmbeddedPostgres } from "./embedded/index.ts";
export type { CommitOptions } from "./executions/commit.ts";
export type { Delivery } from "./executions/deliveries.ts";
export type { ExecutionBrief, ExecutionFilter } from "./executions/execution-queries.ts";
export type { LineFilter } from "./executions/log-filter.ts";
export type { LoggedExecution, LogOrder, LogSpan, StoredLogLine } from "./executions/logs.ts";
export type { MetricBar, MetricSummary, StoredMetric } from "./executions/metrics.ts";
export type { StoredPipelineRun } from "./executions/pipeline-runs.ts";
export type { FlowFigures, IdSpan, Outcomes, PeriodFigures } from "./executions/statistics.ts";
export type { StoredExecution, StoredTaskRun } from "./executions/rows.ts";
export type { Steps } from "./executions/steps.ts";
export type { TaskRunFilter } from "./executions/task-run-filter.ts";
export type { Outline } from "./executions/task-run-tree.ts";
export type { WaitingGroup } from "./executions/waits.ts";
export type { StoredBlob } from "./files/blobs.ts";
export type { StoredFile } from "./files/files.ts";
export type { NamespaceFile } from "./files/namespace-files.ts";
export type {
  FlowFilter,
  FlowKey,
  LatestRevision,
  RevisionKey,
  RevisionSummary,
  StoredRevision,
} from "./flows/flows.ts";
export { NewerDataError } from "./migrate.ts";
export type { Author, Authored } from "./namespaces/authors.ts";
export type { SettingsRevision, StoredNamespace } from "./namespaces/namespaces.ts";
export type { SecretSummary } from "./namespaces/secrets.ts";
export { PostgresNotifications } from "./notifications.ts";
export type { Finished } from "./operations/history.ts";
export type { Heartbeat, Places, StoredProcess } from "./operations/processes.ts";
export type { SlackConnection, SlackCredentials } from "./slack/connections.ts";
export type { SlackLink } from "./slack/links.ts";
export type { HeldNotice, NoticeOutcome, PostedMessage } from "./slack/notices.ts";
export type { Slice } from "./sql.ts";
export type { Grant, Pool } from "./executions/slots.ts";
export type { StoredTemplate } from "./flows/templates.ts";
export type { StoredTestSuite, TestCaseOutline, TestSuiteFilter, TestSuiteKey } from "./flows/test-suites.ts";
export { WrongKeyError } from "./seal.ts";
export type { KeyValue } from "./stores/key-values.ts";
export type { Stores } from "./stores.ts";
export type { TenantData } from "./tenant-data.ts";
export type { HeldTrigger } from "./triggers/holds.ts";
export type { StoredTrigger, TriggerKey } from "./triggers/rows.ts";
export type { ChangeHold } from "./triggers/state-change-holds.ts";
export type { ChangeDetails, StateChange } from "./triggers/state-changes.ts";
export type { TriggerFilter } from "./triggers/triggers.ts";
export type { StateCount, TaskSummary } from "./executions/task-summaries.ts";
