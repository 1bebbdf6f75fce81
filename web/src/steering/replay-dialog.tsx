import { useMutation, useQuery } from "@apollo/client/react";
import { useRouter } from "next/navigation";
import { useState, type ReactElement } from "react";
import { FlowRevisionsDocument, ReplayExecutionDocument } from "@/generated/graphql";
import { executionPath } from "@/navigation/paths";
import { formatDateTime } from "@/time/format";
import { ConfirmDialog } from "@/ui/confirm-dialog";
import { Field } from "@/ui/field";
import { nameOf, type ActionDialogProps, type SteeredRun } from "./action";

const FROM_START = "A new execution runs every task again, with the same inputs and labels.";
const FROM_TASK = "A new execution keeps what came before this task run, and runs it and what follows again.";

export function ReplayDialog(props: ActionDialogProps & { taskRun?: SteeredRun }): ReactElement {
  const { execution, taskRun, onClose } = props;
  const { id, namespace, flowId } = execution;
  const router = useRouter();
  const [revision, setRevision] = useState(execution.revision);
  const { data } = useQuery(FlowRevisionsDocument, { variables: { namespace, flowId }, fetchPolicy: "no-cache" });
  const [replay] = useMutation(ReplayExecutionDocument, {
    variables: { id, revision, taskRunId: taskRun?.id },
    onCompleted: ({ replayExecution }) => router.push(executionPath(replayExecution.id)),
  });

  // Only the newest revisions are listed, and the execution's own may be older.
  const savedAt = new Map(data?.flow.revisions.map((one) => [one.revision, formatDateTime(one.savedAt)]));
  const offered = [...new Set([...savedAt.keys(), execution.revision])];
  const describe = (one: number): string => {
    const role = one === execution.revision ? "this execution’s" : one === offered[0] && "latest";
    return [`Revision ${one}`, savedAt.get(one), role].filter(Boolean).join(" · ");
  };

  return (
    <ConfirmDialog
      title={taskRun ? `Replay from ${nameOf(taskRun)}` : "Replay from the start"}
      description={taskRun ? FROM_TASK : FROM_START}
      confirmLabel="Replay execution"
      variant="primary"
      onConfirm={replay}
      onClose={onClose}
    >
      <Field label="Revision">
        {(attributes) => (
          <select
            {...attributes}
            value={revision}
            onChange={(event) => setRevision(Number(event.target.value))}
            className="control"
          >
            {offered.map((one) => (
              <option key={one} value={one}>
                {describe(one)}
              </option>
            ))}
          </select>
        )}
      </Field>
    </ConfirmDialog>
  );
}
