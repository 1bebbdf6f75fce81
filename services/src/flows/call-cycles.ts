import { type Address, type Diagnostic, type Flow, formatAddress } from "@millrace/core";
import { type Actor, may } from "../access/actor.ts";
import type { App } from "../app.ts";

/**
 * A flow's subflow calls must not lead back to it. Only written-out calls of flows that the caller may see are followed.
 * `pending` has the flows that are being saved with it, by address.
 */
export async function findCallCycle(
  app: App,
  actor: Actor,
  flow: Flow,
  pending?: ReadonlyMap<string, Flow>,
): Promise<Diagnostic[]> {
  const { tenant } = actor;
  const own = formatAddress(flow);
  const routes = new Map<string, [Address, string[]]>(
    flow.calls.map((callee) => [formatAddress(callee), [callee, [own]]]),
  );
  for (const [name, [{ namespace, id }, route]] of routes) {
    if (name === own)
      return [{ severity: "ERROR", message: `its subflows would call it back: ${[...route, own].join(" → ")}` }];
    if (!may(actor, "flow:read", namespace)) continue;
    const latest = pending?.has(name) ? null : await app.database.of(tenant).flows.latest({ namespace, flowId: id });
    const called = latest ? (await app.flows.get(tenant, latest)).flow : pending?.get(name);
    for (const callee of called?.calls ?? []) {
      if (!routes.has(formatAddress(callee))) routes.set(formatAddress(callee), [callee, [...route, name]]);
    }
  }
  return [];
}
