import { ROOT } from "@millrace/core";
import type { FlowKey, StoredExecution, StoredTaskRun, TaskRunFilter } from "@millrace/prisma";
import { type Actor, authorize, may } from "../access/actor.ts";
import type { Permission } from "../access/permissions.ts";
import type { App } from "../app.ts";
import { notFound } from "../errors.ts";
import { checkCursor, type CountedPage, numberCursor, type PageRequest, readPage } from "../pages.ts";
import { executionFilterOf, type ExecutionSearch } from "./execution-search.ts";
import { show, type ShownExecution, type ShownTaskRun, showTaskRun } from "./shown.ts";

export type { ExecutionSearch };

/** The execution as it is stored, for a use case that needs this permission on it. */
export async function loadExecution(
  app: App,
  actor: Actor,
  id: string,
  permission: Permission,
): Promise<StoredExecution> {
  return authorized(actor, id, await app.database.of(actor.tenant).executions.find(id), permission);
}

/** As `loadExecution`, for a use case that must also work on one that the master key can't open. */
export async function loadListedExecution(
  app: App,
  actor: Actor,
  id: string,
  permission: Permission,
): Promise<StoredExecution> {
  return authorized(actor, id, await app.database.of(actor.tenant).executions.findListed(id), permission);
}

function authorized(
  actor: Actor,
  id: string,
  execution: StoredExecution | undefined,
  permission: Permission,
): StoredExecution {
  // A refusal would name its namespace, so one that the caller may not see is not there.
  if (!execution || !may(actor, "execution:read", execution.namespace)) notFound(`execution "${id}"`);
  authorize(actor, permission, execution.namespace);
  return execution;
}

/** The number of one of the execution's task runs. */
export function taskRunNumber(execution: StoredExecution, taskRunId: string): number {
  const [, owner, digits] = /^(\w+)-([1-9]\d{0,8})$/.exec(taskRunId) ?? [];
  const isKnown = owner === execution.id && Number(digits) <= execution.taskRunCount;
  return isKnown ? Number(digits) : notFound(`task run "${taskRunId}" in execution ${execution.id}`);
}

export async function getExecution(app: App, actor: Actor, id: string): Promise<ShownExecution> {
  return show(await loadExecution(app, actor, id, "execution:read"));
}

export async function listExecutions(
  app: App,
  actor: Actor,
  search: ExecutionSearch,
  request: PageRequest & { readonly skip?: number },
): Promise<CountedPage<ShownExecution>> {
  const { executions } = app.database.of(actor.tenant);
  const [filter, after] = [executionFilterOf(actor, search), checkCursor(request, /^[0-9A-Za-z]{22}$/)];
  const page = await readPage(
    request,
    (limit) => executions.list(filter, limit, after, request.skip),
    ({ id }) => id,
  );
  return { ...page, nodes: page.nodes.map(show), totalCount: () => executions.count(filter) };
}

/** The newest execution of each flow, in the order asked for. */
export async function lastExecutions(
  app: App,
  actor: Actor,
  flows: readonly FlowKey[],
): Promise<(ShownExecution | undefined)[]> {
  const visible = flows.filter(({ namespace }) => may(actor, "execution:read", namespace));
  const found = await app.database.of(actor.tenant).executions.newestOf(visible);
  const byFlow = new Map(found.map((execution) => [`${execution.namespace}/${execution.flowId}`, show(execution)]));
  return flows.map(({ namespace, flowId }) => byFlow.get(`${namespace}/${flowId}`));
}

export interface TaskRunSearch extends Pick<TaskRunFilter, "taskId" | "states"> {
  /** Those directly inside this task run, or with the execution's own id those at the top. */
  readonly parentId?: string;
}

export async function listTaskRuns(
  app: App,
  actor: Actor,
  execution: ShownExecution,
  request: PageRequest,
  { parentId, taskId, states }: TaskRunSearch = {},
): Promise<CountedPage<ShownTaskRun>> {
  authorize(actor, "execution:read", execution.namespace);
  const { executions } = app.database.of(actor.tenant);
  const parent =
    parentId === undefined ? undefined : parentId === execution.id ? ROOT : taskRunNumber(execution, parentId);
  const filter = { parent, taskId, states };
  const page = await readPage(
    request,
    (limit) => executions.taskRuns(execution.id, limit, numberCursor(request), filter),
    ({ number }) => String(number),
  );
  const isFiltered = Object.values(filter).some((value) => value !== undefined);
  return {
    ...page,
    nodes: await showTaskRuns(app, actor, execution, page.nodes),
    totalCount: () =>
      isFiltered ? executions.countTaskRuns(execution.id, filter) : execution.taskRunCount - execution.dropped,
  };
}

/** By number, for a caller that has been authorized. Like a page, it is cut short if their outputs are very large. */
export async function findTaskRuns(
  app: App,
  actor: Actor,
  execution: ShownExecution,
  numbers: readonly number[],
): Promise<Map<number, ShownTaskRun>> {
  if (numbers.length === 0) return new Map();
  const { items } = await app.database
    .of(actor.tenant)
    .executions.taskRuns(execution.id, numbers.length, 0, { numbers });
  return new Map((await showTaskRuns(app, actor, execution, items)).map((run) => [run.number, run]));
}

async function showTaskRuns(
  app: App,
  actor: Actor,
  execution: ShownExecution,
  runs: readonly StoredTaskRun[],
): Promise<ShownTaskRun[]> {
  const { flow } = await app.flows.get(actor.tenant, execution);
  // These rows are newer than the execution in hand, and may hold a secret that it has not heard of.
  const owner = runs.some(({ sealed }) => sealed)
    ? await loadExecution(app, actor, execution.id, "execution:read")
    : execution;
  return runs.map((run) => showTaskRun(flow, owner, run));
}

export async function getTaskRun(app: App, actor: Actor, execution: ShownExecution, id: string): Promise<ShownTaskRun> {
  authorize(actor, "execution:read", execution.namespace);
  const [run] = (
    await listTaskRuns(app, actor, execution, { first: 1, after: String(taskRunNumber(execution, id) - 1) })
  ).nodes;
  return run?.id === id ? run : notFound(`task run "${id}"`);
}
