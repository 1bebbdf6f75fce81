import { type Deployment, type DeploymentResult, itemId } from "@millrace/core";
import { type Actor, authorize, authorizeSomewhere } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change } from "../audit/change.ts";
import { overLimit } from "../errors.ts";
import { settleFlow } from "../flows/store-flow.ts";
import { topics } from "../live/live-events.ts";
import { checkNamespaceName } from "../namespaces/names.ts";
import { type CheckedFile, checkFiles, findUnchanged, stage } from "./check-files.ts";
import { checkSources } from "./check-sources.ts";
import { Problems } from "./problems.ts";
import { Rollout } from "./rollout.ts";

/** A tenant's other changes wait for the transaction. */
const MAX_ITEMS = 10_000;

class RolledBack extends Error {}

/** A task that deploys in the actor's name. */
export interface Deputy {
  /** What the audit log and files call it. */
  readonly name: string;
  readonly executionId: string;
  /** Aborting stops it, if it has not yet committed. */
  readonly signal: AbortSignal;
}

/**
 * Applies all of a deployment or none. A missing permission is thrown, and every other problem is in the result. A dry
 * run does the same work and rolls it back, so it finds whatever the real one would.
 */
export async function deploy(
  app: App,
  actor: Actor,
  deployment: Deployment,
  deputy?: Deputy,
): Promise<DeploymentResult> {
  const { tenant } = actor;
  const { namespaces: named, dryRun } = deployment;
  authorizeSomewhere(actor, "flow:write");
  for (const namespace of named) {
    authorize(actor, "flow:write", namespace);
    checkNamespaceName(namespace);
  }
  if (deployment.sources.length + deployment.files.length > MAX_ITEMS)
    overLimit(`a deployment holds at most ${MAX_ITEMS} items. Split it up`);

  const problems = new Problems();
  const sources = await checkSources(app, actor, deployment.sources, named, problems);
  const given = await checkFiles(app, actor, deployment.files, named, problems);
  const namespaces = [...new Set([...named, ...[...sources, ...given].map(({ namespace }) => namespace)])];
  await app.quotas.checkStorage(tenant, "save");
  const isRehearsal = dryRun || problems.hasErrors;
  const unchanged = await findUnchanged(app, tenant, given);
  const files: CheckedFile[] = [];
  for (const file of given) {
    deputy?.signal.throwIfAborted();
    files.push(isRehearsal || unchanged.has(itemId(file)) ? file : await stage(app, tenant, file));
  }

  // What is invalid would look absent.
  const pruning = problems.hasErrors ? undefined : deployment.pruning;
  const doer = { ...actor, email: deputy?.name ?? actor.email };
  const rollout = new Rollout(app, actor, {
    sources,
    files,
    namespaces,
    pruning,
    isRehearsal,
    problems,
    savedBy: doer.email,
  });
  try {
    await change(app, doer, async (data, record) => {
      await rollout.run(data, record);
      deputy?.signal.throwIfAborted();
      if (dryRun || problems.hasErrors) throw new RolledBack();
      const changes = rollout.changes.filter(({ action }) => action !== "UNCHANGED");
      const by = deputy && { author: actor.email, executionId: deputy.executionId };
      for (const namespace of new Set(changes.map((one) => one.namespace)))
        record("deployment.apply", namespace, {
          changes: changes.filter((one) => one.namespace === namespace).length,
          ...by,
        });
    });
  } catch (error) {
    if (!(error instanceof RolledBack)) throw error;
  }

  const applied = !dryRun && !problems.hasErrors;
  if (applied) app.live.publish(topics.triggersDue);
  // It has been committed, so a fault from here on must not be told as a failure.
  for (const [stored, checked] of applied ? rollout.savedFlows : [])
    await settleFlow(app, tenant, stored, checked).catch((error: unknown) =>
      app.report("finishing a deployment", error),
    );
  const changes = problems.hasErrors ? [] : rollout.changes.toSorted((a, b) => (itemId(a) < itemId(b) ? -1 : 1));
  return { applied, problems: problems.sorted(), changes };
}
