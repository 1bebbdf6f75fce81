import type { InstanceStatus, QueueBackend } from "@/generated/graphql";
import { formatElapsed } from "@/time/format";

export const BACKENDS: Record<QueueBackend, string> = { POSTGRES: "PostgreSQL", REDIS: "Redis" };

/** By the server's clock, which the browser's may differ from. */
export function ageOf(instant: string, { at }: Pick<InstanceStatus, "at">): string {
  return formatElapsed(Date.parse(at) - Date.parse(instant));
}
