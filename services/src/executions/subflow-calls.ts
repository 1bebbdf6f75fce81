import { createHash } from "node:crypto";
import {
  CORRELATION_ID,
  type Data,
  type DataMap,
  describeLimit,
  endedWell,
  MASK,
  maskData,
  parseJson,
  printJson,
  type SubflowQuestion,
  TemplateError,
  toDataMap,
} from "@millrace/core";
import { type Actor, authorize } from "../access/actor.ts";
import type { App } from "../app.ts";
import { command } from "../engine/commands.ts";
import { SYSTEM_KEY } from "../engine/errands/errand.ts";
import type { CallSubflow } from "../engine/questions.ts";
import { asRefusal, conflict, overLimit } from "../errors.ts";
import { personReader } from "../files/find-file.ts";
import type { FlowRevision } from "../flows/flow-cache.ts";
import { findRunnableFlow } from "../flows/read-flows.ts";
import { callersLabels } from "./callers-labels.ts";
import { createExecution, prepareExecution } from "./create-execution.ts";
import { followExecution } from "./follow-execution.ts";
import type { ShownExecution } from "./shown.ts";

// The flows that inputs run with `subflow()`, each as the caller who waits for it.

/** For one request, at all depths together. */
const MAX_CALLS = 10;
/** A form asks again whenever the typing pauses. Within each period of this length, it gets the same execution. */
const FORM_PERIOD = 60_000;

type Purpose = "form" | "start";

interface Caller {
  readonly app: App;
  readonly actor: Actor;
  readonly purpose: Purpose;
  readonly depth: number;
  /** By `performance.now()`. No call outlasts the one that it is inside. */
  readonly deadline: number;
  readonly tally: { calls: number };
}

/** Answers the `subflow()` calls of one request. */
export function subflowCalls(app: App, actor: Actor, purpose: Purpose): CallSubflow {
  const deadline = performance.now() + app.settings.limits.inputSubflowSeconds * 1000;
  const caller = { app, actor, purpose, depth: 0, deadline, tally: { calls: 0 } };
  return (question) => call(caller, question);
}

async function call(outer: Caller, question: SubflowQuestion): Promise<Data> {
  const deadline = Math.min(outer.deadline, performance.now() + question.timeout);
  const caller = { ...outer, deadline, depth: outer.depth + 1 };
  try {
    checkLimits(caller);
    return resultOf(await awaitEnd(caller, await start(caller, question)));
  } catch (error) {
    const refusal = asRefusal(error);
    if (!refusal) throw error;
    throw new TemplateError(`subflow() got nothing from ${question.namespace}/${question.flowId}: ${refusal.message}`);
  }
}

function checkLimits({ app, depth, tally }: Caller): void {
  const { limits } = app.settings;
  if (depth > limits.inputSubflowDepth)
    overLimit(`calls are nested too deeply: ${describeLimit(limits, "inputSubflowDepth")}`);
  if (++tally.calls > MAX_CALLS) overLimit(`one request may call subflow() at most ${MAX_CALLS} times`);
}

async function start(caller: Caller, question: SubflowQuestion): Promise<string> {
  const { app, actor } = caller;
  const { namespace, secrets } = question;
  authorize(actor, "execution:start", namespace);
  authorize(actor, "execution:read", namespace);
  const revision = await findRunnableFlow(app, actor.tenant, question, question.revision);
  const idempotencyKey = reuseKey(caller, question, revision);
  const earlier =
    idempotencyKey && (await app.database.of(actor.tenant).executions.findByKey(question, idempotencyKey));
  if (earlier) return earlier.id;

  const { labels, problems } = callersLabels(parseJson(question.labels, Infinity), [CORRELATION_ID]);
  const prepared = await prepareExecution(app, revision, parseJson(question.inputs, Infinity) as DataMap, {
    ...{ tenant: actor.tenant, secrets, problems },
    labels: new Map([...maskData(labels, secrets), ["system.from", "subflow"]]),
    giver: personReader(actor, namespace),
    undeclaredInputs: "warn",
    callSubflow: (inner) => call(caller, inner),
  });
  if (performance.now() >= caller.deadline) overLimit("no time was left to run it");
  return (await createExecution(app, prepared, { startedBy: actor.email, idempotencyKey }, actor)).id;
}

/** None where a secret is involved, because a short one could be guessed from the stored hash. */
function reuseKey({ app, actor, purpose }: Caller, question: SubflowQuestion, flow: FlowRevision): string | undefined {
  if (purpose !== "form" || question.secrets.length > 0) return undefined;
  const parts = [actor.userId, question, flow.revision, Math.floor(app.now() / FORM_PERIOD)];
  return `${SYSTEM_KEY}form ${createHash("sha256").update(JSON.stringify(parts)).digest("hex")}`;
}

async function awaitEnd({ app, actor, deadline }: Caller, id: string): Promise<ShownExecution> {
  const signal = AbortSignal.timeout(Math.max(0, Math.ceil(deadline - performance.now())));
  for await (const execution of followExecution(app, actor, id, signal)) if (execution.finished) return execution;
  // Nobody is left to read its outputs.
  await command(app, { tenant: actor.tenant, id }, "the timeout of subflow()", { type: "killRequested", force: false });
  overLimit(`execution ${id} did not end in time, and was killed`);
}

function resultOf({ id, state, error, labels, outputs = new Map(), secrets }: ShownExecution): Data {
  if (!endedWell(state)) conflict(`execution ${id} ended ${state}${error ? `: ${error}` : ""}`);
  // An output that shows a secret is left out, or its mask would be taken for the value.
  const readable = [...outputs].filter(([, value]) => secrets.length === 0 || !printJson(value).includes(MASK));
  return toDataMap({ id, state, labels, outputs: new Map(readable) });
}
