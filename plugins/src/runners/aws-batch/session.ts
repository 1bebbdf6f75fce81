import { setTimeout } from "node:timers/promises";
import type { Abilities, AssignedJob } from "@millrace/core";
import { LONGEST_TIMER } from "../../waiting.ts";
import type { Clients } from "./clients.ts";
import type { BatchProperties } from "./properties.ts";

/** One attempt's dealings with AWS. */
export interface Session extends Omit<Clients, "close"> {
  readonly properties: BatchProperties;
  readonly job: AssignedJob;
  readonly abilities: Abilities;
  /**
   * Of the definition, the temporary queue and the folder in S3. Attempts that take over from one another share it, so
   * the last of them can find and remove what the others left.
   */
  readonly name: string;
  /** Ends requests and waits. It is the job's, except while cleaning up. */
  readonly abortSignal: AbortSignal;
}

export function pause({ abortSignal: signal, properties }: Session, atMost = LONGEST_TIMER): Promise<void> {
  return setTimeout(Math.min(properties.completionCheckInterval, atMost), undefined, { signal });
}
