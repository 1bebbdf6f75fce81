import { type Data, isDataList, isDataMap } from "../data/data.ts";
import { toText, tryParseJson } from "../data/json.ts";
import { isNumber } from "../expression/values/value.ts";
import { TaskFailure } from "../plugin/failure.ts";
import { parseDateTime } from "../time/iso.ts";
import type { Operator } from "./suite.ts";

interface Meaning {
  /** Follows "expected X". */
  readonly words: string;
  /** `written` is the expected value as it was typed, where YAML may have made something else of it. */
  readonly holds: (actual: Data, expected: Data, written?: string) => boolean;
}

const equalTo: Meaning["holds"] = (actual, expected, written) => actual === written || isSame(actual, expected);
const isIn: Meaning["holds"] = (actual, list) => isDataList(list) && list.some((item) => isSame(actual, item));

export const MEANINGS: Record<Operator, Meaning> = {
  isNull: { words: "to be null", holds: (actual, wanted) => (actual === null) === wanted },
  isNotNull: { words: "not to be null", holds: (actual, wanted) => (actual !== null) === wanted },
  equalTo: { words: "to equal", holds: equalTo },
  notEqualTo: { words: "not to equal", holds: (...given) => !equalTo(...given) },
  startsWith: { words: "to start with", holds: (a, start) => a !== null && toText(a).startsWith(toText(start)) },
  endsWith: { words: "to end with", holds: (a, end) => a !== null && toText(a).endsWith(toText(end)) },
  contains: { words: "to contain", holds: contains },
  greaterThan: { words: "to be greater than", holds: (a, b) => order(a, b) > 0 },
  greaterThanOrEqualTo: { words: "to be at least", holds: (a, b) => order(a, b) >= 0 },
  lessThan: { words: "to be less than", holds: (a, b) => order(a, b) < 0 },
  lessThanOrEqualTo: { words: "to be at most", holds: (a, b) => order(a, b) <= 0 },
  in: { words: "to be one of", holds: isIn },
  notIn: { words: "to be none of", holds: (actual, list) => !isIn(actual, list) },
};

/** Many tasks give their outputs as text, so text that meets another type is read as JSON. Two texts must be the same. */
function isSame(a: Data, b: Data): boolean {
  if (typeof a === "string" && typeof b === "string") return a === b;
  if (a === null || b === null) return a === b;
  const [left, right] = [parsed(a), parsed(b)];
  if (isNumber(left) && isNumber(right)) return left <= right && left >= right;
  if (isDataList(left) && isDataList(right))
    return left.length === right.length && left.every((item, at) => isSame(item, right[at] ?? null));
  if (isDataMap(left) && isDataMap(right)) {
    const isShared = ([key, item]: [string, Data]): boolean => right.has(key) && isSame(item, right.get(key) ?? null);
    return left.size === right.size && [...left].every(isShared);
  }
  return left === right;
}

function contains(actual: Data, expected: Data, written?: string): boolean {
  if (actual === null || expected === null) return false;
  if (isDataList(actual)) return actual.some((item) => equalTo(item, expected, written));
  const text = written ?? toText(expected);
  return isDataMap(actual) ? actual.has(text) : toText(actual).includes(text);
}

/** NaN if the value has no place in the order, so that every comparison with it fails. */
function order(actual: Data, expected: Data): number {
  const [left, right] = [parsed(actual), parsed(expected)];
  if (isNumber(right)) return !isNumber(left) ? NaN : left < right ? -1 : left > right ? 1 : left >= right ? 0 : NaN;
  const limit = instantOf(expected);
  if (Number.isNaN(limit)) throw new TaskFailure("only a number, or a date and time with a zone, can be compared with");
  return instantOf(actual) - limit;
}

function instantOf(value: Data): number {
  return typeof value === "string" ? Date.parse(parseDateTime(value) ?? "") : NaN;
}

function parsed(value: Data): Data {
  return typeof value === "string" ? (tryParseJson(value) ?? value) : value;
}
