import { excerpt } from "../errors.ts";
import type { Call } from "./call.ts";

// Java's DecimalFormat patterns, with English symbols: `#,##0.00`, `0.#%`, `$#;($#)`, `0.00E0`.

interface Pattern {
  readonly prefix: string;
  readonly suffix: string;
  readonly whole: string;
  /** Undefined if the pattern has no decimal point. */
  readonly fraction: string | undefined;
  readonly exponentDigits: number;
  readonly scale: number;
}

const LONGEST_PATTERN = 200;
// What Java makes of an empty pattern.
const UNLIMITED = `#,###.${"#".repeat(100)}`;
const COST = 50;
const AFFIX = "((?:'[^']*'|[^'#0,.;])*)";
const SECTION = new RegExp(`${AFFIX}([#,]*(?:0[0,]*)?)(?:\\.(0*#*))?(?:E(0+))?${AFFIX}(?:;|$)`, "y");

export function formatNumber(value: bigint | number, format: string, call: Call): string {
  call.budget.spend(COST + format.length);
  const [positive, negative] =
    parsePatterns(format || UNLIMITED) ?? call.fail(`can't read the format "${excerpt(format)}"`);
  if (Number.isNaN(value)) return "NaN";
  const isNegative = value < 0 || Object.is(value, -0);
  const size =
    typeof value === "bigint"
      ? (isNegative ? -value : value) * BigInt(positive.scale)
      : Math.abs(value) * positive.scale;
  const digits =
    size === Infinity ? "∞" : positive.exponentDigits > 0 ? scientific(size, positive) : plain(size, positive);
  const { prefix, suffix } = isNegative ? (negative ?? { ...positive, prefix: `-${positive.prefix}` }) : positive;
  return prefix + digits + suffix;
}

function parsePatterns(format: string): [Pattern, Pattern | undefined] | undefined {
  if (format.length > LONGEST_PATTERN) return undefined;
  SECTION.lastIndex = 0;
  const positive = parseSection(format);
  if (positive === undefined) return undefined;
  if (SECTION.lastIndex === format.length) return [positive, undefined];
  const negative = parseSection(format);
  return negative !== undefined && SECTION.lastIndex === format.length ? [positive, negative] : undefined;
}

function parseSection(format: string): Pattern | undefined {
  const match = SECTION.exec(format);
  if (match === null) return undefined;
  const [, prefix = "", whole = "", fraction, exponent = "", suffix = ""] = match;
  if (whole.endsWith(",")) return undefined;
  const unquoted = (prefix + suffix).replace(/'[^']*'/g, "");
  const scale = unquoted.includes("%") ? 100 : unquoted.includes("‰") ? 1000 : 1;
  // With no zero anywhere, Java takes the digit next to the point for one: `#.##` prints 0.5, and `.##` prints .0.
  const bare = format !== UNLIMITED && fraction !== undefined && !(whole + fraction).includes("0");
  return {
    prefix: unquote(prefix),
    suffix: unquote(suffix),
    whole: bare ? whole.replace(/#$/, "0") : whole,
    fraction: bare && whole === "" ? fraction.replace("#", "0") : fraction,
    exponentDigits: exponent.length,
    scale,
  };
}

function unquote(affix: string): string {
  return affix.replace(/'(')?/g, "$1");
}

function countZeros(text: string): number {
  return text.split("0").length - 1;
}

function plain(size: bigint | number, pattern: Pattern): string {
  return layOut(roundScaled(size, pattern.fraction?.length ?? 0), pattern);
}

function scientific(size: bigint | number, pattern: Pattern): string {
  const places = pattern.fraction?.length ?? 0;
  const width = Math.max(1, countZeros(pattern.whole));
  let exponent = Number(size) === 0 ? 0 : Number(Number(size).toExponential().split("e")[1] ?? 0) - width + 1;
  if (String(roundScaled(size, places - exponent)).length > width + places) exponent++;
  const power = String(Math.abs(exponent)).padStart(pattern.exponentDigits, "0");
  return `${layOut(roundScaled(size, places - exponent), pattern)}E${exponent < 0 ? "-" : ""}${power}`;
}

/** `scaled` is the number without its decimal point, with as many places as the pattern allows. */
function layOut(scaled: bigint, { whole, fraction }: Pattern): string {
  const places = fraction?.length ?? 0;
  const digits = (scaled === 0n ? "" : String(scaled)).padStart(places + countZeros(whole), "0");
  const decimals = digits
    .slice(digits.length - places)
    .replace(/0+$/, "")
    .padEnd(countZeros(fraction ?? ""), "0");
  const integer = digits.slice(0, digits.length - places) || (decimals === "" ? "0" : "");
  const group = whole.includes(",") ? whole.length - whole.lastIndexOf(",") - 1 : Infinity;
  const grouped = Array.from(integer, (digit, at) =>
    at > 0 && (integer.length - at) % group === 0 ? `,${digit}` : digit,
  );
  return grouped.join("") + (decimals !== "" || fraction === "" ? `.${decimals}` : "");
}

/** `size` times ten to the `places`, rounded half to even. */
function roundScaled(size: bigint | number, places: number): bigint {
  const shortest = divideDecimal(typeof size === "bigint" ? String(size) : size.toExponential(), places);
  // A float that prints as a tie, such as 0.15, is usually a little above or below it, and that decides.
  const { quotient, half } =
    shortest.half === "at" && typeof size === "number" ? divideDecimal(size.toExponential(100), places) : shortest;
  return half === "above" || (half === "at" && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

export function divideDecimal(decimal: string, places: number): { quotient: bigint; half: "below" | "at" | "above" } {
  const [mantissa = "", exponent = "0"] = decimal.split("e");
  const [whole = "", fraction = ""] = mantissa.split(".");
  const digits = BigInt(whole + fraction);
  const shift = places + Number(exponent) - fraction.length;
  const power = 10n ** BigInt(Math.abs(shift));
  if (shift >= 0) return { quotient: digits * power, half: "below" };
  const twice = (digits % power) * 2n;
  return { quotient: digits / power, half: twice < power ? "below" : twice > power ? "above" : "at" };
}
