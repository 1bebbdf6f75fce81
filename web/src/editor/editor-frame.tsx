import dynamic from "next/dynamic";
import type { ComponentProps, ReactElement, ReactNode } from "react";

const loading = (): ReactElement => (
  <p role="status" className="animate-pulse p-4 text-muted">
    Loading the editor…
  </p>
);

const CodeEditor = dynamic(async () => (await import("./monaco/code-editor")).CodeEditor, { ssr: false, loading });
const DiffEditor = dynamic(async () => (await import("./monaco/diff-editor")).DiffEditor, { ssr: false, loading });

export function EditorFrame({ toolbar, children }: { toolbar: ReactNode; children: ReactNode }): ReactElement {
  return (
    <div className="panel flex flex-1 flex-col overflow-hidden">
      <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2 border-b px-3 py-2 text-[0.8125rem]">
        {toolbar}
      </div>
      {children}
    </div>
  );
}

/** It fills its frame. Monaco is fetched only when one is shown. */
export function LazyEditor(props: ComponentProps<typeof CodeEditor>): ReactElement {
  return (
    <div className="relative min-h-80 min-w-0 flex-1">
      <CodeEditor {...props} />
    </div>
  );
}

export function LazyDiff(props: ComponentProps<typeof DiffEditor>): ReactElement {
  return (
    <div className="relative min-h-80 flex-1">
      <DiffEditor {...props} />
    </div>
  );
}
