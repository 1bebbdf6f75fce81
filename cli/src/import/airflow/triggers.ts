import type { Arguments } from "./arguments.ts";
import { type DagSource, flowIdOf } from "./dag-draft.ts";
import { listed } from "./recording.ts";
import { type ConvertedSchedule, convertSchedule } from "./schedule/convert.ts";

/** Airflow takes any year, so `datetime.min` and a year of two digits are both met. */
const EARLIEST_START = Date.UTC(1900, 0);

/** Schedules mean different things in each version. Unless the user says which it was, the imports give it away. */
export function versionOf({ source, options }: DagSource): 1 | 2 | 3 {
  const uses = (pattern: RegExp): boolean => source.airflowModules.some((name) => pattern.test(name));
  if (options.airflowVersion) return options.airflowVersion;
  if (uses(/^airflow\.(sdk|providers\.standard)\b/)) return 3;
  return uses(/^airflow\.(contrib\.|operators\.\w+_operator\.)/) ? 1 : 2;
}

export function triggersOf(from: DagSource, given: Arguments, airflow: 1 | 2 | 3): ConvertedSchedule {
  const { dag, dags, source, options } = from;
  // Before Airflow 3, a DAG that does not say runs daily.
  const schedule =
    dag.schedule ?? (airflow === 3 || !dag.startDate ? { kind: "none" } : { kind: "delta", seconds: 86_400 });
  const catchup = given.flag("catchup");
  const unusable = source.hasMovingStart
    ? "depends on the day of the import"
    : Date.parse(dag.startDate ?? "") < EARLIEST_START && "is before any schedule can start";
  const converted = convertSchedule({
    schedule,
    airflow,
    startDate: unusable ? undefined : (dag.startDate ?? undefined),
    endDate: dag.endDate ?? undefined,
    timezone: dag.timezone ?? undefined,
    catchup: unusable ? false : catchup,
    paused: given.flag("is_paused_upon_creation"),
    producers: (asset) =>
      dags
        .filter(({ tasks }) => tasks.some((task) => listed(task.arguments.outlets).flat().includes(asset)))
        .map(({ name }) => ({ namespace: options.namespace, flowId: flowIdOf(name) })),
  });
  const notes = [
    unusable && `start_date ${unusable}, so it is left out and nothing is caught up`,
    !options.airflowVersion &&
      airflow !== 3 &&
      `the schedule is read as Airflow ${airflow} would. If it ran on 3, convert it with millrace import --airflow-version 3`,
  ];
  const isTimed = schedule.kind !== "none" && schedule.kind !== "assets";
  return {
    ...converted,
    notes: [...converted.notes, ...notes.filter((note) => isTimed && typeof note === "string").map(String)],
  };
}
