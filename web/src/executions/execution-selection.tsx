import { useState, type ReactElement } from "react";
import type { Outcome } from "@/bulk/outcome";
import { SelectionBar } from "@/bulk/selection-bar";
import type { Selection } from "@/bulk/use-selection";
import { ExecutionSelectionDocument, type ExecutionFilter } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { useLiveQuery } from "@/live/use-live-query";
import { Button } from "@/ui/button";
import { BULK_FORMS, BulkDialog, type BulkPlan } from "./bulk-dialog";

interface ExecutionSelectionProps {
  selection: Selection;
  filter: ExecutionFilter;
  hasOtherPages: boolean;
  onDone: (outcome: Outcome) => void;
}

/** Offers what the server says can be done to the chosen executions. */
export function ExecutionSelection(props: ExecutionSelectionProps): ReactElement {
  const { selection, filter, hasOtherPages, onDone } = props;
  const { keys, shown, isEverything } = selection;
  const variables = keys.length > 0 ? { filter: isEverything ? filter : { ids: keys } } : null;
  const { data, latest, error } = useLiveQuery(ExecutionSelectionDocument, variables, ["EXECUTIONS"]);
  const [plan, setPlan] = useState<BulkPlan>();
  const { ids = [], hasMore, offers } = latest?.executionSelection ?? {};

  const summary = isEverything ? (
    data ? (
      `${hasMore ? "The newest" : "All"} ${ids.length.toLocaleString()} that match`
    ) : (
      "All that match"
    )
  ) : (
    <>
      {keys.length} selected
      {hasOtherPages && keys.length === shown.length && (
        <button type="button" onClick={selection.selectEverything} className="link ml-3">
          Select all that match
        </button>
      )}
    </>
  );
  return (
    <>
      <SelectionBar selection={selection} summary={summary}>
        {error !== undefined && <p className="text-bad">{describeError(error)}</p>}
        {offers?.length === 0 && <p className="text-muted">There is nothing that you can do to these.</p>}
        {offers?.map(({ action, count }) => (
          <Button
            key={action}
            size="small"
            variant={action === "DELETE" ? "danger" : "secondary"}
            icon={BULK_FORMS[action].icon}
            disabled={!data}
            onClick={() => setPlan({ action, ids, count })}
          >
            {BULK_FORMS[action].verb}
            {count < ids.length && <span className="font-normal tabular-nums">{count}</span>}
          </Button>
        ))}
      </SelectionBar>
      {plan && <BulkDialog plan={plan} onDone={onDone} onClose={() => setPlan(undefined)} />}
    </>
  );
}
