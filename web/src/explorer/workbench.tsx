import type { GraphQLSchema } from "graphql";
import { Play, Square } from "lucide-react";
import dynamic from "next/dynamic";
import { useState, type KeyboardEvent, type ReactElement, type ReactNode } from "react";
import { EditorFrame } from "@/editor/editor-frame";
import { useViewer } from "@/shell/use-viewer";
import { Button } from "@/ui/button";
import { Notice } from "@/ui/notice";
import { operationAt } from "./operation";
import { useRun } from "./use-run";

const QueryEditor = dynamic(async () => (await import("./query-editor")).QueryEditor, { ssr: false });
const CodeEditor = dynamic(async () => (await import("@/editor/monaco/code-editor")).CodeEditor, { ssr: false });

const STARTER = `# Ctrl-Space suggests.
# Ctrl-Enter runs.
query Latest($first: Int = 5) {
  executions(first: $first) {
    nodes {
      id
      flowId
      state
    }
  }
}
`;

export function Workbench({ schema }: { schema: GraphQLSchema }): ReactElement {
  const { tenant, user } = useViewer();
  // The operation outlasts a visit to another page. The variables don't, because secrets go there.
  const storageKey = `millrace.explorer.${user.id}`;
  const [query, setQuery] = useState(() => sessionStorage.getItem(storageKey) ?? STARTER);
  const [variables, setVariables] = useState("{}");
  const [line, setLine] = useState(1);
  const { running, status, answers, problem, run, stop } = useRun(tenant.id);
  const operation = operationAt(query, line);

  function edit(text: string): void {
    setQuery(text);
    sessionStorage.setItem(storageKey, text);
  }

  function start(): void {
    if (!running) void run({ query, variables, operation });
  }

  function runOnShortcut(event: KeyboardEvent): void {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    // The editor would add a line.
    event.stopPropagation();
    start();
  }

  const toolbar = (
    <>
      <div className="flex min-w-0 items-center gap-3">
        <Button size="small" variant="primary" icon={running ? Square : Play} onClick={running ? stop : start}>
          {running ? "Stop" : "Run"}
        </Button>
        <span className="truncate font-mono text-muted">
          {operation?.operation} {operation?.name?.value}
        </span>
      </div>
      <p role="status" className="text-muted">
        {status}
      </p>
    </>
  );
  return (
    <div className="flex flex-col gap-4" onKeyDownCapture={runOnShortcut}>
      {problem && <Notice tone="bad">{problem}</Notice>}
      <EditorFrame toolbar={toolbar}>
        <div className="grid flex-1 grid-cols-1 md:grid-cols-2 md:grid-rows-[1fr_auto]">
          <Pane title="Operation" className="min-h-72">
            <QueryEditor schema={schema} value={query} onChange={edit} onCursor={setLine} />
          </Pane>
          <Pane title="Variables" className="h-40 border-t md:row-start-2">
            <CodeEditor label="Variables" path="variables.json" value={variables} onChange={setVariables} />
          </Pane>
          <Pane title="Result" className="min-h-72 max-md:border-t md:row-span-2 md:border-l">
            {answers.length > 0 ? (
              <CodeEditor label="Result" path="result.json" value={answers.join("\n\n")} />
            ) : (
              <p className="p-3 text-muted">The answer shows here.</p>
            )}
          </Pane>
        </div>
      </EditorFrame>
    </div>
  );
}

function Pane({ title, className, children }: { title: string; className: string; children: ReactNode }): ReactElement {
  return (
    <section aria-label={title} className={`flex flex-col ${className}`}>
      <h2 className="px-3 pt-2 text-xs font-medium text-muted">{title}</h2>
      <div className="relative flex-1">{children}</div>
    </section>
  );
}
