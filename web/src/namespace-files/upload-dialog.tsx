import { Check, Upload } from "lucide-react";
import { useEffect, useRef, useState, type ReactElement } from "react";
import { formatSize } from "@/files/size";
import { uploadNamespaceFile } from "@/files/upload";
import { UploadProgress } from "@/files/upload-progress";
import { describeError } from "@/graphql/errors";
import { Button } from "@/ui/button";
import { Dialog } from "@/ui/dialog";
import { TextField } from "@/ui/text-field";

interface Item {
  file: File;
  /** Present while it is on its way. */
  sent?: number;
  done?: boolean;
  problem?: string;
}

interface UploadDialogProps {
  namespace: string;
  /** The files that there are. */
  paths: string[];
  initialFolder: string;
  onUploaded: () => void;
  onClose: () => void;
}

/** It closes once every file has arrived. Otherwise it says what failed, and sends only the rest again. */
export function UploadDialog({
  namespace,
  paths,
  initialFolder,
  onUploaded,
  onClose,
}: UploadDialogProps): ReactElement {
  const [folder, setFolder] = useState(initialFolder);
  const [items, setItems] = useState<Item[]>([]);
  const [busy, setBusy] = useState(false);
  const running = useRef<AbortController>(null);
  const pending = items.filter(({ done }) => !done);
  const dismissal = pending.length < items.length ? "Close" : "Cancel";
  const existing = new Set(paths);
  const pathOf = (file: File): string =>
    [...folder.trim().split("/"), file.name].filter((part) => part && part !== ".").join("/");
  const show = (item: Item): void => setItems((all) => all.map((other) => (other.file === item.file ? item : other)));

  useEffect(() => () => running.current?.abort(), []);

  async function send(file: File, signal: AbortSignal): Promise<boolean> {
    show({ file, sent: 0 });
    try {
      await uploadNamespaceFile(namespace, pathOf(file), file, { signal, onProgress: (sent) => show({ file, sent }) });
      show({ file, done: true });
      return true;
    } catch (error) {
      show({ file, problem: signal.aborted ? undefined : describeError(error) });
      return false;
    }
  }

  async function sendAll(): Promise<void> {
    running.current = new AbortController();
    const { signal } = running.current;
    setBusy(true);
    const outcomes = [];
    for (const { file } of pending) outcomes.push(await send(file, signal));
    setBusy(false);
    onUploaded();
    if (outcomes.every(Boolean)) onClose();
  }

  function add(files: File[]): void {
    const names = new Set(files.map(({ name }) => name));
    setItems([...items.filter(({ file }) => !names.has(file.name)), ...files.map((file) => ({ file }))]);
  }

  return (
    // A stray click beside the dialog must not end a long upload.
    <Dialog title="Upload files" description={`They become files of ${namespace}.`} onClose={() => busy || onClose()}>
      <div className="flex flex-col gap-4">
        <TextField
          label="Folder"
          note="Optional"
          spellCheck={false}
          disabled={busy}
          value={folder}
          onChange={setFolder}
        />
        <label className="relative flex items-center justify-center gap-2 rounded-control border border-dashed border-line-strong px-4 py-6 text-muted outline-accent hover:bg-sunken has-focus-visible:outline-2 has-disabled:opacity-50">
          <Upload className="size-4 shrink-0" />
          Choose files, or drop them here
          <input
            type="file"
            multiple
            disabled={busy}
            onChange={({ target }) => {
              add([...(target.files ?? [])]);
              target.value = "";
            }}
            className="absolute inset-0 size-full cursor-pointer opacity-0"
          />
        </label>
        <ul aria-label="Chosen files" className="max-h-64 divide-y overflow-y-auto rounded-control border empty:hidden">
          {items.map((item) => (
            <Row key={item.file.name} item={item} replaces={existing.has(pathOf(item.file))} />
          ))}
        </ul>
        <div className="mt-1 flex justify-end gap-2">
          <Button onClick={() => (busy ? running.current?.abort() : onClose())}>{busy ? "Stop" : dismissal}</Button>
          <Button variant="primary" busy={busy} disabled={pending.length === 0} onClick={() => void sendAll()}>
            Upload
          </Button>
        </div>
      </div>
    </Dialog>
  );
}

function Row({ item: { file, sent, done, problem }, replaces }: { item: Item; replaces: boolean }): ReactElement {
  return (
    <li className="space-y-1 px-3 py-2 text-[0.8125rem]">
      <div className="flex items-center gap-2">
        <span className="flex-1 truncate font-medium">{file.name}</span>
        {done && <Check role="img" aria-label="Uploaded" className="size-4 shrink-0 text-good" />}
        {sent === undefined && <span className="text-xs whitespace-nowrap text-muted">{formatSize(file.size)}</span>}
      </div>
      {sent !== undefined && <UploadProgress file={file} sent={sent} />}
      {replaces && !done && <p className="text-caution">Becomes the next version of the file of this name.</p>}
      {problem && (
        <p role="alert" className="wrap-anywhere text-bad">
          {problem}
        </p>
      )}
    </li>
  );
}
