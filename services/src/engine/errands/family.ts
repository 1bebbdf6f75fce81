import { maskData, maskMessage, type Outcome, ROOT, secretsShownBy, seedAfter } from "@millrace/core";
import { createExecution } from "../../executions/create-execution.ts";
import { shareFiles } from "../../files/sharing.ts";
import { newId } from "../../ids.ts";
import { refusalToReach } from "../../namespaces/flow-reach.ts";
import { command } from "../commands.ts";
import { type Errand, type Report, rerunKey } from "./errand.ts";
import { legacyOutputs } from "./legacy-outputs.ts";

/** Kills the child of one Subflow task run; or, for the root, every child that was started before the kill. */
export async function killChildren({ app, execution, run }: Errand): Promise<Report> {
  const [from, to] = run.number === ROOT ? [ROOT, execution.killed?.lastTaskRun ?? ROOT] : [run.number, run.number];
  const force = execution.killed?.force ?? false;
  for (const id of await app.database.of(execution.tenant).executions.runningChildren(execution.id, from, to)) {
    await command(app, { tenant: execution.tenant, id }, "its parent", { type: "killRequested", force });
  }
  // Until the task run hears that its child has ended, another may yet take that child's place, by a rerun.
  return run.wait === "child" ? "pending" : {};
}

export async function tellParent(errand: Errand): Promise<Report> {
  const { app, execution } = errand;
  const { id: executionId, tenant, parent, finished, state } = execution;
  // If it has been restarted since, it will tell when it ends again.
  if (!parent || !finished) return {};
  const stored = await app.database.of(tenant).executions.find(parent.executionId);
  // A child can be restarted after its parent has been purged.
  if (!stored) return {};
  const taken = execution.outputs ? undefined : await legacyOutputs(errand, stored, parent.taskRun);
  const { outputs: all, secrets } = taken ?? execution;
  // A flow can turn a secret into a form that is not masked, so it gets only those that its authors could have read.
  const foreign = all ? secretsShownBy(all, secrets).filter((secret) => !stored.secrets.includes(secret)) : [];
  const { steps } = app.database.of(tenant);
  const isWithheld = foreign.length > 0 && (await refusalToReach(steps, stored, "flow:write", execution.namespace));
  const outputs = all && isWithheld ? maskData(all, foreign) : all;
  const ending =
    taken?.error !== undefined && state === "SUCCESS"
      ? ({ outcome: "FAILED", error: `in "outputs": ${maskMessage(taken.error, secrets)}` } as const)
      : { outcome: state as Outcome, error: execution.error };
  const test = execution.test && { endedAt: execution.root.endedAt ?? 0, stopped: execution.test.stopped };
  const result = { executionId, outputs, secrets, test, refusal: execution.verdict?.refusal, ...ending };
  await app.stepper.submit(tenant, parent.executionId, {
    type: "childEnded",
    taskRun: parent.taskRun,
    attempt: parent.attempt,
    result,
  });
  return {};
}

/** Starts the execution that takes over from one that ended RETRIED. */
export async function startRerun({ app, execution, snapshot }: Errand): Promise<Report> {
  const seed = seedAfter(execution, newId());
  const original = seed.original && { ...seed.original, reruns: seed.original.reruns + 1 };
  const start = { startedBy: execution.startedBy, idempotencyKey: rerunKey(execution.id) };
  await shareFiles(app, seed, seed.inputs);
  await createExecution(
    app,
    {
      flow: snapshot.flow,
      seed: { ...seed, original, parent: execution.parent, firedBy: execution.firedBy },
      events: [],
    },
    start,
  );
  return {};
}
