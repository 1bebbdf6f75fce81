import type { ReactElement } from "react";
import { Button } from "@/ui/button";
import { Notice } from "@/ui/notice";
import type { SaveFailure } from "./use-saving";

interface SaveFailureNoticeProps {
  failure: SaveFailure | undefined;
  onDiscard: () => void;
  onOverwrite: () => void;
  /** What becomes of the newer revision if it is saved over. */
  consequence: string;
  /** What happened in the meantime. */
  cause?: string;
}

export function SaveFailureNotice({
  failure,
  onDiscard,
  onOverwrite,
  consequence,
  cause = "Somebody saved a newer revision while you were editing.",
}: SaveFailureNoticeProps): ReactElement | null {
  if (!failure) return null;
  if (failure.kind === "refused") {
    return (
      <Notice tone="bad">
        <b className="font-semibold">Not saved.</b> {failure.message}
      </Notice>
    );
  }
  const actions = (
    <>
      <Button size="small" onClick={onDiscard}>
        Discard mine
      </Button>
      <Button size="small" onClick={onOverwrite}>
        Save mine on top
      </Button>
    </>
  );
  return (
    <Notice tone="caution" actions={actions}>
      <b className="font-semibold">Not saved.</b> {cause} {consequence}
    </Notice>
  );
}
