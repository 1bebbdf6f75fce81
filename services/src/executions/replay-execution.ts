import { type Data, type Flow, planRerun, printJson, seedAfter, type TaskRun } from "@millrace/core";
import type { StoredExecution } from "@millrace/prisma";
import { type Actor, forbid, may } from "../access/actor.ts";
import type { App } from "../app.ts";
import { command } from "../engine/commands.ts";
import { badInput, conflict, notFound } from "../errors.ts";
import { personReader } from "../files/find-file.ts";
import { shareFiles } from "../files/sharing.ts";
import { findRunnableFlow } from "../flows/read-flows.ts";
import { newId } from "../ids.ts";
import { createExecution, type Prepared, prepareExecution } from "./create-execution.ts";
import { loadExecution, taskRunNumber } from "./read-executions.ts";
import { show, type ShownExecution } from "./shown.ts";
import { refuseTest } from "./steer-execution.ts";
import { subflowCalls } from "./subflow-calls.ts";

const DOCUMENT_TYPES = ["JSON", "YAML", "ION"];

export interface ReplayRequest {
  /** What came before this task run is kept. Without it, everything runs again. */
  readonly taskRunId?: string;
  /** By default, the original's. */
  readonly revision?: number;
}

/** Makes a new execution from an old one. */
export async function replayExecution(
  app: App,
  actor: Actor,
  id: string,
  { taskRunId, revision }: ReplayRequest = {},
): Promise<ShownExecution> {
  const source = await loadExecution(app, actor, id, "execution:start");
  refuseTest(source);
  const { flow, seed, events } = await prepare(app, actor, source, revision ?? source.revision);
  const from = taskRunId === undefined ? undefined : taskRunNumber(source, taskRunId);
  const inherited =
    from === undefined
      ? []
      : [{ type: "inherited", taskRuns: await inheritance(app, actor, source, flow, from) } as const];
  const kept = inherited.flatMap(({ taskRuns }) => taskRuns.filter(({ fate }) => fate !== "redo"));
  await shareFiles(
    app,
    seed,
    kept.map(({ outputs }) => outputs ?? null),
  );
  const replay = await createExecution(
    app,
    { flow, seed, events: [...inherited, ...events] },
    { startedBy: actor.email },
    actor,
  );
  await command(app, source, actor.email, {
    type: "labelsRequested",
    labels: new Map([["system.replayed", "true"]]),
    remove: [],
  });
  return show(replay);
}

async function prepare(app: App, actor: Actor, source: StoredExecution, revision: number): Promise<Prepared> {
  const { tenant, secrets, trigger } = source;
  const after = seedAfter(source, newId());
  const original = { id: source.original?.id ?? source.id, createdAt: app.now(), reruns: 0 };
  const chosen = await findRunnableFlow(app, tenant, source, revision);
  const given = new Map<string, Data>();
  for (const { id, type } of chosen.flow.inputs) {
    const value = source.inputs.get(id) ?? null;
    // Text given for a document is parsed, so one that was parsed already has to be written out again.
    if (value !== null) given.set(id, DOCUMENT_TYPES.includes(type) ? printJson(value) : value);
  }
  const { flow: former } = await app.flows.get(tenant, source);
  const labels = new Map([...after.labels].filter(([key, value]) => former.labels.get(key) !== value));
  const callSubflow = subflowCalls(app, actor, "start");
  const giver = personReader(actor, source.namespace);
  const prepared = await prepareExecution(app, chosen, given, { giver, tenant, secrets, trigger, labels, callSubflow });
  const earlierStarters = [...new Set([source.earlierStarters ?? [], source.startedBy ?? []].flat())];
  return { ...prepared, seed: { ...prepared.seed, original, earlierStarters } };
}

async function inheritance(
  app: App,
  actor: Actor,
  source: StoredExecution,
  flow: Flow,
  from: number,
): Promise<TaskRun[]> {
  if (!source.finished) conflict(`execution ${source.id} can be replayed from a task only once it has finished`);
  const { taskRuns } = await app.database.of(source.tenant).steps.load(source.id, [{ kind: "all" }]);
  const target =
    taskRuns.find(({ number }) => number === from) ?? notFound(`task run ${from} in execution ${source.id}`);
  const planned = planRerun(flow, taskRuns, { kind: "replay", from });
  if (!planned.some(({ number }) => number === from))
    badInput(`in that revision, task "${target.taskId}" is gone or has been moved`);
  if (!may(actor, "execution:update", source.namespace)) await refuseReuse(app, source, planned);
  return planned;
}

/** Otherwise whoever may start a flow could use one approval over and over. */
async function refuseReuse(app: App, { tenant }: StoredExecution, planned: readonly TaskRun[]): Promise<void> {
  const kept = planned.filter(({ fate }) => fate !== "redo");
  const children = kept.flatMap(({ child }) => child?.executionId ?? []);
  const below = children.length > 0 ? await app.database.of(tenant).approvals.answeredIn(children) : undefined;
  const answered = kept.find(
    ({ approval, child }) => approval?.votes.length || (below && child?.executionId === below),
  );
  if (answered)
    forbid(
      `this would reuse an answer given in task "${answered.taskId}", which takes the permission execution:update. ` +
        "Replay from that task, or from the start.",
    );
}
