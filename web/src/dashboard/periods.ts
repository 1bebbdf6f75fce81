interface Span {
  readonly from: string;
  readonly to: string;
}

const HOUR = 3_600_000;
const MAX_AXIS_LABELS = 8;

const DAY = new Intl.DateTimeFormat(undefined, { day: "numeric", month: "short" });
const WEEKDAY = new Intl.DateTimeFormat(undefined, { weekday: "short", day: "numeric", month: "short" });
const CLOCK = new Intl.DateTimeFormat(undefined, { hour: "2-digit", minute: "2-digit" });
const ZONED_CLOCK = new Intl.DateTimeFormat(undefined, { hour: "2-digit", minute: "2-digit", timeZoneName: "short" });

function hoursIn({ from, to }: Span): number {
  return (Date.parse(to) - Date.parse(from)) / HOUR;
}

/** One in which the clocks change names the zone at both ends, or it could read "02:00 to 02:00". */
export function periodName(period: Span): string {
  const [from, to] = [new Date(period.from), new Date(period.to)];
  if (hoursIn(period) > 12) return WEEKDAY.format(from);
  const clock = from.getTimezoneOffset() === to.getTimezoneOffset() ? CLOCK : ZONED_CLOCK;
  return `${WEEKDAY.format(from)}, ${clock.format(from)} to ${clock.format(to)}`;
}

/** The few periods that are named under a chart, by their place in it. */
export function axisLabels(periods: readonly Span[]): { index: number; text: string }[] {
  const isByClock = periods.every((period) => hoursIn(period) <= 2);
  const all = periods.map(({ from }, index) => ({ index, text: (isByClock ? CLOCK : DAY).format(new Date(from)) }));
  // Where a day has several periods, its name stands under the first.
  const starts = all.filter(({ index, text }) => index > 0 && text !== all[index - 1]?.text);
  const every = Math.ceil(starts.length / MAX_AXIS_LABELS);
  return starts.filter((_, place) => place % every === 0);
}
