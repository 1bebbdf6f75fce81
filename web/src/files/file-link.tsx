import { Download } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { nameInAddress, useDownloadPath } from "./address";
import { PreviewButton } from "./preview-button";

/** Split by this, every second part of a text is an address that stood between quotes. */
const QUOTED_ADDRESS = /(?<=")(kestra:\/\/\/[^\s"\\]+)(?=")/;

/** A stored file by its name, to download or to preview. */
export function FileLink({ uri }: { uri: string }): ReactElement {
  const downloadPath = useDownloadPath();
  return (
    <span className="inline-flex items-start gap-1">
      <a href={downloadPath(uri)} download title={uri} className="link inline-flex gap-1.5 font-mono text-code">
        <Download className="mt-0.75 size-3.5 shrink-0" />
        <span className="wrap-anywhere">{nameInAddress(uri)}</span>
      </a>
      <PreviewButton uri={uri} />
    </span>
  );
}

/** JSON as it is written, in which each stored file's address is a link. */
export function WithFileLinks({ text }: { text: string }): ReactNode {
  const downloadPath = useDownloadPath();
  return text.split(QUOTED_ADDRESS).map((part, index) =>
    index % 2 === 0 ? (
      part
    ) : (
      <a key={index} href={downloadPath(part)} download className="link">
        {part}
      </a>
    ),
  );
}
