import { useQuery } from "@apollo/client/react";
import { useState, type ReactElement } from "react";
import { FilePreviewDocument, type FilePreviewQuery } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { ValueTree } from "@/outputs/value-tree";
import { Button, DownloadLink } from "@/ui/button";
import { CopyButton } from "@/ui/copy-button";
import { Dialog } from "@/ui/dialog";
import { Loading } from "@/ui/loading";
import { Notice } from "@/ui/notice";
import { countOf } from "@/values/count";
import { nameInAddress, useDownloadPath } from "./address";
import { PreviewTable } from "./preview-table";
import { formatSize } from "./size";

type Preview = FilePreviewQuery["filePreview"];

export default function PreviewDialog({ uri, onClose }: { uri: string; onClose: () => void }): ReactElement {
  const { data, error } = useQuery(FilePreviewDocument, { variables: { uri }, fetchPolicy: "no-cache" });
  const [asText, setAsText] = useState(false);
  const downloadPath = useDownloadPath();
  const [preview, name] = [data?.filePreview, nameInAddress(uri)];
  const structure = preview?.kind === "TABLE" ? "a table" : preview?.kind === "JSON" && "a tree";
  return (
    <Dialog wide title={name} description={preview ? describe(preview) : "A preview of the file."} onClose={onClose}>
      <div className="flex flex-col gap-3">
        {error && <Notice tone="bad">{describeError(error)}</Notice>}
        {!preview && !error && <Loading what="the preview" />}
        {preview?.cut && <Notice tone="neutral">This is only a part of the file. Download it to see all of it.</Notice>}
        {preview?.encoding === "windows-1252" && (
          <Notice tone="caution">
            It is not UTF-8, so Western European text is assumed. Other scripts will look wrong.
          </Notice>
        )}
        {preview?.note && <Notice tone="neutral">{preview.note}</Notice>}
        {preview && preview.kind !== "NONE" && (
          <section
            aria-label="Content"
            tabIndex={0}
            className="relative max-h-[58dvh] overflow-auto rounded-control border"
          >
            <Content name={name} preview={asText ? { ...preview, kind: "TEXT" } : preview} />
          </section>
        )}
        <div className="flex flex-wrap justify-end gap-2">
          {structure && (
            <Button size="small" className="mr-auto" onClick={() => setAsText(!asText)}>
              Show as {asText ? structure : "text"}
            </Button>
          )}
          <CopyButton text={uri} label="Copy address" />
          <DownloadLink size="small" variant="primary" href={downloadPath(uri)}>
            Download
          </DownloadLink>
        </div>
      </div>
    </Dialog>
  );
}

function describe({ size, encoding, rows, cut }: Preview): string {
  const count = rows && `${countOf(rows.length, "row")}${cut ? " shown" : ""}`;
  return [formatSize(size), count, encoding && `read as ${encoding.toUpperCase()}`].filter(Boolean).join(" · ");
}

function Content({
  name,
  preview: { kind, content, columns, rows },
}: {
  name: string;
  preview: Preview;
}): ReactElement {
  if (!content) return <p className="p-6 text-center text-muted">The file is empty.</p>;
  if (kind === "IMAGE") return <img src={content} alt={name} className="mx-auto max-w-full" />;
  if (kind === "TABLE" && columns && rows) return <PreviewTable columns={columns} rows={rows} />;
  return (
    <div className="p-3">
      {kind === "JSON" ? (
        <ValueTree json={content} />
      ) : (
        <pre className="font-mono text-code wrap-anywhere whitespace-pre-wrap">{content}</pre>
      )}
    </div>
  );
}
