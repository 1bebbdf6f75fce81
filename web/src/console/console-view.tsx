import { useApolloClient } from "@apollo/client/react";
import { useRef, useState, type KeyboardEvent, type ReactElement } from "react";
import type { ExecutionViewProps } from "@/execution/execution-views";
import { EvaluateExpressionDocument, type Evaluation } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { Button } from "@/ui/button";
import { ConsoleEntry, type Entry } from "./console-entry";
import { ContextSelect } from "./context-select";
import { readHistory, remember } from "./history";

const EXAMPLES = ["{{ inputs }}", "{{ outputs | keys }}", "{{ execution.startDate | date('yyyy-MM-dd') }}"];
const MOST_ENTRIES = 20;

export function ConsoleView({ execution }: ExecutionViewProps): ReactElement {
  const client = useApolloClient();
  const [address, changeAddress] = useUrlFilter();
  const taskRunId = address.get("context") ?? "";
  const input = useRef<HTMLTextAreaElement>(null);
  const draft = useRef("");
  const [expression, setExpression] = useState("");
  const [entries, setEntries] = useState<Entry[]>([]);
  const [busy, setBusy] = useState(false);

  async function ask(): Promise<Evaluation | undefined> {
    try {
      const variables = { executionId: execution.id, taskRunId: taskRunId || null, expression };
      const { data } = await client.query({ query: EvaluateExpressionDocument, variables, fetchPolicy: "no-cache" });
      return data?.evaluateExpression;
    } catch (error) {
      return { json: null, type: null, problem: { message: describeError(error), line: null, column: null } };
    }
  }

  async function evaluate(): Promise<void> {
    if (busy || expression.trim() === "") return;
    setBusy(true);
    remember(expression);
    const result = await ask();
    setBusy(false);
    if (!result) return;
    setEntries((earlier) => {
      const entry = { ...result, expression, taskRunId, number: (earlier[0]?.number ?? 0) + 1 };
      return [entry, ...earlier].slice(0, MOST_ENTRIES);
    });
  }

  function onKeyDown(event: KeyboardEvent<HTMLTextAreaElement>): void {
    const { key, ctrlKey, metaKey, shiftKey, currentTarget } = event;
    if (key === "Enter" && (ctrlKey || metaKey)) {
      event.preventDefault();
      return void evaluate();
    }
    // The arrows lead through the history only where they have no line to go to.
    const isBack = key === "ArrowUp" && !expression.slice(0, currentTarget.selectionStart).includes("\n");
    const isForward = key === "ArrowDown" && !expression.slice(currentTarget.selectionEnd).includes("\n");
    if (shiftKey || (!isBack && !isForward)) return;
    const history = readHistory();
    const at = history.indexOf(expression);
    if (at < 0) draft.current = expression;
    const recalled = isForward && at === 0 ? draft.current : history[at + (isBack ? 1 : -1)];
    if (recalled === undefined) return;
    event.preventDefault();
    setExpression(recalled);
  }

  function edit(text: string): void {
    setExpression(text);
    input.current?.focus();
  }

  return (
    <section aria-label="Expression console" className="panel overflow-hidden">
      <div className="flex flex-col gap-2.5 border-b p-4">
        <textarea
          ref={input}
          aria-label="Expression"
          placeholder="{{ outputs.task.value }}"
          value={expression}
          onChange={({ target }) => setExpression(target.value)}
          onKeyDown={onKeyDown}
          spellCheck={false}
          autoCapitalize="off"
          className="control field-sizing-content h-auto max-h-64 min-h-16 w-full py-2 font-mono text-code"
        />
        <div className="flex flex-wrap items-center justify-end gap-x-3 gap-y-2">
          <ContextSelect execution={execution} value={taskRunId} onChange={(context) => changeAddress({ context })} />
          <span className="text-xs text-muted max-sm:hidden">↑ ↓ history · Ctrl+Enter</span>
          <Button
            size="small"
            variant="primary"
            busy={busy}
            disabled={expression.trim() === ""}
            onClick={() => void evaluate()}
          >
            Evaluate
          </Button>
        </div>
      </div>
      {entries.length === 0 && (
        <div className="space-y-3 px-4 py-6 text-muted">
          <p>
            Try an expression on this execution’s data. It changes nothing, and secrets are masked before it sees them.
          </p>
          <p className="flex flex-wrap gap-2">
            {EXAMPLES.map((example) => (
              <button
                key={example}
                type="button"
                onClick={() => edit(example)}
                className="rounded-control border bg-sunken px-2 py-1 text-left font-mono text-code text-ink hover:border-accent"
              >
                {example}
              </button>
            ))}
          </p>
        </div>
      )}
      <ol aria-label="Results" aria-live="polite" className="divide-y">
        {entries.map((entry) => (
          <ConsoleEntry key={entry.number} entry={entry} onReuse={() => edit(entry.expression)} />
        ))}
      </ol>
    </section>
  );
}
