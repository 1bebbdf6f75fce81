import { type Data, type DataMap, isDataList, toDataMap } from "../data/data.ts";
import { withCaselessHeaders } from "../data/headers.ts";
import { type Host, LazyMap, type Scope, type Value } from "../expression/index.ts";
import { taskOf } from "../flow/flow.ts";
import { nestKeys } from "../flow/inputs/index.ts";
import { formatInstant } from "../time/iso.ts";
import type { Draft, EngineSettings } from "./draft.ts";
import { nodeOf } from "./graphs/plan.ts";
import { predecessorsOf, replicaItems } from "./graphs/variables.ts";
import { hostOf } from "./hosting.ts";
import { withSecrets } from "./masking.ts";
import type { LogLine } from "./model.ts";
import { ancestorsOf, type ExecutionView } from "./snapshot.ts";
import { attemptCount, ROOT, type TaskRun, taskRunId } from "./task-run.ts";

type Run = Readonly<TaskRun>;
type Variable = (view: ExecutionView, run: Run) => Value | undefined;

const VARIABLES = new Map<string, Variable>(
  Object.entries<Variable>({
    flow: ({ execution: { flowId, namespace, revision, tenant } }) =>
      toDataMap({ id: flowId, namespace, revision, tenantId: tenant }),
    execution: ({ execution: { id, state, createdAt, endedAt, original, outputs } }) => {
      const dates = { startDate: formatInstant(createdAt), endDate: endedAt && formatInstant(endedAt) };
      return toDataMap({ id, state, ...dates, originalId: original?.id ?? id, outputs });
    },
    task: ({ flow }, { number, taskId }) =>
      number === ROOT ? undefined : toDataMap({ id: taskId, type: taskOf(flow, taskId).type }),
    taskrun: (view, run) => (run.number === ROOT ? undefined : describeRun(view, run)),
    parent: (view, run) => parentsOf(view, run)[0],
    parents: parentsOf,
    item: itemOf,
    predecessors: (view, run) => predecessorsOf(view, nearestNode(view, run)),
    staticInput: (view, run) => nodeOf(view.flow, nearestNode(view, run).taskId)?.written.staticInput,
    failure: nearestFailure,
    workingDir: (view, run) => hostOf(view, run)?.hosting?.folder,
    inputs: ({ execution }) => nestKeys(execution.inputs),
    labels: ({ execution }) => nestKeys(execution.labels),
    vars: ({ flow, execution }) => execution.variables ?? flow.variables,
    namespace: ({ flow }) => flow.namespaceVariables,
    trigger: ({ execution }) => execution.trigger && withCaselessHeaders(execution.trigger),
    // What `trigger` was called for a schedule, in early versions of Kestra.
    schedule: ({ execution: { trigger } }) => (trigger?.has("date") ? trigger : undefined),
    outputs: (view, run) => byTask(view, run, ({ outputs }) => outputs),
    tasks: (view, run) => byTask(view, run, ({ state }) => toDataMap({ state })),
  }),
);

/** What the templates of a task run can see. Nothing is computed or loaded until a template asks for it. */
export function scopeOf(view: ExecutionView, run: Run, now: number, settings: EngineSettings, host: Host): Scope {
  const variable = (name: string): Value | undefined => VARIABLES.get(name)?.(view, run) ?? settings.exposed.get(name);
  return { now, limits: settings.limits, meter: { operations: 0 }, host, variable };
}

/** The same inside a step, whose own log lines have not been stored yet, and which masks a secret from its first use. */
export function scopeIn(draft: Draft, run: Run): Scope {
  const { answers, meter } = draft.work;
  const host: Host = {
    random: answers.random,
    ask(question) {
      const stored = answers.ask(question);
      if (question.kind === "secret" && typeof stored === "string")
        draft.execution.secrets = withSecrets(draft.execution.secrets, [stored], draft.settings.limits);
      if (question.kind !== "errorLogs" || !isDataList(stored)) return stored;
      const errors = draft.logs.filter(({ level }) => level === "ERROR");
      return [...stored, ...errors.map((line) => describeLogLine(draft.execution.id, line))];
    },
  };
  return { ...scopeOf(draft, run, draft.now, draft.settings, host), meter };
}

export function describeLogLine(
  executionId: string,
  { at, level, message, taskId, taskRun, attempt }: LogLine,
): DataMap {
  const run = taskRun === undefined ? undefined : taskRunId(executionId, taskRun);
  return toDataMap({
    taskId,
    taskRunId: run,
    attemptNumber: attempt && attempt - 1,
    level,
    message,
    timestamp: formatInstant(at),
  });
}

/** The task run and those that it is inside, innermost first, without the root. */
function lineage(view: ExecutionView, run: Run): Run[] {
  return [run, ...ancestorsOf(view, run)].slice(0, -1);
}

/** The node of a Graph that the task run is, or is inside. Failing that, the task run itself. */
function nearestNode(view: ExecutionView, run: Run): Run {
  return lineage(view, run).find(({ node }) => node) ?? run;
}

function describeRun(view: ExecutionView, run: Run): DataMap {
  const { id } = view.execution;
  const looped = lineage(view, run).find(({ value }) => value !== undefined);
  return toDataMap({
    id: taskRunId(id, run.number),
    startDate: formatInstant(run.createdAt),
    attemptsCount: run.attempts.at(-1)?.endedAt === undefined ? Math.max(0, attemptCount(run) - 1) : attemptCount(run),
    parentId: run.parent ? taskRunId(id, run.parent) : undefined,
    value: looped?.value,
    iteration: run.iteration ?? looped?.iteration,
    items: run.items,
  });
}

/** As in Kestra, only the enclosing task runs that have a loop value or outputs count as parents. */
function parentsOf(view: ExecutionView, run: Run): DataMap[] {
  // Kestra has no task run between a ForEachItem and its batches.
  return lineage(view, run)
    .slice(run.items === undefined ? 1 : 2)
    .map(({ value, outputs }) =>
      toDataMap({ taskrun: value === undefined ? undefined : { value }, outputs: outputs?.size ? outputs : undefined }),
    )
    .filter((parent) => parent.size > 0);
}

function itemOf(view: ExecutionView, run: Run): DataMap | undefined {
  const [item, ...parents] = lineage(view, run).flatMap((one): object[] => {
    if (one.node) return replicaItems(view, one);
    return one.value === undefined ? [] : [{ value: one.value, index: one.iteration, key: one.key }];
  });
  return item && toDataMap({ ...item, parent: parents[0], parents: parents.length > 0 ? parents : undefined });
}

/** The nearest failure that is being dealt with: by `retry.when`, or by a hook that this task is inside. */
function nearestFailure(view: ExecutionView, run: Run): DataMap | undefined {
  const failed = lineage(view, run).find(({ error }) => error !== undefined);
  return (
    failed &&
    toDataMap({
      taskId: failed.taskId,
      attempt: Math.max(failed.results, 1),
      exitCode: failed.exitCode ?? null,
      message: failed.error,
    })
  );
}

/**
 * A map of task id, then one level for each loop that the task is inside, to something about its task run. The level
 * of a scoped loop is left out for a reader in the same loop, which gets its own iteration.
 */
function byTask(view: ExecutionView, reader: Run, describe: (run: Run) => Data | undefined): LazyMap {
  const readersLoops = taskOf(view.flow, reader.taskId).loops;
  const at = (taskId: string, path: readonly string[]): Value | undefined => {
    const loops = taskId === "" ? undefined : view.flow.tasks.get(taskId)?.loops;
    if (!loops) return undefined;
    const [loop, own] = [loops[path.length], reader.path[path.length]];
    if (loop?.scoped && own !== undefined && readersLoops[path.length]?.id === loop.id)
      return at(taskId, [...path, own]);
    const run = view.latest(taskId, path);
    // A node that made no replicas has one task run in their place.
    if (!run || !loop || run.path.length === path.length) return run && describe(run);
    return new LazyMap({
      get: (value) => at(taskId, [...path, value]),
      keys: () =>
        view
          .values(taskId, path)
          .sort((a, b) => a[1] - b[1])
          .map(([value]) => value),
    });
  };
  return new LazyMap({ get: (taskId) => at(taskId, []), keys: () => view.flow.tasks.keys() });
}
