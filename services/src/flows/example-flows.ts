import { compileFlow, type Flow } from "@millrace/core";
import { type Actor, authorizeSomewhere, may, reachOf } from "../access/actor.ts";
import type { App } from "../app.ts";

export interface ExampleFlow {
  readonly flow: Flow;
  readonly source: string;
}

/** For someone who may save flows only in other namespaces, each is moved to the first of those. */
export function listExampleFlows(app: App, actor: Actor): ExampleFlow[] {
  authorizeSomewhere(actor, "flow:read");
  const [own] = reachOf(actor, "flow:write") ?? [];
  return app.examples.flatMap((written) => {
    const source = written.replace(/(?<=^namespace: )\S+/m, (namespace) =>
      own === undefined || may(actor, "flow:write", namespace) ? namespace : own,
    );
    const { flow } = compileFlow(source, app.catalog, app.settings.limits);
    return flow ? [{ flow, source }] : [];
  });
}
