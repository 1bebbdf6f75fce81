import { CircleAlert } from "lucide-react";
import type { ReactElement } from "react";
import type { Evaluation, ExpressionProblem } from "@/generated/graphql";
import { ValueTree } from "@/outputs/value-tree";
import { CopyButton } from "@/ui/copy-button";
import { nameTaskRun } from "./context-select";

export interface Entry extends Evaluation {
  number: number;
  expression: string;
  taskRunId: string;
}

export function ConsoleEntry({ entry, onReuse }: { entry: Entry; onReuse: () => void }): ReactElement {
  const { expression, taskRunId, json, type, problem } = entry;
  return (
    <li className="space-y-1.5 px-4 py-3">
      <div className="flex items-start gap-3">
        <button
          type="button"
          title="Edit it again"
          onClick={onReuse}
          className="min-w-0 flex-1 py-0.5 text-left font-mono text-code font-semibold wrap-anywhere whitespace-pre-wrap hover:text-accent"
        >
          {expression}
        </button>
        {taskRunId && <span className="py-1 text-xs text-muted">at {nameTaskRun(taskRunId)}</span>}
        <span className="eyebrow py-1">{type ?? "Error"}</span>
        {json !== null && (
          <CopyButton compact label="Copy the result" text={type === "TEXT" ? (JSON.parse(json) as string) : json} />
        )}
      </div>
      {json !== null && <ValueTree json={json} />}
      {problem && <Problem expression={expression} problem={problem} />}
    </li>
  );
}

function Problem({ expression, problem }: { expression: string; problem: ExpressionProblem }): ReactElement {
  const { message, line, column } = problem;
  const [text, at] = [line === null ? undefined : expression.split("\n")[line - 1], (column ?? 1) - 1];
  return (
    <>
      <p className="flex gap-1.5 text-bad">
        <CircleAlert className="mt-0.5 size-4 shrink-0" />
        <span className="wrap-anywhere first-letter:uppercase">
          {line !== null && `Line ${line}, column ${column}: `}
          {message}
        </span>
      </p>
      {text !== undefined && (
        <pre className="rounded-control bg-sunken px-2.5 py-1.5 font-mono text-code wrap-anywhere whitespace-pre-wrap">
          {text.slice(0, at)}
          <mark className="border-b-2 border-bad bg-bad/20 text-ink">{text[at] ?? " "}</mark>
          {text.slice(at + 1)}
        </pre>
      )}
    </>
  );
}
