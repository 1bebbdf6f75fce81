import { createHash } from "node:crypto";
import {
  type DataMap,
  ENGINE_VERSION,
  type Execution,
  newExecution,
  parseJson,
  printJson,
  type State,
  type TaskRun,
} from "@millrace/core";
import { NewerDataError } from "../migrate.ts";
import { isSealed, type Seal, WrongKeyError } from "../seal.ts";

// How the engine's records map to rows. What is searched or large has a column, and the rest is JSON in `record`. Once
// an execution holds a secret, all of its data that is written is sealed: a value made from a secret need not contain it.

export interface StoredExecution extends Execution {
  /** The email of whoever started it. */
  readonly startedBy?: string;
}

export interface StoredTaskRun extends TaskRun {
  /** Whether its execution held a secret when it was written. */
  readonly sealed: boolean;
}

export interface ExecutionRow {
  readonly id: string;
  readonly tenant_id: string;
  readonly namespace: string;
  readonly flow_id: string;
  readonly revision: number;
  readonly started_by: string | null;
  readonly created_at: Date;
  readonly inputs: string;
  readonly version: number;
  readonly state: State;
  readonly finished: boolean;
  readonly labels: Record<string, string>;
  readonly outputs: string | null;
  readonly engine_version: number;
  readonly record: string;
}

export const EXECUTION_COLUMNS = `id, tenant_id, namespace, flow_id, revision, started_by, created_at, inputs, version,
  state, finished, labels, outputs, engine_version, record`;

const IN_EXECUTION_COLUMNS = blank(
  "id",
  "tenant",
  "namespace",
  "flowId",
  "revision",
  "startedBy",
  "createdAt",
  "inputs",
  "version",
  "state",
  "finished",
  "labels",
  "outputs",
);

type ExecutionRecord = Omit<Execution, "trigger" | "variables"> & {
  readonly trigger: string | null;
  readonly variables: string | null;
};

export function executionRecord(execution: Execution): string {
  const { trigger, variables } = execution;
  return JSON.stringify({
    ...execution,
    ...IN_EXECUTION_COLUMNS,
    trigger: printData(trigger),
    variables: printData(variables),
  });
}

export function toExecution(row: ExecutionRow, seal: Seal): StoredExecution {
  if (row.engine_version > ENGINE_VERSION)
    throw new NewerDataError(`execution ${row.id} was written by a newer Millrace`);
  const { trigger, variables, ...record } = JSON.parse(seal.open(row.record)) as ExecutionRecord;
  return {
    ...record,
    ...columnsOf(row),
    trigger: parseData(trigger, seal),
    variables: parseData(variables, seal),
    inputs: parseData(row.inputs, seal) ?? new Map(),
    outputs: parseData(row.outputs, seal),
  };
}

/** For a list, which one execution that can't be opened must not break. */
export function toListedExecution(row: ExecutionRow, seal: Seal): StoredExecution {
  try {
    return toExecution(row, seal);
  } catch (error) {
    if (!(error instanceof WrongKeyError)) throw error;
    const columns = columnsOf(row);
    return {
      ...newExecution({ ...columns, inputs: new Map(), secrets: [], depth: 0 }, columns.createdAt),
      ...columns,
      error: error.message,
    };
  }
}

function columnsOf(
  row: ExecutionRow,
): Pick<StoredExecution, Exclude<keyof typeof IN_EXECUTION_COLUMNS, "inputs" | "outputs">> {
  const { id, tenant_id: tenant, namespace, flow_id: flowId, revision, version, state, finished } = row;
  return {
    ...{ id, tenant, namespace, flowId, revision, version, state, finished },
    startedBy: row.started_by ?? undefined,
    createdAt: row.created_at.getTime(),
    labels: new Map(Object.entries(row.labels)),
  };
}

/** For statements whose first two values are a tenant and an execution's id. */
export const OF_EXECUTION = "tenant_id = $1 AND execution_id = $2";

export interface TaskRunRow {
  readonly number: number;
  readonly parent: number;
  readonly task_id: string;
  readonly state: State;
  readonly outputs: string | null;
  readonly record: string;
}

export const TASK_RUN_COLUMNS = "number, parent, task_id, state, outputs, record";

const IN_TASK_RUN_COLUMNS = blank("number", "parent", "taskId", "state", "outputs", "sealed");

export function taskRunRecord(run: TaskRun): string {
  return JSON.stringify({ ...run, ...IN_TASK_RUN_COLUMNS });
}

export function toTaskRun(
  { number, parent, task_id: taskId, state, outputs, record }: TaskRunRow,
  seal: Seal,
): StoredTaskRun {
  return {
    ...(JSON.parse(seal.open(record)) as TaskRun),
    number,
    parent,
    taskId,
    state,
    outputs: parseData(outputs, seal),
    sealed: isSealed(record),
  };
}

export function printData(data: DataMap | undefined): string | null {
  return data ? printJson(data) : null;
}

// What was accepted at the deepest that is allowed is stored a few levels deeper still, and must open all the same.
export function parseData(text: string | null, seal: Seal): DataMap | undefined {
  return text === null ? undefined : (parseJson(seal.open(text), Infinity) as DataMap);
}

/** Loop values may be too long for an index, so each is hashed. Every key sorts before "~". */
export function pathKey(path: readonly string[]): string {
  return path.map(shortHash).join("");
}

export function shortHash(text: string): string {
  return createHash("sha256").update(text).digest("base64url").slice(0, 16);
}

/** Spread over an object, it keeps these fields out of its JSON. */
function blank<Key extends string>(...keys: Key[]): Record<Key, undefined> {
  return Object.fromEntries(keys.map((key) => [key, undefined])) as Record<Key, undefined>;
}
