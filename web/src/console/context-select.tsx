import { skipToken, useQuery } from "@apollo/client/react";
import { ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactElement } from "react";
import {
  ChosenContextDocument,
  ConsoleContextsDocument,
  type ConsoleContextFragment,
  type LiveExecutionFragment,
} from "@/generated/graphql";
import { useExecutionQuery } from "@/execution/use-execution-query";
import { Button } from "@/ui/button";
import { usePaging } from "@/ui/pager";

interface ContextSelectProps {
  execution: LiveExecutionFragment;
  /** The id of a task run, or empty for the execution. */
  value: string;
  onChange: (taskRunId: string) => void;
}

export function nameTaskRun(id: string): string {
  return `#${id.slice(id.lastIndexOf("-") + 1)}`;
}

function describe({ id, taskId, value }: ConsoleContextFragment): string {
  return `${nameTaskRun(id)} ${taskId}${value === null ? "" : ` · ${value.slice(0, 60)}`}`;
}

export function ContextSelect({ execution, value, onChange }: ContextSelectProps): ReactElement {
  const { id } = execution;
  const paging = usePaging({ id });
  const { data } = useExecutionQuery(ConsoleContextsDocument, { id, after: paging.variables.after }, execution.version);
  const { nodes = [], pageInfo } = data?.execution.taskRuns ?? {};
  const isUnlisted = value !== "" && !nodes.some((run) => run.id === value);
  const chosen = useQuery(
    ChosenContextDocument,
    data && isUnlisted ? { variables: { id, taskRunId: value }, fetchPolicy: "no-cache" } : skipToken,
  ).data?.execution.taskRun;
  const next = pageInfo?.hasNextPage && pageInfo.endCursor;
  return (
    <div className="flex min-w-0 flex-1 basis-64 items-center gap-2">
      <label className="flex min-w-0 items-center gap-2 whitespace-nowrap text-muted">
        As seen by
        <select value={value} onChange={({ target }) => onChange(target.value)} className="control h-8 w-60 text-ink">
          <option value="">the execution</option>
          {isUnlisted && <option value={value}>{chosen?.id === value ? describe(chosen) : nameTaskRun(value)}</option>}
          {nodes.map((run) => (
            <option key={run.id} value={run.id}>
              {describe(run)}
            </option>
          ))}
        </select>
      </label>
      {(next || paging.offset > 0) && (
        <>
          <Button
            size="small"
            icon={ChevronLeft}
            title="List earlier task runs"
            disabled={paging.offset === 0}
            onClick={paging.back}
          />
          <Button
            size="small"
            icon={ChevronRight}
            title="List later task runs"
            disabled={!next}
            onClick={() => next && paging.forward(next)}
          />
        </>
      )}
    </div>
  );
}
