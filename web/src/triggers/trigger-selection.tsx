import { useApolloClient } from "@apollo/client/react";
import { Power, PowerOff } from "lucide-react";
import type { ReactElement } from "react";
import { BulkButton } from "@/bulk/bulk-button";
import type { Outcome } from "@/bulk/outcome";
import { SelectionBar } from "@/bulk/selection-bar";
import type { Selection } from "@/bulk/use-selection";
import { SwitchTriggerDocument, type ListedTriggerFragment } from "@/generated/graphql";
import { keyOf, triggerName } from "./trigger";

interface TriggerSelectionProps {
  selection: Selection;
  triggers: ListedTriggerFragment[];
  onDone: (outcome: Outcome) => void;
}

export function TriggerSelection({ selection, triggers, onDone }: TriggerSelectionProps): ReactElement {
  const client = useApolloClient();
  const chosen = triggers.filter((trigger) => selection.has(triggerName(trigger)));
  const act = (trigger: ListedTriggerFragment): Promise<unknown> =>
    client.mutate({ mutation: SwitchTriggerDocument, variables: { ...keyOf(trigger), on: trigger.status === "OFF" } });
  const shared = { nameOf: triggerName, act, onDone };
  return (
    <SelectionBar selection={selection}>
      <BulkButton
        {...shared}
        words={["Turn on", "Turned on", "trigger"]}
        description="A schedule goes on from its next date, and does not catch up."
        icon={Power}
        items={chosen.filter(({ status }) => status === "OFF")}
      />
      <BulkButton
        {...shared}
        words={["Turn off", "Turned off", "trigger"]}
        description="They start nothing until they are turned on again. What is running goes on."
        icon={PowerOff}
        items={chosen.filter(({ status }) => status === "ON")}
      />
    </SelectionBar>
  );
}
