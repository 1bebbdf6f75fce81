import { useApolloClient } from "@apollo/client/react";
import { useState, type ReactElement } from "react";
import { actOnEach, type Outcome } from "@/bulk/outcome";
import { SaveFlowDocument } from "@/generated/graphql";
import { CheckboxField } from "@/ui/checkbox-field";
import { Field } from "@/ui/field";
import { FormDialog } from "@/ui/form-dialog";
import { flowsInFile } from "./flow-files";

interface ImportDialogProps {
  onDone: (outcome: Outcome) => void;
  onClose: () => void;
}

async function read(file: File): Promise<[string, string][]> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  try {
    return flowsInFile(file.name, bytes);
  } catch {
    throw new Error(`${file.name} is not text in UTF-8 or UTF-16. If it is an archive, unpack it first.`);
  }
}

export function ImportDialog({ onDone, onClose }: ImportDialogProps): ReactElement {
  const client = useApolloClient();
  const [files, setFiles] = useState<File[]>([]);
  const [replace, setReplace] = useState(false);

  async function importAll(): Promise<void> {
    const save = (source: string): Promise<unknown> =>
      client.mutate({ mutation: SaveFlowDocument, variables: { source, baseRevision: replace ? undefined : 0 } });
    onDone(await actOnEach((await Promise.all(files.map(read))).flat(), ["Imported", "flow"], save));
  }

  return (
    <FormDialog
      title="Import flows"
      description="Each is checked and saved by itself, in the namespace that it names."
      submitLabel="Import"
      onSubmit={importAll}
      onClose={onClose}
    >
      <Field label="YAML files" hint="A file may hold several flows, with a line of --- between them.">
        {(control) => (
          <input
            {...control}
            type="file"
            accept=".yaml,.yml"
            multiple
            required
            onChange={({ target }) => setFiles([...(target.files ?? [])])}
            className="control h-auto p-1.5 file:mr-3 file:rounded-control file:bg-sunken file:px-3 file:py-1.5 file:font-medium"
          />
        )}
      </Field>
      <CheckboxField
        label="Replace flows that exist"
        hint="They get a new revision, and keep their earlier ones."
        checked={replace}
        onChange={setReplace}
      />
    </FormDialog>
  );
}
