import { useRef, useState, type ReactElement, type ReactNode } from "react";
import { Notice } from "@/ui/notice";
import { EditorFrame, LazyEditor } from "./editor-frame";
import type { CodeEditorHandle } from "./monaco/code-editor";
import { Problems } from "./problems";
import { PanelSwitch, SideArea, usePanelChoice } from "./side-area";
import { SIDE_PANELS } from "./side-panels";
import { useAssistant } from "./use-assistant";
import { useValidation, type SourceKind } from "./use-validation";

const LABELS: Record<SourceKind, string> = {
  flow: "Flow source",
  template: "Template source",
  settings: "Namespace settings",
  suite: "Test suite source",
};

interface SourcePanelProps {
  kind?: SourceKind;
  source: string;
  /** For a test suite, the source of its flow. */
  testedSource?: string;
  /** Without it, the source is read-only. */
  onChange?: (source: string) => void;
  toolbar: ReactNode;
}

/** The source of a flow, a template or a test suite, or a namespace's settings, checked by the server as it changes. */
export function SourcePanel({
  kind = "flow",
  source,
  testedSource,
  onChange,
  toolbar,
}: SourcePanelProps): ReactElement {
  const editor = useRef<CodeEditorHandle>(null);
  const validation = useValidation(kind, source);
  const [cursorLine, setCursorLine] = useState(1);
  const assistant = useAssistant(kind, testedSource);
  const choice = usePanelChoice(
    SIDE_PANELS.filter(({ id }) => kind === "flow" || (kind === "template" && id === "catalogue")),
  );
  const [refusal, setRefusal] = useState<{ problem: string; source: string; cursorLine: number }>();

  async function insert(example: string): Promise<void> {
    const placement = (await import("./assist/place-example")).placeExample(source, cursorLine, example);
    if ("problem" in placement) setRefusal({ ...placement, source, cursorLine });
    else editor.current?.insert(placement.offset, placement.text);
  }

  const bar = (
    <>
      <div className="flex min-w-0 flex-1 basis-72 flex-wrap items-center justify-between gap-x-4 gap-y-2">
        {toolbar}
      </div>
      <PanelSwitch {...choice} />
    </>
  );
  return (
    <EditorFrame toolbar={bar}>
      <div className="flex flex-1 max-lg:flex-col">
        <LazyEditor
          label={LABELS[kind]}
          handle={editor}
          value={source}
          onChange={onChange}
          onCursor={setCursorLine}
          assistant={assistant}
          diagnostics={validation.diagnostics}
        />
        {choice.open && (
          <SideArea
            panel={choice.open}
            source={source}
            cursorLine={cursorLine}
            onReveal={(line) => editor.current?.goTo(line, 1)}
            onInsert={onChange && ((example) => void insert(example))}
          />
        )}
      </div>
      {refusal?.source === source && refusal.cursorLine === cursorLine && (
        <div className="border-t p-2">
          <Notice tone="caution">Not inserted. {refusal.problem}</Notice>
        </div>
      )}
      <Problems
        editable={onChange !== undefined}
        suggests={assistant !== undefined}
        validation={validation}
        onPick={({ line, column }) => editor.current?.goTo(line ?? 1, column ?? 1)}
      />
    </EditorFrame>
  );
}
