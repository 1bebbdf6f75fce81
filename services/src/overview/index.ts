export type { FlowFigures, Heartbeat, Outcomes, Places } from "@millrace/prisma";
export * from "./dashboard.ts";
export * from "./instance-status.ts";
export * from "./next-schedules.ts";
export { type Range, RANGES } from "./periods.ts";
