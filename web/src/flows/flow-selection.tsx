import { useApolloClient } from "@apollo/client/react";
import { Ban, Power, Trash2 } from "lucide-react";
import type { ReactElement } from "react";
import { BulkButton } from "@/bulk/bulk-button";
import type { Outcome } from "@/bulk/outcome";
import { SelectionBar } from "@/bulk/selection-bar";
import type { Selection } from "@/bulk/use-selection";
import { DeleteSelectedFlowDocument, SetFlowDisabledDocument, type FlowRowFragment } from "@/generated/graphql";
import type { FlowKey } from "@/navigation/paths";
import { useViewer } from "@/shell/use-viewer";
import { DownloadLink } from "@/ui/button";

const AUTHORSHIP = "Each gets a new revision in your name, so it then runs with your permissions.";

export function flowName({ namespace, flowId }: FlowKey): string {
  return `${namespace}/${flowId}`;
}

interface FlowSelectionProps {
  selection: Selection;
  flows: FlowRowFragment[];
  onDone: (outcome: Outcome) => void;
}

export function FlowSelection({ selection, flows, onDone }: FlowSelectionProps): ReactElement {
  const client = useApolloClient();
  const query = new URLSearchParams([["tenant", useViewer().tenant.id], ...selection.keys.map((key) => ["flow", key])]);
  const writable = flows.filter((flow) => selection.has(flowName(flow)) && flow.permissions.includes("flow:write"));
  const flip = ({ namespace, flowId, disabled }: FlowRowFragment): Promise<unknown> =>
    client.mutate({ mutation: SetFlowDisabledDocument, variables: { namespace, flowId, disabled: !disabled } });
  const shared = { nameOf: flowName, onDone };
  return (
    <SelectionBar selection={selection}>
      <DownloadLink size="small" href={`/exports/flows?${query.toString()}`}>
        Export
      </DownloadLink>
      <BulkButton
        {...shared}
        words={["Enable", "Enabled", "flow"]}
        description={`They can be started again, by their triggers too. ${AUTHORSHIP}`}
        icon={Power}
        items={writable.filter(({ disabled }) => disabled)}
        act={flip}
      />
      <BulkButton
        {...shared}
        words={["Disable", "Disabled", "flow"]}
        description={`Nothing can start them, and what is running goes on. ${AUTHORSHIP}`}
        icon={Ban}
        items={writable.filter(({ disabled }) => !disabled)}
        act={flip}
      />
      <BulkButton
        {...shared}
        words={["Delete", "Deleted", "flow"]}
        description="Their triggers go with them, and their executions stay. One that is still running is refused."
        icon={Trash2}
        variant="danger"
        items={writable}
        act={({ namespace, flowId }) =>
          client.mutate({ mutation: DeleteSelectedFlowDocument, variables: { namespace, flowId } })
        }
      />
    </SelectionBar>
  );
}
