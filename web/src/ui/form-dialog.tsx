import type { ReactElement, ReactNode } from "react";
import { Button } from "./button";
import { Dialog } from "./dialog";
import { Notice } from "./notice";
import { useSubmit } from "./use-submit";

interface FormDialogProps {
  title: string;
  description: string;
  submitLabel: string;
  /** The dialog closes when this succeeds, and shows the reason when it fails. */
  onSubmit: () => Promise<unknown>;
  onClose: () => void;
  children: ReactNode;
}

export function FormDialog(props: FormDialogProps): ReactElement {
  const { title, description, submitLabel, onSubmit, onClose, children } = props;
  const { busy, problem, submit } = useSubmit(() => onSubmit().then(onClose));

  return (
    <Dialog title={title} description={description} onClose={onClose}>
      <form onSubmit={submit} className="flex flex-col gap-4">
        {children}
        {problem && <Notice tone="bad">{problem}</Notice>}
        <div className="mt-1 flex justify-end gap-2">
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={busy}>
            {submitLabel}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
