import {
  compileTemplate,
  type Data,
  isDataList,
  isDataMap,
  isTemplate,
  ROOT,
  type Scope,
  TemplateError,
  TemplateSyntaxError,
} from "@millrace/core";
import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import { inScope, snapshotOf } from "../engine/loading.ts";
import { overLimit } from "../errors.ts";
import { getTaskRun, loadExecution, taskRunNumber } from "../executions/read-executions.ts";
import { show } from "../executions/shown.ts";
import { answerReader, readerScope } from "./reader-scope.ts";

const MAX_LENGTH = 20_000;
const OPENING = "{{ ";

export const RESULT_TYPES = ["NULL", "BOOLEAN", "INTEGER", "FLOAT", "TEXT", "LIST", "MAP"] as const;

export interface ExpressionRequest {
  readonly executionId: string;
  readonly taskRunId?: string;
  /** A template, or what would stand between `{{` and `}}`. */
  readonly expression: string;
}

export interface ExpressionProblem {
  readonly message: string;
  /** Both count from 1. Only a fault of syntax has them. */
  readonly line?: number;
  readonly column?: number;
}

export interface Evaluation {
  readonly value?: Data;
  readonly type?: (typeof RESULT_TYPES)[number];
  readonly problem?: ExpressionProblem;
}

/**
 * The data is masked before the expression sees it. The result is not masked afterwards, which no change of form would
 * survive, and which would let the caller check a guess.
 */
export async function evaluateExpression(app: App, actor: Actor, request: ExpressionRequest): Promise<Evaluation> {
  const { executionId, taskRunId, expression } = request;
  const execution = await loadExecution(app, actor, executionId, "execution:read");
  if (expression.length > MAX_LENGTH) overLimit(`an expression can have at most ${MAX_LENGTH} characters`);
  // A restart may have dropped it.
  if (taskRunId !== undefined) await getTaskRun(app, actor, show(execution), taskRunId);
  const taskRun = taskRunId === undefined ? ROOT : taskRunNumber(execution, taskRunId);
  const isBare = !isTemplate(expression);
  try {
    const template = compileTemplate(isBare ? `${OPENING}${expression} }}` : expression.trimEnd());
    const snapshot = await snapshotOf(app, execution);
    const evaluate = (outer: Scope, secrets: readonly string[]): Data =>
      template.evaluate(readerScope(app, actor, { snapshot, taskRun, secrets, outer }));
    const { rendered: value } = await inScope(app, snapshot, evaluate, {
      taskRun,
      answer: (question) => answerReader(app, actor, execution, question),
    });
    return { value, type: typeOf(value) };
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
    if (!(error instanceof TemplateSyntaxError)) return { problem: { message: error.message } };
    const lines = expression.slice(0, Math.max(0, error.offset - (isBare ? OPENING.length : 0))).split("\n");
    return { problem: { message: error.message, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 } };
  }
}

function typeOf(value: Data): Evaluation["type"] {
  if (value === null) return "NULL";
  if (isDataList(value)) return "LIST";
  if (isDataMap(value)) return "MAP";
  if (typeof value === "bigint") return "INTEGER";
  if (typeof value === "number") return "FLOAT";
  return typeof value === "string" ? "TEXT" : "BOOLEAN";
}
