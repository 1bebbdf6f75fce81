import { useMutation } from "@apollo/client/react";
import { Undo2 } from "lucide-react";
import { useState, type ReactElement } from "react";
import { SaveFlowDocument, type FlowDetailsFragment } from "@/generated/graphql";
import { Button } from "@/ui/button";
import { ConfirmDialog } from "@/ui/confirm-dialog";

interface RestoreButtonProps {
  old: { revision: number; source: string };
  /** The latest revision, or 0 for a flow that has been deleted. */
  over: number;
  onRestored: (flow: FlowDetailsFragment) => void;
}

export function RestoreButton({ old, over, onRestored }: RestoreButtonProps): ReactElement {
  const [save] = useMutation(SaveFlowDocument);
  // What was on the page when the question was asked, so that a save in the meantime is not covered unseen.
  const [asked, setAsked] = useState<{ revision: number; source: string; baseRevision: number }>();

  async function restore({ source, baseRevision }: NonNullable<typeof asked>): Promise<void> {
    const { data } = await save({ variables: { source, baseRevision } });
    if (data) onRestored(data.saveFlow);
  }

  return (
    <>
      <Button size="small" icon={Undo2} onClick={() => setAsked({ ...old, baseRevision: over })}>
        Restore revision {old.revision}
      </Button>
      {asked && (
        <ConfirmDialog
          title={`Restore revision ${asked.revision}?`}
          description="Its source is saved as a new revision of yours, and its triggers take effect. No revision is removed."
          confirmLabel="Restore"
          variant="primary"
          onConfirm={() => restore(asked)}
          onClose={() => setAsked(undefined)}
        />
      )}
    </>
  );
}
