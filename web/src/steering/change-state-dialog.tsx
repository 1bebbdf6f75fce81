import { useMutation } from "@apollo/client/react";
import { useState, type ReactElement } from "react";
import { ChangeTaskRunStateDocument, type State } from "@/generated/graphql";
import { ChoiceGroup } from "@/inputs/choice-group";
import { isState, STATES } from "@/states/states";
import { ConfirmDialog } from "@/ui/confirm-dialog";
import { Field } from "@/ui/field";
import { nameOf, type ActionDialogProps, type SteeredRun } from "./action";

const OUTCOMES: State[] = ["SUCCESS", "WARNING", "SKIPPED", "FAILED", "CANCELLED"];

export function ChangeStateDialog(props: ActionDialogProps & { taskRun: SteeredRun }): ReactElement {
  const { execution, taskRun, onClose } = props;
  const [state, setState] = useState<State>(taskRun.state === "SUCCESS" ? "FAILED" : "SUCCESS");
  const [change] = useMutation(ChangeTaskRunStateDocument, {
    variables: { id: execution.id, taskRunId: taskRun.id, state },
  });
  const choices = OUTCOMES.filter((one) => one !== taskRun.state).map((one) => ({
    value: one,
    label: STATES[one].label,
  }));
  return (
    <ConfirmDialog
      title={`Change the state of ${nameOf(taskRun)}`}
      description="The task does not run again. The execution goes on as if it had ended this way."
      confirmLabel={`Mark as ${STATES[state].label.toLowerCase()}`}
      variant="primary"
      onConfirm={change}
      onClose={onClose}
    >
      <Field label="New state">
        {(attributes) => (
          <ChoiceGroup
            attributes={attributes}
            type="radio"
            choices={choices}
            chosen={[state]}
            onToggle={(value) => isState(value) && setState(value)}
          />
        )}
      </Field>
    </ConfirmDialog>
  );
}
