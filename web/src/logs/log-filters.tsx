import { useState, type ReactElement } from "react";
import type { LogFilter } from "@/generated/graphql";
import { SearchBox } from "@/ui/search-box";
import { LevelSelect } from "./level-select";
import type { LogParameters } from "./log-filter";
import type { LogView } from "./log-window";

// No task id has a space in it.
const ONE_TASK_RUN = "one task run";

interface LogFiltersProps {
  filter: LogFilter;
  view: LogView;
  onChange: (changes: Partial<LogParameters>) => void;
}

export function LogFilters({ filter, view, onChange }: LogFiltersProps): ReactElement {
  // A choice stays on offer once it has been seen, even while the filter hides its lines.
  const [seen, setSeen] = useState({ taskIds: new Set<string>(), attempts: 1 });
  const named = [...view.taskIds, ...view.lines.map(({ taskId }) => taskId)].filter((taskId) => taskId !== null);
  const taskIds = new Set([...seen.taskIds, ...named]);
  const attempts = Math.max(seen.attempts, ...view.lines.map(({ attempt }) => attempt ?? 1));
  if (taskIds.size > seen.taskIds.size || attempts > seen.attempts) setSeen({ taskIds, attempts });
  const attemptOptions = new Set([...Array.from({ length: attempts }, (_, index) => index + 1), filter.attempt ?? 1]);

  return (
    <>
      <SearchBox
        label="Search the log"
        value={filter.search ?? ""}
        onChange={(search) => onChange({ search })}
        className="flex-[1_1_7rem] sm:max-w-52 max-sm:basis-full [&_input]:h-8"
      />
      <LevelSelect value={filter.level} onChange={(level) => onChange({ level })} className="h-8" />
      <select
        aria-label="Task"
        value={filter.taskRunId ? ONE_TASK_RUN : (filter.taskId ?? "")}
        onChange={(event) => onChange({ task: event.target.value, taskRun: "" })}
        className="control h-8 max-sm:flex-1 sm:max-w-44"
      >
        <option value="">All tasks</option>
        {filter.taskRunId && (
          <option value={ONE_TASK_RUN}>{filter.taskId ?? view.lines[0]?.taskId} (one task run)</option>
        )}
        {[...new Set([...taskIds, filter.taskId ?? ""])].sort().map((id) => id && <option key={id}>{id}</option>)}
      </select>
      {(attempts > 1 || filter.attempt) && (
        <select
          aria-label="Attempt"
          value={filter.attempt ?? ""}
          onChange={(event) => onChange({ attempt: event.target.value })}
          className="control h-8 max-sm:flex-1"
        >
          <option value="">All attempts</option>
          {[...attemptOptions].map((attempt) => (
            <option key={attempt} value={attempt}>
              Attempt {attempt}
            </option>
          ))}
        </select>
      )}
    </>
  );
}
