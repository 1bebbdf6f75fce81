import type { LogLevel, State } from "@millrace/core";
import type { NarratedRun } from "../terminal/narrator.ts";
import { type Client, type Connection, PAGE_INFO } from "./client.ts";

export interface RemoteExecution {
  readonly id: string;
  readonly namespace: string;
  readonly flowId: string;
  readonly state: State;
  readonly finished: boolean;
  readonly originalId: string | null;
  readonly createdAt: string;
  readonly endedAt: string | null;
}

export interface RemoteLine {
  readonly number: number;
  readonly at: string;
  readonly level: LogLevel;
  readonly taskId: string | null;
  readonly taskRunId: string | null;
  readonly attempt: number | null;
  readonly message: string;
}

interface RemoteRun extends Pick<NarratedRun, "taskId" | "path" | "state"> {
  readonly id: string;
  readonly parentId: string | null;
  readonly createdAt: string;
  readonly startedAt: string | null;
  readonly endedAt: string | null;
}

const LINES = `query($id: ID!, $after: String, $filter: LogFilter) { execution(id: $id) {
  logs(first: 1000, after: $after, filter: $filter) {
    nodes { number at level taskId taskRunId attempt message } lineCount ${PAGE_INFO}
  }
} }`;

export async function readExecution(client: Client, id: string): Promise<RemoteExecution> {
  const query =
    "query($id: ID!) { execution(id: $id) { id namespace flowId state finished originalId createdAt endedAt } }";
  return (await client.query<{ execution: RemoteExecution }>(query, { id })).execution;
}

/** The lines after a number, a page at a time. `upTo` is where to go on from, past any lines that did not match. */
export async function* readLines(
  client: Client,
  id: string,
  from: number,
  filter?: object,
): AsyncGenerator<{ lines: readonly RemoteLine[]; upTo: number }> {
  type Result = { execution: { logs: Connection<RemoteLine> & { lineCount: number } } };
  for (let [upTo, more] = [from, true]; more;) {
    const { logs } = (await client.query<Result>(LINES, { id, after: String(upTo), filter })).execution;
    more = logs.pageInfo.hasNextPage;
    upTo = Math.max(upTo, Number(logs.pageInfo.endCursor), more ? 0 : logs.lineCount);
    yield { lines: logs.nodes, upTo };
  }
}

/** These fields of the task runs after a number. */
export function readTaskRuns<Run>(client: Client, id: string, fields: string, from = 0): Promise<Run[]> {
  const query = `query($id: ID!, $after: String) {
    execution(id: $id) { taskRuns(first: 1000, after: $after) { nodes { ${fields} } ${PAGE_INFO} } }
  }`;
  const pick = ({ execution }: { execution: { taskRuns: Connection<Run> } }): Connection<Run> => execution.taskRuns;
  return client.all(query, { id, after: String(from) }, pick);
}

export async function readNarratedRuns(client: Client, id: string, from: number): Promise<NarratedRun[]> {
  type Run = RemoteRun & { attempts: { startedAt: string }[] };
  const fields = "id parentId taskId path state createdAt startedAt endedAt attempts { startedAt }";
  return (await readTaskRuns<Run>(client, id, fields, from)).map((run) => ({
    ...run,
    number: numberOf(run.id) ?? 0,
    parent: numberOf(run.parentId),
    createdAt: Date.parse(run.createdAt),
    startedAt: run.startedAt ? Date.parse(run.startedAt) : undefined,
    endedAt: run.endedAt ? Date.parse(run.endedAt) : undefined,
    attempts: run.attempts.map(({ startedAt }) => ({ startedAt: Date.parse(startedAt) })),
  }));
}

/** A task run's id ends with its number. */
export function numberOf(taskRunId: string | null): number | undefined {
  return Number(/-(\d+)$/.exec(taskRunId ?? "")?.[1]) || undefined;
}

/** The execution that a retry started in place of this one, once there is one. */
export async function findSuccessor(client: Client, retried: RemoteExecution): Promise<string | undefined> {
  const { id, namespace, flowId, createdAt: from } = retried;
  const query = `query($filter: ExecutionFilter, $after: String) {
    executions(filter: $filter, first: 1000, after: $after) { nodes { id originalId } ${PAGE_INFO} }
  }`;
  type Result = { executions: Connection<Pick<RemoteExecution, "id" | "originalId">> };
  const later = await client.all(
    query,
    { filter: { namespace, flowId, from } },
    ({ executions }: Result) => executions,
  );
  return later.findLast((one) => one.id > id && one.originalId === (retried.originalId ?? id))?.id;
}
