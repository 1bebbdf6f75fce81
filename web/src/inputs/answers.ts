import { isDataMap } from "@millrace/core/data";
import { parseJson, printJson, toText as dataToText } from "@millrace/core/json";
import type { FormFieldFragment } from "@/generated/graphql";
import { toText } from "@/values/json";
import { parseSelection } from "./choices";

/** What the API puts in place of a secret. */
const MASK = "******";

/** Texts by input id. An input with no entry shows its default, and leaves it to the server to apply. */
export type Answers = ReadonlyMap<string, string>;

export interface Filling {
  /** What was typed, or taken from an earlier execution. */
  typed: Answers;
  /** Each prefill as it first came. One such as `now()` differs at every asking, and would never let the form rest. */
  prefilled: Answers;
}

/** Its text is parsed, and JSON is one way to write it. */
export function isDocument({ type }: Pick<FormFieldFragment, "type">): boolean {
  return ["JSON", "YAML", "ION"].includes(type);
}

export function hasMask(value: unknown): boolean {
  return toText(value).includes(MASK);
}

/** The inputs of an earlier execution. What held a secret has to be typed again. */
export function earlierAnswers(fields: FormFieldFragment[], json = "{}"): Answers {
  // The browser's own parser would round a large integer, and turn 1.0 into 1.
  const values = parseJson(json, Infinity);
  const answers = new Map<string, string>();
  for (const { id, type, itemType } of fields) {
    const value = isDataMap(values) ? values.get(id) : undefined;
    if (value === undefined || type === "SECRET" || itemType === "SECRET" || hasMask(printJson(value))) continue;
    if (value === null) answers.set(id, "");
    else if (isDocument({ type })) answers.set(id, indent(printJson(value)));
    else answers.set(id, dataToText(value));
  }
  return answers;
}

/** JSON that the browser can't read without changing it stays on one line. */
function indent(json: string): string {
  const parsed: unknown = JSON.parse(json);
  return JSON.stringify(parsed) === json ? JSON.stringify(parsed, null, 2) : json;
}

/** Takes in the prefills that are new, and again those of the inputs that depend on one that has changed. */
export function withPrefills(prefilled: Answers, fields: FormFieldFragment[], changed: string[] = []): Answers {
  const next = new Map(prefilled);
  for (const { id, prefill, dependsOn } of fields) {
    if (dependsOn.some((other) => changed.includes(other))) next.delete(id);
    if (prefill !== null && !next.has(id)) next.set(id, prefill);
  }
  return next;
}

/** Undefined where the default stands. */
export function answerOf(field: FormFieldFragment, { typed, prefilled }: Filling): string | undefined {
  const text = typed.get(field.id) ?? prefilled.get(field.id);
  const answer = text && withoutLostChoices(field, text);
  if (answer !== undefined) return answer;
  // A checkbox that nobody touched says no.
  return field.type === "BOOL" && field.required && field.defaults === null ? "false" : undefined;
}

/** A choice that another answer has taken off the list is no longer chosen. */
function withoutLostChoices(field: FormFieldFragment, text: string): string | undefined {
  const { values, allowCustomValue, dependsOn, type } = field;
  if (values === null || allowCustomValue || dependsOn.length === 0) return text;
  if (type !== "MULTISELECT") return values.includes(text) ? text : undefined;
  const kept = parseSelection(text).filter((item) => values.includes(item));
  return kept.length > 0 || text === "[]" ? JSON.stringify(kept) : undefined;
}

/** Disabled inputs are sent too: the server drops them, and may by now have enabled them. */
export function inputsToSend(fields: FormFieldFragment[], filling: Filling): Record<string, string> {
  return Object.fromEntries(
    fields.flatMap((field) => {
      const answer = answerOf(field, filling);
      return answer ? [[field.id, answer]] : [];
    }),
  );
}
