import { useMutation } from "@apollo/client/react";
import { Plus } from "lucide-react";
import { useState, type ReactElement } from "react";
import { ApiTokensDocument, CreateApiTokenDocument, type CreateApiTokenMutationVariables } from "@/generated/graphql";
import { trialCall } from "@/run/calls";
import { DialogButton } from "@/ui/dialog-button";
import { FormDialog } from "@/ui/form-dialog";
import { SelectField } from "@/ui/select-field";
import { ShownOnceDialog } from "@/ui/shown-once-dialog";
import { Snippet } from "@/ui/snippet";
import { TextField } from "@/ui/text-field";

const LIVES = { P7D: "In 7 days", P30D: "In 30 days", P90D: "In 90 days", P365D: "In a year", "": "Never" };

/** For a service account, or by default for the viewer. */
export function NewTokenButton({ memberId }: { memberId?: string }): ReactElement {
  // Kept out of the cache, so that the token is gone when its dialog closes.
  const [create, { data, reset }] = useMutation(CreateApiTokenDocument, {
    fetchPolicy: "no-cache",
    refetchQueries: [ApiTokensDocument],
  });
  return (
    <>
      <DialogButton
        variant="primary"
        icon={Plus}
        dialog={(close) => (
          <NewTokenDialog onCreate={(token) => create({ variables: { ...token, memberId } })} onClose={close} />
        )}
      >
        New token
      </DialogButton>
      {data && (
        <ShownOnceDialog
          title="Copy your token"
          description="It is shown only this once: Millrace keeps no more than its hash."
          label="Token"
          value={data.createApiToken.token}
          onClose={reset}
          example={<Snippet title="Command" text={trialCall(location.origin)} />}
        >
          To try it, put it in <code className="text-xs text-ink">MILLRACE_TOKEN</code> and run this command. Each
          flow’s Run form shows the call that starts it.
        </ShownOnceDialog>
      )}
    </>
  );
}

interface NewTokenDialogProps {
  onCreate: (token: CreateApiTokenMutationVariables) => Promise<unknown>;
  onClose: () => void;
}

function NewTokenDialog({ onCreate, onClose }: NewTokenDialogProps): ReactElement {
  const [name, setName] = useState("");
  const [life, setLife] = useState("P90D");
  return (
    <FormDialog
      title="New token"
      description="Name it after whatever will use it."
      submitLabel="Create token"
      onSubmit={() => onCreate({ name: name.trim(), expiresIn: life || undefined })}
      onClose={onClose}
    >
      <TextField label="Name" required value={name} onChange={setName} />
      <SelectField label="Expires" value={life} onChange={setLife}>
        {Object.entries(LIVES).map(([duration, words]) => (
          <option key={duration} value={duration}>
            {words}
          </option>
        ))}
      </SelectField>
    </FormDialog>
  );
}
