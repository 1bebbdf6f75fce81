import { LOG_LEVELS, type LogLevel } from "@millrace/core";
import { type Parameters, storable, timestamp } from "../sql.ts";

export interface LineFilter {
  /** The least severe level that is wanted. */
  readonly level?: LogLevel;
  readonly taskId?: string;
  readonly taskRun?: number;
  readonly attempt?: number;
  /** Plain text, in any case. */
  readonly search?: string;
  readonly from?: number;
  /** Left out of the range. */
  readonly to?: number;
}

/** Nobody sees a terminal's colour codes, so they must neither match nor split a match. */
const VISIBLE_TEXT = String.raw`CASE WHEN strpos(message, chr(27)) = 0 THEN message
  ELSE regexp_replace(message, '\x1b\[[0-9;?]*[A-Za-z]', '', 'g') END`;

/** What a row of `log_lines` must meet. */
export function lineConditions(parameters: Parameters, filter: LineFilter): string[] {
  const { level, taskId, taskRun, attempt, search, from, to } = filter;
  const conditions: string[] = [];
  if (level) conditions.push(`level = ANY(${parameters.add(LOG_LEVELS.slice(LOG_LEVELS.indexOf(level)), "text[]")})`);
  if (taskId) conditions.push(`task_id = ${parameters.add(storable(taskId), "text")}`);
  if (taskRun !== undefined) conditions.push(`task_run = ${parameters.add(taskRun, "int")}`);
  if (attempt !== undefined) conditions.push(`attempt = ${parameters.add(attempt, "int")}`);
  if (from !== undefined) conditions.push(`at >= ${parameters.add(timestamp(from), "timestamptz")}`);
  if (to !== undefined) conditions.push(`at < ${parameters.add(timestamp(to), "timestamptz")}`);
  if (search) conditions.push(containing(parameters, storable(search)));
  return conditions;
}

/** In the C locale, which the embedded database has, `lower` knows only ASCII. It is told of the search's other letters. */
function containing(parameters: Parameters, search: string): string {
  const cases = otherCases(search);
  const table = (letters: Iterable<string>): string => parameters.add([...letters].join(""), "text");
  const letters = cases.size > 0 && `${table(cases.keys())}, ${table(cases.values())}`;
  const folded = (text: string): string => `lower(${letters ? `translate(${text}, ${letters})` : text})`;
  return `strpos(${folded(VISIBLE_TEXT)}, ${folded(parameters.add(search, "text"))}) > 0`;
}

/** From each form of the text's letters beyond ASCII to its small one. */
function otherCases(text: string): Map<string, string> {
  const cases = new Map<string, string>();
  for (const letter of text.match(/\P{ASCII}/gu) ?? []) {
    const capital = letter.toUpperCase();
    const small = capital.toLowerCase();
    // A sigma has a third form, at the end of a word.
    for (const form of [letter, capital, `a${capital}`.toLowerCase().slice(1)])
      if (form !== small && [...form, ...small].length === 2) cases.set(form, small);
  }
  return cases;
}
