import { type FlowLink, linksOf } from "@millrace/core";
import type { RevisionKey } from "@millrace/prisma";
import type { App } from "../app.ts";

/** The most that one request compiles, in characters of source. Each flow counts for its query too. */
const BUDGET = 1_000_000;
const COST_OF_A_FLOW = 4000;

export interface ReadLinks {
  readonly links: readonly FlowLink[];
  /** How many of the flows are left for the next request. */
  readonly unread: number;
}

export async function readLinks(app: App, tenant: string, flows: readonly RevisionKey[]): Promise<ReadLinks> {
  const found: (readonly FlowLink[])[] = [];
  let spent = 0;
  for (const revision of flows) {
    const key = `${tenant}/${revision.namespace}/${revision.flowId}/${revision.revision}`;
    let links = app.graphs.links.get(key);
    if (!links && spent < BUDGET) {
      const { flow, source } = await app.flows.get(tenant, revision);
      spent += COST_OF_A_FLOW + source.length;
      app.graphs.links.set(key, (links = linksOf(flow)));
    }
    if (links) found.push(links);
  }
  return { links: found.flat(), unread: flows.length - found.length };
}
