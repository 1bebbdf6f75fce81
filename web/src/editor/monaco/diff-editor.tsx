import "monaco-editor/features/diffEditor/register.js";
import { editor } from "monaco-editor/editor.js";
import { useEffect, useRef, type ReactElement } from "react";
import { LOOK } from "./monaco";

export interface Side {
  label: string;
  source: string;
}

export function DiffEditor({ before, after }: { before: Side; after: Side }): ReactElement {
  const container = useRef<HTMLDivElement>(null);

  useEffect(() => {
    if (!container.current) return;
    const view = editor.createDiffEditor(container.current, {
      ...LOOK,
      readOnly: true,
      // In YAML, indentation is meaning.
      ignoreTrimWhitespace: false,
      // A change may be at the far end of a long line.
      wordWrap: "on",
      renderOverviewRuler: false,
      renderGutterMenu: false,
      renderSideBySideInlineBreakpoint: 700,
    });
    const [original, modified] = [editor.createModel(before.source, "yaml"), editor.createModel(after.source, "yaml")];
    view.setModel({ original, modified });
    view.getOriginalEditor().updateOptions({ ariaLabel: before.label });
    view.getModifiedEditor().updateOptions({ ariaLabel: after.label });
    view.revealFirstDiff();
    return () => {
      view.setModel(null);
      for (const part of [view, original, modified]) part.dispose();
    };
  }, [before.label, before.source, after.label, after.source]);

  return <div ref={container} className="absolute inset-0" />;
}
