import { excerpt } from "../errors.ts";
import { javaText } from "../values/print.ts";
import type { Value } from "../values/value.ts";
import type { Filters } from "./builtin.ts";
import type { Call } from "./call.ts";
import { divideDecimal } from "./number-format.ts";

// Java's `String.format`, with English symbols: `%s`, `%05d`, `%,.2f`, `%2$-8s`.

interface Specifier {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
}

type Conversion = (value: Exclude<Value, null>, specifier: Specifier, call: Call) => string;

const SPECIFIER = /%(?:(\d{1,3})\$)?([-#+ 0,(<]{0,8})(\d{0,9})(?:\.(\d{1,3}))?(.?)/gs;
const COST = 50;
const DEFAULT_PLACES = 6;

const CONVERSIONS: ReadonlyMap<string, Conversion> = new Map<string, Conversion>([
  ["s", (value, { precision }, { budget }) => javaText(value, budget).slice(0, precision)],
  ["b", (value, { precision }) => String(value !== false).slice(0, precision)],
  ["c", character],
  ["d", (value, specifier, call) => signed(whole(value, call), specifier, String)],
  ["x", inBase(16, "0x")],
  ["o", inBase(8, "0")],
  ["f", (value, specifier, call) => signed(call.asNumber(value), specifier, (size) => fixed(size, specifier))],
  ["e", (value, specifier, call) => signed(call.asNumber(value), specifier, (size) => scientific(size, specifier))],
]);

export const printfFilters = {
  format: { variadic: true, apply: (input, call) => format(javaText(input, call.budget), call) },
} satisfies Filters;

function format(pattern: string, call: Call): string {
  let [next, last, length] = [0, -1, pattern.length];
  return pattern.replace(SPECIFIER, (text, ...groups: (string | undefined)[]) => {
    const [place, flags = "", width, precision, letter = ""] = groups;
    call.budget.spend(COST);
    if (letter === "%") return "%";
    if (letter === "n") return "\n";
    const convert = CONVERSIONS.get(letter.toLowerCase()) ?? call.fail(`can't read "${excerpt(text)}"`);
    if (!flags.includes("<")) last = place === undefined ? next++ : Number(place) - 1;
    const value = call.values[last];
    if (value === undefined) return call.fail(`has no argument for "${excerpt(text)}"`);
    const specifier = { flags, width: Number(width), precision: precision === undefined ? undefined : +precision };
    call.budget.fit(length + specifier.width);
    const bare = value === null ? (/b/i.test(letter) ? "false" : "null") : convert(value, specifier, call);
    const padded = flags.includes("-") ? bare.padEnd(specifier.width) : bare.padStart(specifier.width);
    call.budget.fit((length += padded.length));
    return letter === letter.toLowerCase() ? padded : padded.toUpperCase();
  });
}

function whole(value: Value, call: Call): bigint {
  return typeof value === "bigint" ? value : call.refuse("an integer", value);
}

function character(value: Value, _: Specifier, call: Call): string {
  const code = whole(value, call);
  return code >= 0 && code <= 0x10ffff ? String.fromCodePoint(Number(code)) : call.fail(`has no character ${code}`);
}

/** A negative number shows its 64 bits. */
function inBase(base: number, mark: string): Conversion {
  return (value, { flags, width }, call) => {
    const prefix = flags.includes("#") ? mark : "";
    const digits = BigInt.asUintN(64, whole(value, call)).toString(base);
    return prefix + digits.padStart(flags.includes("0") ? width - prefix.length : 0, "0");
  };
}

function signed(
  value: bigint | number,
  { flags, width }: Specifier,
  digitsOf: (size: bigint | number) => string,
): string {
  if (typeof value === "number" && !Number.isFinite(value)) return String(value);
  const negative = value < 0 || Object.is(value, -0);
  const [prefix, suffix] = !negative
    ? [/[+ ]/.exec(flags)?.[0] ?? "", ""]
    : flags.includes("(")
      ? ["(", ")"]
      : ["-", ""];
  const plain = digitsOf(negative ? -value : value);
  const digits = flags.includes(",") ? plain.replace(/^\d+/, (run) => BigInt(run).toLocaleString("en")) : plain;
  return prefix + digits.padStart(flags.includes("0") ? width - prefix.length - suffix.length : 0, "0") + suffix;
}

/** Unlike `numberFormat`, this rounds the digits that the number prints as, and a half goes up. */
function scaled(size: bigint | number, places: number): string {
  const { quotient, half } = divideDecimal(typeof size === "bigint" ? String(size) : size.toExponential(), places);
  return String(half === "below" ? quotient : quotient + 1n);
}

function withPoint(digits: string, places: number, flags: string): string {
  const padded = digits.padStart(places + 1, "0");
  const point = padded.length - places;
  return places === 0 && !flags.includes("#") ? padded : `${padded.slice(0, point)}.${padded.slice(point)}`;
}

function fixed(size: bigint | number, { flags, precision = DEFAULT_PLACES }: Specifier): string {
  return withPoint(scaled(size, precision), precision, flags);
}

function scientific(size: bigint | number, { flags, precision = DEFAULT_PLACES }: Specifier): string {
  let exponent = Number(Number(size).toExponential().split("e")[1]);
  if (scaled(size, precision - exponent).length > precision + 1) exponent++;
  const power = `${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
  return `${withPoint(scaled(size, precision - exponent), precision, flags)}e${power}`;
}
