import type { Loaded, Need, Note, TaskRun } from "@millrace/core";
import { Parameters, query } from "../sql.ts";
import type { Tenancy } from "../tenancy.ts";
import { OF_EXECUTION, pathKey, TASK_RUN_COLUMNS, type TaskRunRow, toTaskRun } from "./rows.ts";

type NeedOf<Kind extends Need["kind"]> = Extract<Need, { kind: Kind }>;

/** Loads the parts of an execution that the engine asked for, with one statement for each kind of need. */
export async function load(
  { on, tenant, seal }: Tenancy,
  executionId: string,
  needs: readonly Need[],
): Promise<Loaded> {
  const select = async <Kind extends Need["kind"], Row extends object>(
    kind: Kind,
    sql: (parameters: Parameters, needs: NeedOf<Kind>[]) => string,
  ): Promise<Row[]> => {
    const wanted = needs.filter((need): need is NeedOf<Kind> => need.kind === kind);
    if (wanted.length === 0) return [];
    const parameters = new Parameters();
    parameters.values.push(tenant, executionId);
    return query<Row>(on, sql(parameters, wanted), parameters.values);
  };
  const rows = [
    ...(await select<"run", TaskRunRow>("run", withAncestors)),
    ...(await select<"latest", TaskRunRow>("latest", (parameters, wanted) => byPath(parameters, wanted, "1"))),
    ...(await select<"under", TaskRunRow>("under", (parameters, wanted) => byPath(parameters, wanted, "ALL"))),
    ...(await select<"live", TaskRunRow>(
      "live",
      () => `SELECT ${TASK_RUN_COLUMNS} FROM task_runs WHERE ${OF_EXECUTION} AND NOT ended`,
    )),
    ...(await select<"all", TaskRunRow>(
      "all",
      () => `SELECT ${TASK_RUN_COLUMNS} FROM task_runs WHERE ${OF_EXECUTION} ORDER BY number`,
    )),
  ];
  const taskRuns: TaskRun[] = rows.map((row) => toTaskRun(row, seal));
  const noteRows = await select<"note", { task_run: number; key: string; value: string }>("note", notes);
  return {
    taskRuns,
    notes: noteRows.map(({ task_run: taskRun, key, value }): Note => ({
      taskRun,
      key,
      value: JSON.parse(seal.open(value)),
    })),
  };
}

function withAncestors(parameters: Parameters, needs: NeedOf<"run">[]): string {
  const numbers = parameters.add(
    needs.map(({ number }) => number),
    "int[]",
  );
  return `WITH RECURSIVE wanted (n) AS (
      SELECT unnest(${numbers})
      UNION SELECT (SELECT parent FROM task_runs WHERE ${OF_EXECUTION} AND number = n) FROM wanted WHERE n > 0
    )
    SELECT run.* FROM wanted, LATERAL (SELECT ${TASK_RUN_COLUMNS} FROM task_runs WHERE ${OF_EXECUTION} AND number = n LIMIT 1) run`;
}

function byPath(parameters: Parameters, needs: NeedOf<"latest" | "under">[], limit: "1" | "ALL"): string {
  const wanted = parameters.table("wanted", needs, {
    task: ["text", (need) => need.taskId],
    prefix: ["text", (need) => pathKey(need.path)],
  });
  return `SELECT run.* FROM ${wanted}, LATERAL (
      SELECT ${TASK_RUN_COLUMNS} FROM task_runs
      WHERE ${OF_EXECUTION} AND task_id = wanted.task AND path_key >= wanted.prefix AND path_key < wanted.prefix || '~'
      ORDER BY path_key DESC, number DESC LIMIT ${limit}
    ) run`;
}

function notes(parameters: Parameters, needs: NeedOf<"note">[]): string {
  const wanted = parameters.table("wanted", needs, {
    task_run: ["int", (need) => need.taskRun],
    key: ["text", (need) => need.key],
  });
  // The LIMIT keeps it to a look-up for each. With stale statistics, a plain join reads all the execution's notes.
  return `SELECT note.* FROM ${wanted}, LATERAL (
    SELECT task_run, key, value FROM notes WHERE ${OF_EXECUTION} AND task_run = wanted.task_run AND key = wanted.key LIMIT 1
  ) note`;
}
