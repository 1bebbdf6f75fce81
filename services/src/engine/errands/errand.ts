import type { Snapshot, TaskRun } from "@millrace/core";
import type { StoredExecution } from "@millrace/prisma";
import type { App } from "../../app.ts";

export interface Errand {
  readonly app: App;
  readonly execution: StoredExecution;
  readonly snapshot: Snapshot;
  /** The task run that called for it. */
  readonly run: Readonly<TaskRun>;
  readonly serial: number;
}

/** What the engine is told. With "pending", it is told nothing, and the errand will be delivered again. */
export type Report = { readonly error?: string; readonly executionId?: string } | "pending";

/** The start of the idempotency keys that the engine gives, which no caller may use. */
export const SYSTEM_KEY = "system.";

/** The idempotency key of the execution that takes over from one that ended RETRIED. */
export function rerunKey(executionId: string): string {
  return `${SYSTEM_KEY}rerun ${executionId}`;
}
