import type { LogFilter, LogLevel } from "@/generated/graphql";

/** From the least severe. */
const LEVELS: LogLevel[] = ["TRACE", "DEBUG", "INFO", "WARN", "ERROR"];

/** The log's parameters in an execution's address, with nothing chosen. */
const NO_PARAMETERS = { search: "", level: "", task: "", taskRun: "", attempt: "", line: "" };

export type LogParameters = typeof NO_PARAMETERS;

/** Changes to the address that leave these as the log's only parameters. */
export function filterParameters(chosen: Partial<LogParameters> = {}): LogParameters {
  return { ...NO_PARAMETERS, ...Object.fromEntries(Object.entries(chosen).filter(([, value]) => value)) };
}

/** Every line is at least TRACE, so that filters nothing. */
export function readLevel(text: string | null): LogLevel | undefined {
  return LEVELS.slice(1).find((level) => level === text?.toUpperCase());
}

export function readNumber(text: string | null): number | undefined {
  return text !== null && /^[1-9]\d{0,7}$/.test(text) ? Number(text) : undefined;
}

export function readFilter(params: Pick<URLSearchParams, "get">): LogFilter {
  return {
    search: params.get("search") || undefined,
    level: readLevel(params.get("level")),
    taskId: params.get("task") || undefined,
    taskRunId: params.get("taskRun") || undefined,
    attempt: readNumber(params.get("attempt")),
  };
}

export function isFiltered(filter: LogFilter): boolean {
  return Object.values(filter).some(Boolean);
}

export function downloadAddress(execution: string, filter: LogFilter, tenant: string, format: string): string {
  const params = new URLSearchParams({ execution, format, tenant });
  for (const [name, value] of Object.entries(filter)) if (value) params.set(name, String(value));
  return `/logs/download?${params.toString()}`;
}
