import { ScrollText } from "lucide-react";
import type { ReactElement } from "react";
import type { LiveExecutionFragment, TaskRunRowFragment } from "@/generated/graphql";
import { Button } from "@/ui/button";
import { Notice } from "@/ui/notice";

interface FailureCauseProps {
  execution: LiveExecutionFragment;
  taskRuns: TaskRunRowFragment[];
  onShowLogs: (of: { taskId: string; taskRunId: string }) => void;
}

/**
 * The task run whose error the execution reports. A parent fails because its child did, so only the innermost
 * failures count; and one with another error may have been tolerated, so it is never blamed.
 */
function findCulprit(error: string, taskRuns: TaskRunRowFragment[]): TaskRunRowFragment | undefined {
  const failed = taskRuns.filter(({ state }) => state === "FAILED");
  const parents = new Set(failed.map(({ parentId }) => parentId));
  const suspects = failed.filter(
    (taskRun) => !parents.has(taskRun.id) && taskRun.error && error.includes(taskRun.error),
  );
  return suspects.find(({ taskId }) => error.includes(`"${taskId}"`)) ?? suspects[0];
}

export function FailureCause({ execution, taskRuns, onShowLogs }: FailureCauseProps): ReactElement | null {
  if (!execution.error) return null;
  const culprit = findCulprit(execution.error, taskRuns);
  const action = culprit && (
    <Button size="small" icon={ScrollText} onClick={() => onShowLogs({ taskId: culprit.taskId, taskRunId: culprit.id })}>
      Show its logs
    </Button>
  );
  return (
    <Notice tone="bad" actions={action}>
      <h2 className="font-semibold">
        {culprit ? `Task ${culprit.taskId} failed` : "What went wrong"}
        {culprit?.value && ` for ${culprit.value}`}
        {culprit && culprit.attemptCount > 1 && ` after ${culprit.attemptCount} attempts`}
      </h2>
      <p className="mt-1 max-h-40 overflow-y-auto font-mono text-code whitespace-pre-wrap">
        {culprit?.error ?? execution.error}
      </p>
    </Notice>
  );
}
