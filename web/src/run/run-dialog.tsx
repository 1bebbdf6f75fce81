import { useQuery } from "@apollo/client/react";
import type { ReactElement } from "react";
import { RunFormDocument } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import type { FlowKey } from "@/navigation/paths";
import { Dialog } from "@/ui/dialog";
import { FormPlaceholder } from "@/ui/loading";
import { Notice } from "@/ui/notice";
import { RunForm } from "./run-form";

interface RunDialogProps {
  flow: FlowKey;
  /** The execution that fills the form in, for running again. */
  earlierId?: string;
  onClose: () => void;
}

export function RunDialog({ flow: { namespace, flowId }, earlierId, onClose }: RunDialogProps): ReactElement {
  const { data, error } = useQuery(RunFormDocument, {
    variables: { namespace, flowId, earlierId: earlierId ?? "", again: earlierId !== undefined },
    fetchPolicy: "no-cache",
  });
  const description = data
    ? `Starts an execution of revision ${data.flow.revision}, the latest.`
    : "Starts an execution of the latest revision.";
  return (
    <Dialog title={`Run ${flowId}`} description={description} onClose={onClose}>
      {error && <Notice tone="bad">{describeError(error)}</Notice>}
      {data && (
        <RunForm flow={data.flow} emptyFields={data.inputForm.fields} earlier={data.execution} onCancel={onClose} />
      )}
      {!data && !error && <FormPlaceholder />}
    </Dialog>
  );
}
