import { useEffect, useState } from "react";
import { chosenTenant } from "@/shell/tenant-choice";
import { useLeaveWarning } from "./use-leave-warning";

export interface Version {
  source: string;
  /** The revision that this source is, or was edited from. 0 before the first save. */
  revision: number;
}

export interface Draft extends Version {
  dirty: boolean;
  edit: (source: string) => void;
  discard: () => void;
  /** Leaves the text on the page, but does not bring it back on the next visit. */
  forget: () => void;
  /** Notes that this source was saved. Whatever was typed in the meantime stays, on top of the new revision. */
  markSaved: (saved: Version) => void;
}

function recall(key: string): Version | undefined {
  const stored = sessionStorage.getItem(key);
  return stored ? (JSON.parse(stored) as Version) : undefined;
}

function remember(key: string, version: Version | undefined): void {
  try {
    if (version) sessionStorage.setItem(key, JSON.stringify(version));
    else sessionStorage.removeItem(key);
  } catch {
    // Storage is full. The warning on leaving still protects the draft.
  }
}

/**
 * Edits on top of a saved source. They are kept for the life of the tab, because the Back button and an
 * expired sign-in both leave the page without a chance to warn.
 */
export function useDraft(name: string, saved: Version): Draft {
  const [key] = useState(() => `millrace.draft:${chosenTenant() ?? ""}:${name}`);
  const [edits, setEdits] = useState(() => recall(key));
  const dirty = edits !== undefined && edits.source !== saved.source;
  const { source, revision } = dirty ? edits : saved;

  useEffect(() => remember(key, dirty ? edits : undefined), [key, dirty, edits]);

  const forget = (): void => remember(key, undefined);
  useLeaveWarning(dirty, forget);

  return {
    source,
    revision,
    dirty,
    forget,
    discard: () => setEdits(undefined),
    // Edits that have been undone must not come back when somebody else saves.
    edit: (text) => setEdits(text === saved.source ? undefined : { source: text, revision }),
    markSaved: (version) =>
      setEdits((current) =>
        current && current.source !== version.source ? { ...current, revision: version.revision } : undefined,
      ),
  };
}
