import type { WorkerTask } from "@millrace/core";
import { airflowPython } from "./airflow/python.ts";
import { archiveCompress } from "./compress/archive-compress.ts";
import { archiveDecompress } from "./compress/archive-decompress.ts";
import { fileCompress } from "./compress/file-compress.ts";
import { fileDecompress } from "./compress/file-decompress.ts";
import { dockerRun } from "./docker/run.ts";
import { gitClone } from "./git/clone.ts";
import { gitPushFlows } from "./git/push-flows.ts";
import { gitPushNamespaceFiles } from "./git/push-namespace-files.ts";
import { gitSyncFlows } from "./git/sync-flows.ts";
import { gitSyncNamespaceFiles } from "./git/sync-namespace-files.ts";
import { download } from "./http/download.ts";
import { mergeItems, splitItems } from "./flow/batches.ts";
import { loopStore } from "./flow/loop-store.ts";
import { workingDirectory } from "./flow/working-directory.ts";
import { request } from "./http/request.ts";
import { kafkaConsume } from "./kafka/consume.ts";
import { kafkaProduce } from "./kafka/produce.ts";
import { kvDelete } from "./kv/delete.ts";
import { kvGetKeys } from "./kv/get-keys.ts";
import { kvGet } from "./kv/get.ts";
import { kvPut } from "./kv/put.ts";
import { kvSet } from "./kv/set.ts";
import { logFetch } from "./log/fetch.ts";
import { metricPublish } from "./metric/publish.ts";
import { namespaceDeleteFiles } from "./namespace/delete-files.ts";
import { namespaceDownloadFiles } from "./namespace/download-files.ts";
import { namespacePurgeFiles } from "./namespace/purge-files.ts";
import { namespaceUploadFiles } from "./namespace/upload-files.ts";
import { discordExecution } from "./notifications/discord-execution.ts";
import { discordIncomingWebhook } from "./notifications/discord-incoming-webhook.ts";
import { mailExecution } from "./notifications/mail-execution.ts";
import { mailSend } from "./notifications/mail-send.ts";
import { slackExecution } from "./notifications/slack-execution.ts";
import { slackIncomingWebhook } from "./notifications/slack-incoming-webhook.ts";
import { teamsExecution } from "./notifications/teams-execution.ts";
import { teamsIncomingWebhook } from "./notifications/teams-incoming-webhook.ts";
import { pipelineRun } from "./pipeline/run.ts";
import { purgeExecutions } from "./purge/executions.ts";
import { purgeKeys } from "./purge/keys.ts";
import { purgeLogs } from "./purge/logs.ts";
import { kubernetesRun } from "./kubernetes/run.ts";
import { slackPost } from "./notifications/slack-post.ts";
import { redisDelete, redisGet, redisSet } from "./redis/strings.ts";
import { s3Tasks } from "./s3/index.ts";
import { sensorS3Key } from "./sensors/s3-key.ts";
import { sshCommand } from "./ssh/command.ts";
import { sftpTasks } from "./ssh/sftp-tasks.ts";
import { sensorExecution } from "./sensors/execution.ts";
import { sensorFile } from "./sensors/file.ts";
import { sensorHttp } from "./sensors/http.ts";
import { scriptTasks } from "./scripts/index.ts";
import { serdesTasks } from "./serdes/index.ts";
import { sqlTasks } from "./sql/index.ts";
import { stateDelete } from "./state/delete.ts";
import { stateGet } from "./state/get.ts";
import { stateSet } from "./state/set.ts";
import { storageConcat } from "./storage/concat.ts";
import { storageDeduplicateItems } from "./storage/deduplicate-items.ts";
import { storageDelete } from "./storage/delete.ts";
import { storageFilterItems } from "./storage/filter-items.ts";
import { storageLocalFiles } from "./storage/local-files.ts";
import { storagePurgeCurrent } from "./storage/purge-current.ts";
import { storageReverse } from "./storage/reverse.ts";
import { storageSize } from "./storage/size.ts";
import { storageSplit } from "./storage/split.ts";
import { storageWrite } from "./storage/write.ts";
import { sweepContainer } from "./sweep/container.ts";
import { sweepFunction } from "./sweep/function.ts";

/** Every task type that runs on a worker. */
export const pluginTasks: readonly WorkerTask[] = [
  workingDirectory,
  splitItems,
  mergeItems,
  loopStore,
  request,
  sensorFile,
  sensorHttp,
  sensorExecution,
  sensorS3Key,
  ...s3Tasks,
  sshCommand,
  ...sftpTasks,
  kubernetesRun,
  slackPost,
  storageWrite,
  storageConcat,
  storageSize,
  storageSplit,
  storageReverse,
  storageFilterItems,
  storageDeduplicateItems,
  storageLocalFiles,
  storageDelete,
  storagePurgeCurrent,
  namespaceUploadFiles,
  namespaceDownloadFiles,
  namespaceDeleteFiles,
  logFetch,
  metricPublish,
  download,
  archiveCompress,
  archiveDecompress,
  fileCompress,
  fileDecompress,
  gitClone,
  gitSyncFlows,
  gitSyncNamespaceFiles,
  gitPushFlows,
  gitPushNamespaceFiles,
  namespacePurgeFiles,
  kvSet,
  kvPut,
  kvGet,
  kvGetKeys,
  kvDelete,
  stateSet,
  stateGet,
  stateDelete,
  purgeExecutions,
  purgeLogs,
  purgeKeys,
  ...scriptTasks,
  airflowPython,
  sweepFunction,
  sweepContainer,
  dockerRun,
  kafkaProduce,
  kafkaConsume,
  redisSet,
  redisGet,
  redisDelete,
  pipelineRun,
  ...sqlTasks,
  ...serdesTasks,
  discordExecution,
  discordIncomingWebhook,
  mailExecution,
  mailSend,
  slackExecution,
  slackIncomingWebhook,
  teamsExecution,
  teamsIncomingWebhook,
];
