import {
  type DataMap,
  type Diagnostic,
  type EngineEvent,
  type ExecutionSeed,
  type Flow,
  isSystemLabel,
  type Labels,
  maskText,
  newExecution,
  resolveInputs,
  ROOT,
  runChecks,
  Snapshot,
  withSecrets,
} from "@millrace/core";
import type { CommitOptions, StoredExecution } from "@millrace/prisma";
import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import { auditEvent } from "../audit/change.ts";
import { fireEffect } from "../engine/effect-due.ts";
import { inScope } from "../engine/loading.ts";
import type { CallSubflow } from "../engine/questions.ts";
import { invalid, refuseFailure } from "../errors.ts";
import type { Reader } from "../files/find-file.ts";
import { Handover } from "../files/handover.ts";
import type { FlowRevision } from "../flows/flow-cache.ts";
import { withTemplates } from "../flows/templates.ts";
import { newId } from "../ids.ts";
import { maskProblems } from "../secrets/mask-problems.ts";
import { admit } from "../tenants/admission.ts";

// Every way of starting an execution comes through here. Its callers check permissions.

export interface Circumstances extends Partial<
  Pick<
    ExecutionSeed,
    "id" | "parent" | "secrets" | "depth" | "scheduledAt" | "trigger" | "firedBy" | "earlierStarters" | "chain" | "test"
  >
> {
  readonly tenant: string;
  /** They are laid over the flow's own. */
  readonly labels?: Labels;
  /** By default, an input that the flow does not declare is refused. */
  readonly undeclaredInputs?: "warn";
  /** Problems that the caller has found, to be reported with those of the inputs. */
  readonly problems?: readonly Diagnostic[];
  /** Lets the inputs call `subflow()`. Only a caller who can be kept waiting gives it. */
  readonly callSubflow?: CallSubflow;
  /** Whoever gave the inputs, and must be allowed to read the files that they name. By default, the flow itself. */
  readonly giver?: Reader;
}

export interface Prepared {
  readonly flow: Flow;
  readonly seed: ExecutionSeed;
  /** For its first step. */
  readonly events: readonly EngineEvent[];
}

/** The seed of an execution of this revision, with no inputs yet. */
export function blankSeed(
  { namespace, flowId, revision, settings, flow }: FlowRevision,
  circumstances: Circumstances,
): ExecutionSeed {
  const { tenant, parent, scheduledAt, trigger, firedBy, earlierStarters, chain, test } = circumstances;
  const { secrets = [], depth = 0, labels = [] } = circumstances;
  const given = { tenant, parent, scheduledAt, trigger, firedBy, earlierStarters, chain, test, secrets, depth };
  return {
    id: circumstances.id ?? newId(),
    namespace,
    flowId,
    revision,
    settings,
    ...given,
    inputs: new Map(),
    labels: new Map([...flow.labels, ...labels]),
  };
}

/**
 * Checks the inputs and the flow's `checks`. It throws a refusal that names every problem. It stores only the inputs'
 * files, which the cleaner removes if the execution is never created.
 */
export async function prepareExecution(
  app: App,
  revision: FlowRevision,
  given: DataMap,
  circumstances: Circumstances,
): Promise<Prepared> {
  const { flow, templates } = await withTemplates(app, circumstances.tenant, revision);
  const blank = { ...blankSeed(revision, circumstances), templates };
  const trial = (seed: ExecutionSeed): Snapshot => new Snapshot(flow, newExecution(seed, app.now()));

  const { callSubflow, giver } = circumstances;
  const handover = new Handover(app, "execution", giver);
  const inputs = await inScope({ ...app, callSubflow, handover }, trial(blank), (scope) =>
    resolveInputs(flow.inputs, given, scope),
  );
  const { values, secrets, diagnostics } = inputs.rendered;
  const isTolerated = ({ input }: Diagnostic): boolean =>
    circumstances.undeclaredInputs === "warn" && !flow.inputs.some(({ id }) => id === input);
  const problems = [...diagnostics.filter((one) => !isTolerated(one)), ...(circumstances.problems ?? [])];
  if (problems.length > 0) invalid(maskProblems(problems, inputs.secrets));
  const seed = { ...blank, inputs: values };
  try {
    seed.secrets = withSecrets(inputs.secrets, secrets, app.settings.limits);
  } catch (error) {
    refuseFailure(error);
  }

  const checks =
    flow.checks.length > 0
      ? await inScope({ ...app, handover }, trial(seed), (scope, known) => runChecks(flow.checks, scope, known))
      : undefined;
  const { behavior, failed = [] } = checks?.rendered ?? {};
  seed.secrets = checks?.secrets ?? seed.secrets;
  seed.labels = maskGiven(seed.labels, flow.labels, seed.secrets);
  const messages = failed.filter((check) => check.behavior === behavior).map(({ message }) => message);
  if (behavior === "BLOCK_EXECUTION") invalid(messages.map((message) => ({ severity: "ERROR", message })));
  const warnings = [
    ...diagnostics.filter(isTolerated),
    ...failed.filter((check) => check.behavior === "CREATE_EXECUTION"),
  ];
  const events: EngineEvent[] = warnings.map(({ message }) => ({ type: "warned", message }));
  if (behavior === "FAIL_EXECUTION") events.push({ type: "refused", error: messages.join("; ") });
  await handover.store();
  return { flow, seed, events };
}

/** Labels are stored as they are, and the caller's were made before it was known what the inputs would use. */
function maskGiven(labels: Labels, flows: Labels, secrets: readonly string[]): Labels {
  const isKept = (key: string, value: string): boolean => flows.get(key) === value || isSystemLabel(key);
  return new Map(Array.from(labels, ([key, value]) => [key, isKept(key, value) ? value : maskText(value, secrets)]));
}

/**
 * Stores the execution with its first step. If its idempotency key is taken, it gives the one that has the key. `by` is
 * for the audit log, where someone asked for it.
 */
export async function createExecution(
  app: App,
  { flow, seed, events }: Prepared,
  start: NonNullable<CommitOptions["start"]>,
  by?: Actor,
): Promise<StoredExecution> {
  const { executions } = app.database.of(seed.tenant);
  const snapshot = new Snapshot(flow, newExecution(seed, app.now()));
  const details = { flow: `${seed.namespace}/${seed.flowId}`, revision: seed.revision, replayOf: seed.original?.id };
  const audit = by && [auditEvent(app, by, "execution.start", seed.id, details)];
  if (!(await app.stepper.start(snapshot, events, { start, audit, quota: await admit(app, flow, seed) }))) {
    const earlier = await executions.findByKey(seed, start.idempotencyKey ?? "");
    return earlier ?? createExecution(app, { flow, seed, events }, start, by);
  }
  const created = { ...snapshot.execution, startedBy: start.startedBy };
  const asking = created.root.pending.balance;
  if (!asking) return created;
  // Not left to the queue, so that the caller is told at once whether it runs, waits or has been turned away.
  await fireEffect(app, {
    tenant: seed.tenant,
    executionId: seed.id,
    taskRun: ROOT,
    kind: "balance",
    serial: asking.serial,
  }).catch((error: unknown) => app.report("asking for a slot", error));
  return (await executions.find(seed.id)) ?? created;
}
