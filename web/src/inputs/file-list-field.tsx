import { Upload, X } from "lucide-react";
import { useEffect, useRef, type ReactElement } from "react";
import { UploadProgress } from "@/files/upload-progress";
import { Button } from "@/ui/button";
import type { FileFieldProps } from "./file-field";
import { withAddress } from "./file-list";
import { InputFrame } from "./input-field";
import { TextControl } from "./text-control";
import { useUpload } from "./use-upload";

/** A list of addresses, to which each uploaded file adds its own. */
export function FileListField({ input, value, error, onChange, namespace, waitFor }: FileFieldProps): ReactElement {
  const picker = useRef<HTMLInputElement>(null);
  const { sending, problem, setProblem, upload, cancel } = useUpload(namespace);
  // The list may be edited while a file is on its way.
  const latest = useRef(value);
  useEffect(() => {
    latest.current = value;
  }, [value]);

  function change(text: string): void {
    latest.current = text;
    setProblem(undefined);
    onChange(text);
  }

  async function send(files: File[]): Promise<void> {
    for (const file of files) {
      const uri = await upload(file);
      if (uri === undefined) return;
      change(await withAddress(latest.current, uri));
    }
  }

  const action = sending ? "Cancel upload" : "Add files";
  return (
    <InputFrame input={input} error={problem ?? error}>
      {(attributes) => (
        <>
          <TextControl attributes={attributes} input={input} value={value} onChange={change} />
          <div>
            <Button
              icon={sending ? X : Upload}
              aria-label={`${action} for ${input.displayName ?? input.id}`}
              onClick={() => (sending ? cancel() : picker.current?.click())}
            >
              {action}
            </Button>
          </div>
          <input
            ref={picker}
            hidden
            multiple
            type="file"
            onChange={({ target }) => {
              waitFor(send([...(target.files ?? [])]));
              target.value = "";
            }}
          />
          {sending && <UploadProgress {...sending} />}
        </>
      )}
    </InputFrame>
  );
}
