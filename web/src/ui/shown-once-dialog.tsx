import type { ReactElement, ReactNode } from "react";
import { Button } from "./button";
import { CopyableText } from "./copyable-text";
import { Dialog } from "./dialog";

interface ShownOnceDialogProps {
  title: string;
  description: string;
  label: string;
  value: string;
  onClose: () => void;
  /** What to do with it. */
  children: ReactNode;
  example?: ReactNode;
}

/** Hands over a token or a link that the server can't show again. */
export function ShownOnceDialog(props: ShownOnceDialogProps): ReactElement {
  const { title, description, label, value, onClose, children, example } = props;
  return (
    <Dialog title={title} description={description} onClose={onClose}>
      <CopyableText label={label} value={value} />
      <div className="mt-3 flex flex-col gap-3 text-[0.8125rem] wrap-anywhere text-muted">
        <p>{children}</p>
        {example}
      </div>
      <div className="mt-5 flex justify-end">
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
