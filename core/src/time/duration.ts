import { DAY, HOUR, MINUTE, SECOND } from "./units.ts";

const ISO_DURATION = /^P(?=.)(?:(\d+)W)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:[.,]\d*)?)S)?)?$/i;
const UNITS = [7 * DAY, DAY, HOUR, MINUTE, SECOND];

/** A thousand years: anything longer is a mistake, and would not fit in a date. */
export const MAX_DURATION = 365_000 * DAY;

/** Reads an ISO 8601 duration (`PT1M30S`, `P2D`) as milliseconds. Months and years have no fixed length. */
export function parseDuration(text: string): number | undefined {
  const match = ISO_DURATION.exec(text.trim());
  if (!match) return undefined;
  const total = UNITS.reduce((sum, unit, index) => sum + unit * Number(match[index + 1]?.replace(",", ".") ?? 0), 0);
  return total <= MAX_DURATION ? Math.round(total) : undefined;
}

/** Prints milliseconds as Java prints a duration, in hours at most: `PT26H3M0.5S`. */
export function formatDuration(milliseconds: number): string {
  const parts = [
    [Math.floor(milliseconds / HOUR), "H"],
    [Math.floor((milliseconds % HOUR) / MINUTE), "M"],
    [(milliseconds % MINUTE) / SECOND, "S"],
  ] as const;
  return `PT${parts.map(([count, unit]) => (count ? `${count}${unit}` : "")).join("") || "0S"}`;
}
