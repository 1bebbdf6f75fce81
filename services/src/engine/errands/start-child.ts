import {
  type ChildRequest,
  CORRELATION_ID,
  type DataMap,
  describeLimit,
  endedWell,
  type EngineEvent,
  type Labels,
  maskData,
  newTestRun,
  type ParentLink,
  parseJson,
  secretsShownBy,
  taskRunId,
  TEST_LABEL,
  toDataMap,
} from "@millrace/core";
import { overLimit, ServiceError } from "../../errors.ts";
import { createExecution, prepareExecution } from "../../executions/create-execution.ts";
import { flowReader } from "../../files/find-file.ts";
import { findRunnableFlow } from "../../flows/read-flows.ts";
import { refusalOfTesters, refusalToReach } from "../../namespaces/flow-reach.ts";
import { readmit } from "../../tenants/admission.ts";
import { command } from "../commands.ts";
import { type Errand, type Report, SYSTEM_KEY } from "./errand.ts";

/** Starts the execution that a Subflow task asked for. Its key makes that happen once, however often this is run. */
export async function startChild(errand: Errand): Promise<Report> {
  const { app, execution, run, serial } = errand;
  if (!run.child) return {};
  const { request, restarts } = run.child;
  const parent = { executionId: execution.id, taskRun: run.number, attempt: serial, wait: request.wait };
  const idempotencyKey = `${SYSTEM_KEY}child ${execution.id} ${run.number} ${serial}`;
  const { executions, steps } = app.database.of(execution.tenant);
  const earlier = await executions.findByKey(request, idempotencyKey);
  if (earlier) return { executionId: earlier.id };
  const cannot = `can't start ${request.namespace}/${request.flowId}`;
  const refusal =
    (await refusalToReach(steps, execution, "execution:start", request.namespace)) ??
    (await refusalOfTesters(steps, execution, request.namespace));
  if (refusal) return { error: `${cannot}: ${refusal}` };
  try {
    if (restarts && (await takeUpChild(errand, restarts, parent))) return { executionId: restarts };
    return { executionId: await create(errand, request, parent, idempotencyKey) };
  } catch (error) {
    if (!(error instanceof ServiceError)) throw error;
    return { error: `${cannot}: ${error.message}` };
  }
}

async function create(
  { app, execution, run }: Errand,
  request: ChildRequest,
  parent: ParentLink,
  idempotencyKey: string,
): Promise<string> {
  const { limits } = app.settings;
  if (execution.depth >= limits.subflowDepth) {
    overLimit(`subflows are nested too deeply: ${describeLimit(limits, "subflowDepth")}`);
  }
  const revision = await findRunnableFlow(app, execution.tenant, request, request.revision);
  const { id: executionId, namespace, flowId, revision: flowRevision } = execution;
  const caller = {
    taskId: run.taskId,
    taskRunId: taskRunId(executionId, run.number),
    taskRunValue: run.value,
    taskRunIteration: run.iteration,
  };
  const inputs = parseJson(request.inputs, Infinity) as DataMap;
  // A flow can probe what is masked for it, so one of another namespace is told only of the secrets that it is handed.
  const secrets =
    request.namespace === namespace ? execution.secrets : secretsShownBy([inputs, run.value ?? ""], execution.secrets);
  const prepared = await prepareExecution(app, revision, inputs, {
    ...{ tenant: execution.tenant, parent, secrets, depth: execution.depth + 1, scheduledAt: request.scheduledAt },
    labels: maskData(labelsOf(execution.labels, revision.flow.labels, request), execution.secrets),
    trigger: toDataMap({ executionId, namespace, flowId, flowRevision, ...caller }),
    earlierStarters: execution.earlierStarters,
    chain: execution.chain,
    test: execution.test && newTestRun(execution.test),
    giver: flowReader(app.database.of(execution.tenant).steps, execution),
    undeclaredInputs: "warn",
  });
  // It is created even so, because another delivery of this errand may be creating it at this moment.
  const killed: EngineEvent[] = run.halt ? [{ type: "killRequested", request: "", by: "its parent", force: true }] : [];
  return (
    await createExecution(
      app,
      { ...prepared, events: [...prepared.events, ...killed] },
      { startedBy: execution.startedBy, idempotencyKey },
    )
  ).id;
}

function labelsOf(parents: Labels, own: Labels, { inheritLabels, labels }: ChildRequest): Labels {
  const passes = (key: string): boolean =>
    key === CORRELATION_ID || key === TEST_LABEL || (inheritLabels && !key.startsWith("system.") && !own.has(key));
  return new Map([...[...parents].filter(([key]) => passes(key)), ...labels]);
}

/** True if the child from before will answer to this attempt: it is restarted if it failed, and else taken as it is. */
async function takeUpChild({ app, execution }: Errand, childId: string, parent: ParentLink): Promise<boolean> {
  const child = await app.database.of(execution.tenant).executions.find(childId);
  if (!child || child.state === "RETRIED") return false;
  if (child.parent?.attempt === parent.attempt) return true;
  const type = child.finished && !endedWell(child.state) ? "restartRequested" : "adoptionRequested";
  if (type === "restartRequested") await readmit(app, child);
  return (await command(app, child, "its parent", { type, parent })).accepted;
}
