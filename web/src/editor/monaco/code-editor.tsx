import { editor, MarkerSeverity, Range } from "monaco-editor/editor.js";
import { useEffect, useEffectEvent, useImperativeHandle, useRef, type ReactElement, type Ref } from "react";
import { flushSync } from "react-dom";
import type { Diagnostic } from "@/generated/graphql";
import type { Assistant } from "../assist";
import { assist } from "./assistance";
import { createEditor } from "./monaco";

export interface CodeEditorHandle {
  goTo: (line: number, column: number) => void;
  /** Adds text as one step that can be undone, and leaves the cursor on its first line. */
  insert: (offset: number, text: string) => void;
}

interface CodeEditorProps {
  label: string;
  value: string;
  /** Without it, the text is read-only. */
  onChange?: (value: string) => void;
  /** The file that the text is, which decides its language. Without one, it is YAML. */
  path?: string;
  onCursor?: (line: number) => void;
  diagnostics?: Diagnostic[];
  assistant?: Assistant;
  handle?: Ref<CodeEditorHandle>;
}

function toMarker(diagnostic: Diagnostic, model: editor.ITextModel): editor.IMarkerData {
  const line = Math.min(diagnostic.line ?? 1, model.getLineCount());
  return {
    severity: diagnostic.severity === "ERROR" ? MarkerSeverity.Error : MarkerSeverity.Warning,
    message: diagnostic.message,
    startLineNumber: line,
    startColumn: diagnostic.column ?? 1,
    endLineNumber: diagnostic.endLine ?? line,
    endColumn: diagnostic.endColumn ?? model.getLineMaxColumn(line),
  };
}

export function CodeEditor(props: CodeEditorProps): ReactElement {
  const { label, value, onChange, onCursor, path, diagnostics, assistant, handle } = props;
  const container = useRef<HTMLDivElement>(null);
  const instance = useRef<editor.IStandaloneCodeEditor>(null);
  /** The text that the editor and its owner last agreed on. */
  const shown = useRef(value);
  const firstPath = useRef(path);
  const replacing = useRef(false);
  const report = useEffectEvent((text: string) => {
    if (replacing.current) return;
    shown.current = text;
    // React would otherwise render later, and a Ctrl-S right after a key would save the text without it.
    flushSync(() => onChange?.(text));
  });
  const reportCursor = useEffectEvent((line: number) => onCursor?.(line));

  useEffect(() => {
    if (!container.current) return;
    const created = createEditor(container.current, shown.current, firstPath.current);
    created.onDidChangeModelContent(() => report(created.getValue()));
    created.onDidChangeCursorPosition(({ position }) => reportCursor(position.lineNumber));
    instance.current = created;
    return () => created.dispose();
  }, []);

  useEffect(() => {
    const model = instance.current?.getModel();
    if (!model || value === shown.current) return;
    shown.current = value;
    replacing.current = true;
    // An edit, unlike setValue, can be undone.
    model.pushStackElement();
    model.pushEditOperations(null, [{ range: model.getFullModelRange(), text: value }], () => null);
    replacing.current = false;
    instance.current?.setPosition({ lineNumber: 1, column: 1 });
  }, [value]);

  const readOnly = !onChange;
  useEffect(() => instance.current?.updateOptions({ readOnly, ariaLabel: label }), [readOnly, label]);

  useEffect(() => {
    const model = instance.current?.getModel();
    if (model && diagnostics)
      editor.setModelMarkers(
        model,
        "millrace",
        diagnostics.map((diagnostic) => toMarker(diagnostic, model)),
      );
  }, [diagnostics]);

  useEffect(() => {
    const model = instance.current?.getModel();
    const providers = model && assistant && assist(model, assistant);
    return () => providers?.dispose();
  }, [assistant]);

  useImperativeHandle(handle, () => ({
    insert(offset, text) {
      const [view, model] = [instance.current, instance.current?.getModel()];
      if (!view || !model) return;
      const start = model.getPositionAt(offset);
      view.pushUndoStop();
      view.executeEdits("insert", [{ range: Range.fromPositions(start), text }]);
      view.pushUndoStop();
      const first = start.lineNumber + (text.startsWith("\n") ? 1 : 0);
      view.setPosition({ lineNumber: first, column: model.getLineMaxColumn(first) });
      view.revealLinesInCenterIfOutsideViewport(first, model.getPositionAt(offset + text.length).lineNumber);
      view.focus();
    },
    goTo(lineNumber, column) {
      instance.current?.setPosition({ lineNumber, column });
      instance.current?.revealLineInCenterIfOutsideViewport(lineNumber);
      instance.current?.focus();
    },
  }));

  return <div ref={container} className="absolute inset-0" />;
}
