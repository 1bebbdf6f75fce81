import { Eye } from "lucide-react";
import { lazy, Suspense, useState, type ReactElement } from "react";
import { nameInAddress } from "./address";

const PreviewDialog = lazy(() => import("./preview-dialog"));

export function PreviewButton({ uri }: { uri: string }): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        title="Preview"
        aria-label={`Preview ${nameInAddress(uri)}`}
        onClick={() => setOpen(true)}
        className="-my-0.5 inline-grid size-6 shrink-0 place-items-center rounded-control align-top text-accent -outline-offset-2 hover:bg-ink/6"
      >
        <Eye className="size-4" />
      </button>
      <Suspense>{open && <PreviewDialog uri={uri} onClose={() => setOpen(false)} />}</Suspense>
    </>
  );
}
