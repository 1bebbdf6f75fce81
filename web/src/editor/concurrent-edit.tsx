import { useState, type ReactElement } from "react";
import type { FlowDetailsFragment } from "@/generated/graphql";
import { useViewer } from "@/shell/use-viewer";
import { Button } from "@/ui/button";
import { Notice } from "@/ui/notice";
import { EditorFrame, LazyDiff } from "./editor-frame";
import type { Draft } from "./use-draft";

interface ConcurrentEditProps {
  flow: FlowDetailsFragment;
  draft: Draft;
  /** The viewer's own save is on its way, or has been refused with a notice of its own. */
  quiet: boolean;
  onDiscard: () => void;
  onOverwrite: () => void;
}

/** Says that somebody else has saved the flow since it was opened. */
export function ConcurrentEdit({
  flow,
  draft,
  quiet,
  onDiscard,
  onOverwrite,
}: ConcurrentEditProps): ReactElement | null {
  const { email } = useViewer().user;
  const [seen, setSeen] = useState(flow.revision);
  const [comparing, setComparing] = useState(false);
  const { revision, savedBy } = flow;
  if (quiet) return null;

  if (!draft.dirty || draft.revision >= revision) {
    if (revision <= seen || savedBy === email) return null;
    const dismiss = (
      <Button size="small" onClick={() => setSeen(revision)}>
        Dismiss
      </Button>
    );
    return (
      <Notice tone="neutral" actions={dismiss}>
        Revision {revision} has been saved by {savedBy}, and is what you now see.
      </Notice>
    );
  }

  const actions = (
    <>
      <Button size="small" aria-expanded={comparing} onClick={() => setComparing(!comparing)}>
        {comparing ? "Hide the differences" : "Compare"}
      </Button>
      <Button size="small" onClick={onDiscard}>
        Discard mine
      </Button>
      <Button size="small" onClick={onOverwrite}>
        Save mine on top
      </Button>
    </>
  );
  return (
    <>
      <Notice tone="caution" actions={actions}>
        Revision {revision} has been saved by {savedBy}, and your changes are to revision {draft.revision}.
      </Notice>
      {comparing && (
        <EditorFrame toolbar={<p className="px-1 font-medium">Changes from revision {revision} to your text</p>}>
          <LazyDiff
            before={{ label: "Their source", source: flow.source }}
            after={{ label: "Your source", source: draft.source }}
          />
        </EditorFrame>
      )}
    </>
  );
}
