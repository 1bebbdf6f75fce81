import type { Json, Origin, Reference } from "../../python/context.ts";
import type { Term } from "../../python/term.ts";
import type { RunDates } from "../schedule/run-dates.ts";

export type { DataType, Json, Reference } from "../../python/context.ts";

/** How a flow spells what Airflow gives to a template. A callback returns undefined for what it can't spell. */
export interface TemplateContext extends Origin {
  readonly dagId: string;
  readonly taskId: string;
  readonly owner?: string;
  readonly dates: RunDates;
  readonly mapIndex?: string;
  /** The constants among `user_defined_macros`. */
  readonly macros?: Readonly<Record<string, Json>>;
  /** A template that is one `{{ }}` keeps its value's type. */
  readonly native?: boolean;
  /** For Jinja that is not Airflow's: what each of its variables is, in place of Airflow's names. */
  readonly named?: (name: string) => Term;
  param(name: string): Reference | undefined;
  /** With no name, the whole map. It may be undefined or null in an execution. */
  conf(name?: string): Reference | undefined;
  xcom(taskId: string, key: string): Reference | undefined;
  connection(id: string, field: string): Reference | undefined;
  /** The key that holds a Variable. By default, its name. */
  variable?(name: string): string | undefined;
}
