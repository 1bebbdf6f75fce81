import type { ReactElement, ReactNode } from "react";
import { FileLink } from "@/files/file-link";
import type { TaskRunRowFragment } from "@/generated/graphql";
import { StateBadge } from "@/states/state-badge";
import { formatClock, formatDateTime } from "@/time/format";
import { Elapsed } from "@/time/time";
import { entriesOf } from "@/values/json";
import { ValueList } from "@/values/value-list";
import { BatchBar } from "./batch-progress";

const ERROR_TEXT = "font-mono text-code wrap-anywhere whitespace-pre-wrap text-bad";

interface TaskRunDetailsProps {
  taskRun: TaskRunRowFragment;
  actions: ReactNode;
}

export function TaskRunDetails({ taskRun, actions }: TaskRunDetailsProps): ReactElement {
  const { attempts, error, outputs, retryAt, wakeAt } = taskRun;
  return (
    <div className="space-y-3 border-b bg-sunken px-4 pb-4 text-[0.8125rem] sm:pl-8">
      <div className="flex flex-wrap items-center justify-between gap-3 pt-1">
        <code className="text-code wrap-anywhere text-muted">{taskRun.type}</code>
        {actions}
      </div>
      {error && error !== attempts.at(-1)?.error && <p className={ERROR_TEXT}>{error}</p>}
      <BatchBar taskRun={taskRun} />
      {retryAt && <p>The next attempt is due at {formatDateTime(retryAt)}.</p>}
      {wakeAt && <p>It waits until {formatDateTime(wakeAt)}.</p>}
      <div className="grid gap-x-8 gap-y-3 md:grid-cols-2">
        {attempts.length > 0 && (
          <div>
            <h3 className="eyebrow mb-2">Attempts</h3>
            <ol className="space-y-2">
              {attempts.map((attempt) => (
                <li key={attempt.number}>
                  <div className="flex items-center gap-3 text-muted tabular-nums">
                    {attempt.number}
                    <StateBadge state={taskRun.state === "PAUSED" && !attempt.endedAt ? "PAUSED" : attempt.state} />
                    {formatClock(attempt.startedAt)}
                    <Elapsed from={attempt.startedAt} to={attempt.endedAt} />
                  </div>
                  {attempt.error && <p className={`mt-1 pl-5 ${ERROR_TEXT}`}>{attempt.error}</p>}
                  {attempt.logFile && (
                    <p className="mt-1 pl-5">
                      <FileLink uri={attempt.logFile} />
                    </p>
                  )}
                </li>
              ))}
            </ol>
          </div>
        )}
        <div>
          <h3 className="eyebrow mb-2">Outputs</h3>
          {entriesOf(outputs).length > 0 ? <ValueList values={outputs} /> : <p className="text-muted">None</p>}
        </div>
      </div>
    </div>
  );
}
