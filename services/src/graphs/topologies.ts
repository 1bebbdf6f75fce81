import { type Topology, topologyOf } from "@millrace/core";
import { type Actor, authorize, authorizeSomewhere } from "../access/actor.ts";
import type { App } from "../app.ts";
import type { ShownExecution } from "../executions/shown.ts";
import { compileSource } from "../flows/compile-source.ts";
import type { FlowRevision } from "../flows/flow-cache.ts";

export function flowTopology(actor: Actor, { namespace, flow, source }: FlowRevision): Topology {
  authorize(actor, "flow:read", namespace);
  return topologyOf(flow, source);
}

/** Undefined if the source is invalid. */
export async function sourceTopology(app: App, actor: Actor, source: string): Promise<Topology | undefined> {
  authorizeSomewhere(actor, "flow:read");
  const { flow } = await compileSource(app, actor, source, "flow");
  return flow && topologyOf(flow, source);
}

/** With the tasks of the templates that the execution started with. */
export async function executionTopology(app: App, actor: Actor, execution: ShownExecution): Promise<Topology> {
  return flowTopology(actor, await app.flows.get(actor.tenant, execution));
}
