import { formatElapsed } from "@/time/format";

/** A timer's value is in seconds. */
export function formatMetric(type: string, value: number, digits = 15): string {
  if (type === "timer") return formatElapsed(value * 1000);
  const rounding = Number.isInteger(value) ? 15 : digits;
  const notation = Math.abs(value) < 1e15 ? "standard" : "scientific";
  return value.toLocaleString(undefined, { maximumSignificantDigits: rounding, notation });
}
