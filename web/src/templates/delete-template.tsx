import { useMutation } from "@apollo/client/react";
import { Trash2 } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ReactElement } from "react";
import { DeleteTemplateDocument } from "@/generated/graphql";
import { namespacePath } from "@/navigation/paths";
import { ConfirmDialog } from "@/ui/confirm-dialog";
import { DialogButton } from "@/ui/dialog-button";

interface DeleteTemplateProps {
  namespace: string;
  templateId: string;
  onDeleted: () => void;
}

export function DeleteTemplate({ namespace, templateId, onDeleted }: DeleteTemplateProps): ReactElement {
  const router = useRouter();
  const [remove] = useMutation(DeleteTemplateDocument, { variables: { namespace, templateId } });

  async function confirm(): Promise<void> {
    await remove();
    onDeleted();
    router.push(namespacePath(namespace, "templates"));
  }

  const dialog = (close: () => void): ReactElement => (
    <ConfirmDialog
      title={`Delete ${templateId}?`}
      description="Flows that use it will fail from now on. Executions that have started keep it."
      confirmLabel="Delete template"
      onConfirm={confirm}
      onClose={close}
    />
  );
  return (
    <DialogButton size="small" variant="quiet" icon={Trash2} dialog={dialog}>
      Delete
    </DialogButton>
  );
}
