import type { ReactElement, ReactNode } from "react";
import { Button } from "./button";
import { Dialog } from "./dialog";
import { Notice } from "./notice";
import { useSubmit } from "./use-submit";

interface ConfirmDialogProps {
  title: string;
  description: string;
  confirmLabel: string;
  /** For where "Cancel" could be taken for the action itself. */
  dismissLabel?: string;
  variant?: "danger" | "primary";
  /** The dialog closes when this succeeds, and shows the reason when it fails. */
  onConfirm: () => Promise<unknown>;
  onClose: () => void;
  /** What is to be chosen before confirming. */
  children?: ReactNode;
}

export function ConfirmDialog({
  title,
  description,
  confirmLabel,
  dismissLabel = "Cancel",
  variant = "danger",
  onConfirm,
  onClose,
  children,
}: ConfirmDialogProps): ReactElement {
  const { busy, problem, submit } = useSubmit(() => onConfirm().then(onClose));

  return (
    <Dialog title={title} description={description} onClose={onClose}>
      <div className="flex flex-col gap-4">
        {children}
        {problem && <Notice tone="bad">{problem}</Notice>}
      </div>
      <div className="mt-5 flex justify-end gap-2">
        <Button onClick={onClose}>{dismissLabel}</Button>
        <Button variant={variant} busy={busy} onClick={submit}>
          {confirmLabel}
        </Button>
      </div>
    </Dialog>
  );
}
