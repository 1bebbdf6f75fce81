import { cut } from "../data/cut.ts";
import type { Data } from "../data/data.ts";
import { printJson } from "../data/json.ts";
import { maskData, maskText } from "../engine/masking.ts";
import type { Execution } from "../engine/model.ts";
import { failureOf } from "../engine/results.ts";
import { endedWell } from "../engine/state.ts";
import { compileTemplate, isTemplate, type Scope } from "../expression/index.ts";
import type { Deferred } from "../flow/schema/deferred.ts";
import { MEANINGS } from "./operators.ts";
import type { AssertionResult } from "./results.ts";
import { type Assertion, OPERATORS } from "./suite.ts";

/** Results are stored and shown, and a value may be a whole file. */
const MAX_SHOWN = 4000;
const MAX_QUOTED = 200;

/** One result for each operator. It throws as a template does. Nothing may see them before `presentResult`. */
export function judge(assertion: Assertion, scope: Scope): AssertionResult[] {
  const { value, taskId, description } = assertion;
  const actual = value(scope);
  const expression = value.text ?? printJson(actual);
  return OPERATORS.flatMap((operator) => {
    const operand: Deferred<Data> | undefined = assertion[operator];
    if (!operand) return [];
    const expected = operand(scope);
    const passed = MEANINGS[operator].holds(
      actual,
      expected,
      operand.constant === undefined ? undefined : operand.text,
    );
    const message = renderMessage(passed ? assertion.successMessage : assertion.errorMessage, scope);
    return [{ operator, expression, expected, actual, passed, taskId, description, message }];
  });
}

/** The result of an execution that ended badly, unless the case says itself how it should end. */
export function unexpectedEnding(assertions: readonly Assertion[], { state, error }: Execution): AssertionResult[] {
  if (endedWell(state) || assertions.some(readsState)) return [];
  const message =
    `the execution ended ${state}${error ? `: ${error.replace(/\.$/, "")}` : ""}. ` +
    "If it should, add an assertion on {{ execution.state }}";
  const [expression, expected] = ["{{ execution.state }}", ["SUCCESS", "WARNING"]];
  return [{ operator: "in", expression, expected, actual: state, passed: false, message }];
}

/** Masks before it cuts, or the start of a secret would be left standing. */
export function presentResult(raw: AssertionResult, secrets: readonly string[]): AssertionResult {
  const text = (given: string): string => cut(maskText(given, secrets), MAX_SHOWN);
  const value = (given: Data): Data => {
    const masked = maskData(given, secrets);
    const printed = typeof masked === "string" ? masked : printJson(masked);
    return printed.length > MAX_SHOWN ? cut(printed, MAX_SHOWN) : masked;
  };
  const shown = { ...raw, expression: text(raw.expression), expected: value(raw.expected), actual: value(raw.actual) };
  return {
    ...shown,
    description: raw.description && text(raw.description),
    message: raw.message ? text(raw.message) : raw.passed ? undefined : complaintOf(shown),
  };
}

function complaintOf({ operator, expression, expected, actual }: AssertionResult): string {
  const quoted = (value: Data): string => cut(printJson(value), MAX_QUOTED);
  const isNullCheck = operator === "isNull" || operator === "isNotNull";
  const wish = isNullCheck
    ? MEANINGS[actual === null ? "isNotNull" : "isNull"].words
    : `${MEANINGS[operator].words} ${quoted(expected)}`;
  return `expected ${cut(expression.trim(), MAX_QUOTED)} ${wish}, but it was ${quoted(actual)}`;
}

/** A message that can't be rendered must not hide how the assertion went, so ours takes its place. */
function renderMessage(message: Deferred<string> | undefined, scope: Scope): string | undefined {
  try {
    return message?.(scope);
  } catch (error) {
    failureOf(error, scope.limits);
    return undefined;
  }
}

function readsState({ value: { text = "" } }: Assertion): boolean {
  return isTemplate(text) && compileTemplate(text).reads.some(([root, key]) => root === "execution" && key === "state");
}
