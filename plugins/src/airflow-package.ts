import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { shippedPath } from "./shipped-files.ts";

/** The folder of our stand-in for Airflow, which Python can run. */
export const AIRFLOW_PACKAGE = shippedPath("python/millrace_airflow");

/** Its files, from name to source. */
export async function readAirflowPackage(): Promise<(readonly [string, string])[]> {
  const names = (await readdir(AIRFLOW_PACKAGE)).filter((name) => name.endsWith(".py"));
  return Promise.all(names.map(async (name) => [name, await readFile(join(AIRFLOW_PACKAGE, name), "utf8")] as const));
}

/** The secret that holds a Connection, which is also the variable that a task's process finds it in. */
export function connectionSecret(id: string): string {
  return `AIRFLOW_CONN_${id.toUpperCase().replace(/[^A-Z0-9]/gu, "_")}`;
}

/** The exit codes by which a task says that it is skipped, and that it must not be tried again. */
export const AIRFLOW_EXIT = { skipped: 99, failedForGood: 98 } as const;
