import { useState } from "react";
import { asSentence, describeError, diagnosticsOf, errorCode } from "@/graphql/errors";
import type { Draft } from "./use-draft";

export type SaveFailure =
  /** Somebody saved another revision since the draft was begun. */
  { kind: "outdated" } | { kind: "refused"; message: string; source: string };

export interface Saving {
  busy: boolean;
  failure?: SaveFailure;
  /** Resolves to true when what is open was saved, and false on failure or when another page is being opened. */
  save: () => Promise<boolean>;
  /** Saves on top of whatever revision is the latest. */
  overwrite: () => Promise<boolean>;
  dismiss: () => void;
}

interface Saver {
  /** Whether the source is that of something new, which must not replace one that happens to have its id. */
  isNew?: (source: string) => boolean | Promise<boolean>;
  /** What to say if something new has an id that is taken. By default, what the server says. */
  taken?: string;
  /** Gives the revision that was saved, or nothing once it has begun to open another page. */
  send: (source: string, baseRevision: number | undefined, isNew: boolean) => Promise<number | undefined>;
}

/** A source that can't be read counts as the same one: the server will say what is wrong with it. */
export async function namesAnother(source: string, namespace: string, id: string): Promise<boolean> {
  const { parseDocument } = await import("yaml");
  const document = parseDocument(source, { schema: "failsafe" });
  const differs = (key: string, expected: string): boolean =>
    typeof document.get(key) === "string" && document.get(key) !== expected;
  return differs("id", id) || differs("namespace", namespace);
}

function describeRefusal(error: unknown): string {
  const first = diagnosticsOf(error).find(({ severity }) => severity === "ERROR");
  if (!first) return asSentence(describeError(error));
  return first.line ? `Line ${first.line}: ${first.message}` : asSentence(first.message);
}

/** Saves a draft, one request at a time, and never over a newer revision unless told to. */
export function useSaving(draft: Draft, { isNew, taken, send }: Saver): Saving {
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<SaveFailure>();

  async function saveOn(base: number | undefined): Promise<boolean> {
    if (busy) return false;
    const { source } = draft;
    let creating = false;
    setBusy(true);
    setFailure(undefined);
    try {
      creating = (await isNew?.(source)) ?? false;
      const revision = await send(source, creating ? 0 : base, creating);
      if (revision === undefined) draft.forget();
      else draft.markSaved({ source, revision });
      return revision !== undefined;
    } catch (error) {
      const isConflict = errorCode(error) === "CONFLICT";
      const message = (isConflict && creating && taken) || describeRefusal(error);
      const isOutdated = isConflict && !creating && base !== undefined;
      setFailure(isOutdated ? { kind: "outdated" } : { kind: "refused", message, source });
      return false;
    } finally {
      setBusy(false);
    }
  }

  return {
    busy,
    // A refusal is about one text, and no longer applies once that is edited.
    failure: failure?.kind === "refused" && failure.source !== draft.source ? undefined : failure,
    save: () => saveOn(draft.revision),
    overwrite: () => saveOn(undefined),
    dismiss: () => setFailure(undefined),
  };
}
