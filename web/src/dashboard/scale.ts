const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const MAX_STEPS = 4;

const UNITS = [
  { size: DAY, name: "d" },
  { size: HOUR, name: "h" },
  { size: MINUTE, name: "min" },
  { size: SECOND, name: "s" },
];

const COMPACT = new Intl.NumberFormat(undefined, { notation: "compact", maximumFractionDigits: 1 });

/** An axis from zero, with a label for each of its evenly spaced lines. */
export interface Scale {
  readonly top: number;
  readonly labels: readonly string[];
}

export function countScale(highest: number): Scale {
  return scaleOf(highest, 1, (value) => COMPACT.format(value));
}

export function durationScale(highest: number): Scale {
  const { size, name } = UNITS.find((unit) => highest >= 2 * unit.size) ?? { size: 1, name: "ms" };
  return scaleOf(highest, size, (value) => (value === 0 ? "0" : `${value} ${name}`));
}

/** Its steps are 1, 2 or 5 units, times a power of ten. */
function scaleOf(highest: number, unit: number, label: (units: number) => string): Scale {
  const least = Math.max(1, highest / unit / MAX_STEPS);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const steps = Math.max(1, Math.ceil(highest / unit / step));
  return { top: steps * step * unit, labels: Array.from({ length: steps + 1 }, (_, index) => label(index * step)) };
}

/** Rounded down, so that one failure in many thousands does not read as 100%. */
export function formatRate(rate: number): string {
  return (Math.floor(rate * 1000 + 1e-9) / 1000).toLocaleString(undefined, {
    style: "percent",
    maximumFractionDigits: 1,
  });
}
