import { FileArchive } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { EditorFrame, LazyEditor } from "@/editor/editor-frame";
import { nsfileAddress } from "@/files/address";
import { ImagePreview } from "@/files/image-preview";
import type { FileContentFragment } from "@/generated/graphql";

const BYTE_ORDER_MARK = "\uFEFF";

interface FileContentProps {
  file: FileContentFragment;
  /** Without it, the text is read-only. */
  onChange?: (text: string) => void;
  toolbar: ReactNode;
}

export function FileContent({
  file: { namespace, path, version, text },
  onChange,
  toolbar,
}: FileContentProps): ReactElement {
  // The editor would drop it, and a spreadsheet needs it to read a CSV file as UTF-8.
  const mark = text?.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "";
  return (
    <EditorFrame toolbar={toolbar}>
      {text === null ? (
        <div className="flex flex-1 flex-col items-center justify-center px-6 py-14 text-center text-muted">
          <ImagePreview uri={nsfileAddress(namespace, path)} version={version}>
            <FileArchive className="mb-3 size-8" strokeWidth={1.25} />
            <p className="font-semibold text-ink">This file can’t be shown here</p>
            <p className="mt-1">It is not UTF-8 text, or is too large to edit. Download it to open it.</p>
          </ImagePreview>
        </div>
      ) : (
        <LazyEditor
          label={`Text of ${path}`}
          path={path}
          value={text.slice(mark.length)}
          onChange={onChange && ((edited) => onChange(mark + edited))}
        />
      )}
    </EditorFrame>
  );
}
