export interface FlowKey {
  namespace: string;
  flowId: string;
}

export const HOME_PATH = "/flows";

export function flowPath({ namespace, flowId }: FlowKey): string {
  return `/flows/${encodeURIComponent(namespace)}/${encodeURIComponent(flowId)}`;
}

export function revisionPath(flow: FlowKey, revision: number): string {
  return `${flowPath(flow)}?revision=${revision}`;
}

export function flowExecutionsPath(flow: FlowKey): string {
  return `${flowPath(flow)}/executions`;
}

export function flowGridPath(flow: FlowKey): string {
  return `${flowPath(flow)}/grid`;
}

export function flowDependenciesPath(flow: FlowKey): string {
  return `${flowPath(flow)}/dependencies`;
}

export function flowTriggersPath(flow: FlowKey): string {
  return `${flowPath(flow)}/triggers`;
}

export function flowHistoryPath(flow: FlowKey): string {
  return `${flowPath(flow)}/history`;
}

export function flowCheckpointsPath(flow: FlowKey): string {
  return `${flowPath(flow)}/checkpoints`;
}

export function flowTestsPath(flow: FlowKey): string {
  return `${flowPath(flow)}/tests`;
}

export const SUITE_PARAMETER = "suite";

/** With an empty id, a new suite. */
export function testSuitePath(flow: FlowKey, suiteId: string): string {
  return `${flowTestsPath(flow)}?${SUITE_PARAMETER}=${encodeURIComponent(suiteId)}`;
}

export type NamespaceTab = "settings" | "files" | "templates" | "keys" | "secrets";

export function namespacePath(namespace: string, tab?: NamespaceTab): string {
  return `/namespaces/${encodeURIComponent(namespace)}${tab ? `/${tab}` : ""}`;
}

export const FILE_PARAMETER = "path";

export function namespaceFilePath(namespace: string, path: string): string {
  return `${namespacePath(namespace, "files")}?${FILE_PARAMETER}=${encodeURIComponent(path)}`;
}

export const TEMPLATE_PARAMETER = "template";

/** With an empty id, a new template. */
export function templatePath(namespace: string, templateId: string): string {
  return `${namespacePath(namespace, "templates")}?${TEMPLATE_PARAMETER}=${encodeURIComponent(templateId)}`;
}

export function namespaceAccessPath(namespace: string): string {
  return `/access/who?namespace=${encodeURIComponent(namespace)}`;
}

export function namespaceFlowsPath(namespace: string): string {
  return `/flows?namespace=${encodeURIComponent(namespace)}`;
}

export function namespaceExecutionsPath(namespace: string): string {
  return `/executions?namespace=${encodeURIComponent(namespace)}`;
}

/** A label's key follows it, so that the key and the value may both hold any character. */
export const LABEL_PARAMETER = "label.";

export function labelledExecutionsPath(key: string, value: string): string {
  return `/executions?${LABEL_PARAMETER}${encodeURIComponent(key)}=${encodeURIComponent(value)}`;
}

export function newFlowPath(namespace?: string | null): string {
  return `/flows/new${namespace ? `?namespace=${encodeURIComponent(namespace)}` : ""}`;
}

export function examplePath(flowId: string): string {
  return `${newFlowPath()}?example=${encodeURIComponent(flowId)}`;
}

export function executionPath(id: string): string {
  return `/executions/${encodeURIComponent(id)}`;
}

export function logLinePath(executionId: string, line: number): string {
  return `${executionPath(executionId)}?line=${line}`;
}

export const INBOX_PATH = "/approvals";

/** It names the tenant, so that the address can be passed on as it is. */
export function approvalPath(id: string, tenant: string): string {
  return `${INBOX_PATH}/${encodeURIComponent(id)}?tenant=${encodeURIComponent(tenant)}`;
}

export const SLACK_PATH = "/slack";
