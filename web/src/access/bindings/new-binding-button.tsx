import { useMutation } from "@apollo/client/react";
import { Plus } from "lucide-react";
import { useState, type ReactElement } from "react";
import { CreateBindingDocument } from "@/generated/graphql";
import { holdsSomewhere } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { DialogButton } from "@/ui/dialog-button";
import { SelectField } from "@/ui/select-field";
import { FormDialog } from "@/ui/form-dialog";
import { nameOf, REFRESH, type Directory } from "../directory";
import { GrantFields, useGrantChoice } from "../grant-fields";

interface NewBindingProps {
  directory: Directory;
  /** Who is chosen at first. */
  memberId?: string;
}

/** Nothing for a viewer who manages access nowhere. */
export function NewBindingButton(props: NewBindingProps): ReactElement | null {
  if (!holdsSomewhere(useViewer(), "access:write")) return null;
  return (
    <DialogButton variant="primary" icon={Plus} dialog={(close) => <NewBindingDialog {...props} onClose={close} />}>
      New binding
    </DialogButton>
  );
}

export function NewBindingDialog({
  directory,
  memberId,
  onClose,
}: NewBindingProps & { onClose: () => void }): ReactElement {
  const [create] = useMutation(CreateBindingDocument, REFRESH);
  const [holder, setHolder] = useState(memberId ? `member:${memberId}` : "");
  const [grant, setGrant] = useGrantChoice();

  async function submit(): Promise<void> {
    const [kind, id] = holder.split(":");
    await create({ variables: { ...grant, ...(kind === "group" ? { groupId: id } : { memberId: id }) } });
  }

  return (
    <FormDialog
      title="New binding"
      description="You can give only what you hold yourself."
      submitLabel="Create binding"
      onSubmit={submit}
      onClose={onClose}
    >
      <SelectField label="Give to" required value={holder} onChange={setHolder}>
        <option value="">Choose a member or a group</option>
        {directory.members.map((member) => (
          <option key={member.id} value={`member:${member.id}`}>
            {member.serviceAccount ? `${nameOf(member)} (service account)` : member.email}
          </option>
        ))}
        {directory.groups.map(({ id }) => (
          <option key={id} value={`group:${id}`}>
            {id} (group)
          </option>
        ))}
      </SelectField>
      <GrantFields directory={directory} value={grant} onChange={setGrant} />
    </FormDialog>
  );
}
