import { type Data, readLabels } from "@millrace/core";
import type { FlowFilter, FlowKey, RevisionKey } from "@millrace/prisma";
import type { App } from "../app.ts";
import { invalid } from "../errors.ts";

/** What only a flow's source says. */
interface SourceSearch {
  /** It must have all of these. */
  readonly labels?: Data;
  readonly disabled?: boolean | null;
}

export type FlowSearch = Omit<FlowFilter, "within"> & SourceSearch;

const FLOWS_AT_ONCE = 100;

export function readsSources({ labels, disabled }: SourceSearch): boolean {
  return (labels ?? disabled ?? undefined) !== undefined;
}

/** Gives a way to list the flows that match. It goes through compiled revisions, which are cached, until it has enough. */
export function searchSources(
  app: App,
  tenant: string,
  filter: FlowFilter,
  { labels: given, disabled }: SourceSearch,
): (limit: number, after?: FlowKey) => Promise<RevisionKey[]> {
  const { labels, diagnostics } = readLabels(given ?? new Map());
  if (diagnostics.length > 0) invalid(diagnostics);
  return async (limit, after) => {
    const found: RevisionKey[] = [];
    for (let last = after, more = true; more && found.length < limit;) {
      const keys = await app.database.of(tenant).flows.list(filter, FLOWS_AT_ONCE, last);
      const revisions = await Promise.all(keys.map((key) => app.flows.get(tenant, key)));
      for (const { flow, namespace, flowId, revision } of revisions) {
        const isLabelled = [...labels].every(([key, value]) => flow.labels.get(key) === value);
        if (isLabelled && flow.disabled === (disabled ?? flow.disabled)) found.push({ namespace, flowId, revision });
      }
      [last, more] = [keys.at(-1), keys.length === FLOWS_AT_ONCE];
    }
    return found.slice(0, limit);
  };
}
