import { useMutation } from "@apollo/client/react";
import { useState, type ReactElement } from "react";
import { suggestId } from "@/auth/suggest-id";
import { AllTenantsDocument, CreateTenantDocument, ViewerDocument } from "@/generated/graphql";
import { FormDialog } from "@/ui/form-dialog";
import { TextField } from "@/ui/text-field";

export function NewTenantDialog({ onClose }: { onClose: () => void }): ReactElement {
  const [create] = useMutation(CreateTenantDocument, { refetchQueries: [AllTenantsDocument, ViewerDocument] });
  const [name, setName] = useState("");
  const [typedId, setTypedId] = useState<string>();
  const id = typedId ?? suggestId(name);
  return (
    <FormDialog
      title="New tenant"
      description="It starts out untrusted, with you as its admin. Switch to it from your account’s menu to invite its people."
      submitLabel="Create tenant"
      onSubmit={() => create({ variables: { id: id.trim(), name: name.trim() } })}
      onClose={onClose}
    >
      <TextField label="Name" required value={name} onChange={setName} />
      <TextField
        label="Id"
        required
        hint="Lower-case letters, digits, dashes and underscores. It can’t be changed."
        value={id}
        onChange={setTypedId}
      />
    </FormDialog>
  );
}
