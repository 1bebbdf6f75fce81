import { type DataMap, isDataMap, loadYaml, nodeToData, normalizeYaml, textAt, toDataMap } from "@millrace/core";
import type { App, FlowKey, FlowRevision } from "@millrace/services";
import { labelsJson } from "../executions/json.ts";

/** A flow as it is written, with what Kestra adds to it. */
export function flowJson(app: App, saved: FlowRevision, more: { source?: string; deleted?: boolean } = {}): DataMap {
  const { namespace, flowId: id, revision, savedAt: updated, flow } = saved;
  const { root } = loadYaml(normalizeYaml(saved.source), app.settings.limits);
  const written = root && nodeToData(root);
  const added = { id, namespace, revision, updated, disabled: flow.disabled, labels: labelsJson(flow.labels) };
  return new Map([
    ...(isDataMap(written) ? written : []),
    ...toDataMap({ ...added, draft: false, deleted: false, ...more }),
  ]);
}

/** As much as a source that may be invalid says of which flow it is. */
export function keyIn(app: App, source: string): Partial<FlowKey> {
  const { root } = loadYaml(normalizeYaml(source), app.settings.limits);
  return root ? { namespace: textAt(root, "namespace"), flowId: textAt(root, "id") } : {};
}
