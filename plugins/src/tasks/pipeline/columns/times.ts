const MICROS = { day: 86_400_000_000n, hour: 3_600_000_000n, minute: 60_000_000n, second: 1_000_000n };
const DAY_MILLIS = 86_400_000;

const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)? ?(Z|[+-]\d\d(?::?[0-5]\d)?)?)?$/;
const DURATION = /^(-?)P(?=.)(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(?:\.(\d{1,9}))?S)?)?$/;
const PERIOD = /^(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?$/;

const microsOfFraction = (digits = ""): bigint => BigInt(digits.padEnd(6, "0").slice(0, 6));
const printFraction = (micros: bigint): string => `.${String(micros).padStart(6, "0")}`.replace(/\.?0*$/, "");

/** Microseconds since 1970. A time without an offset is in UTC. */
export function parseMoment(text: string): { readonly micros: bigint; readonly hasOffset: boolean } | undefined {
  const [, date, time = "00:00", seconds = "00", fraction, zone] = MOMENT.exec(text) ?? [];
  // Date.parse takes the 30th of February for a day in March.
  if (date === undefined || new Date(date).getUTCDate() !== Number(date.slice(8))) return undefined;
  const offset = !zone || zone === "Z" ? "Z" : `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : "00"}`;
  const millis = Date.parse(`${date}T${time}:${seconds}${offset}`);
  if (Number.isNaN(millis)) return undefined;
  return { micros: BigInt(millis) * 1000n + microsOfFraction(fraction), hasOffset: zone !== undefined };
}

export function parseDate(text: string): number | undefined {
  const moment = text.length === 10 ? parseMoment(text) : undefined;
  return moment && Number(moment.micros / MICROS.day);
}

/** Without an offset. */
export function printMoment(micros: bigint): string {
  const fraction = ((micros % MICROS.second) + MICROS.second) % MICROS.second;
  return new Date(Number((micros - fraction) / 1000n)).toISOString().slice(0, -5) + printFraction(fraction);
}

export function printDate(days: number): string {
  return new Date(days * DAY_MILLIS).toISOString().slice(0, -14);
}

export function parseDuration(text: string): bigint | undefined {
  const [found, sign, days = 0, hours = 0, minutes = 0, seconds = 0, fraction] = DURATION.exec(text) ?? [];
  if (found === undefined) return undefined;
  const whole = ((BigInt(days) * 24n + BigInt(hours)) * 60n + BigInt(minutes)) * 60n + BigInt(seconds);
  return (whole * MICROS.second + microsOfFraction(fraction)) * (sign ? -1n : 1n);
}

export function printDuration(micros: bigint): string {
  if (micros < 0n) return `-${printDuration(-micros)}`;
  const part = (count: bigint, unit: string): string => (count === 0n ? "" : `${count}${unit}`);
  const rest = micros % MICROS.minute;
  const seconds = rest > 0n || micros === 0n ? `${rest / MICROS.second}${printFraction(rest % MICROS.second)}S` : "";
  const time = part((micros / MICROS.hour) % 24n, "H") + part((micros / MICROS.minute) % 60n, "M") + seconds;
  return `P${part(micros / MICROS.day, "D")}${time && `T${time}`}`;
}

export function parseMonths(text: string): number | undefined {
  const [found, sign, years = 0, months = 0] = PERIOD.exec(text) ?? [];
  return found === undefined ? undefined : (Number(years) * 12 + Number(months)) * (sign ? -1 : 1);
}

export function printMonths(count: number): string {
  if (count < 0) return `-${printMonths(-count)}`;
  const [years, months] = [Math.floor(count / 12), count % 12];
  return `P${years > 0 ? `${years}Y` : ""}${months > 0 || years === 0 ? `${months}M` : ""}`;
}
