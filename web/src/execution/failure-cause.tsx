import { ScrollText } from "lucide-react";
import Link from "next/link";
import type { MouseEvent, ReactElement } from "react";
import type { FailureCauseFragment } from "@/generated/graphql";
import { executionPath } from "@/navigation/paths";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { ButtonLink } from "@/ui/button";
import { Notice } from "@/ui/notice";
import type { ExecutionViewProps } from "./execution-views";

function headline({ taskRun }: FailureCauseFragment): string {
  if (!taskRun) return "What went wrong";
  const { taskId, path, attemptCount } = taskRun;
  const values = path.length > 0 ? ` for ${path.join(" › ")}` : "";
  return `Task ${taskId} failed${values}${attemptCount > 1 ? ` after ${attemptCount} attempts` : ""}`;
}

export function FailureCause({ execution, onShowLogs }: Omit<ExecutionViewProps, "onAction">): ReactElement | null {
  const [, change] = useUrlFilter();
  const cause = execution.failureCause;
  if (!cause) return null;
  const { taskRun, execution: origin, lastLines } = cause;
  const isHere = origin.id === execution.id;

  /** A real link, which on this very page changes only the log's filter. */
  function linkTo(line: number | null): { href: string; prefetch: false; onClick: (event: MouseEvent) => void } {
    const place = { task: taskRun?.taskId ?? "", taskRun: taskRun?.id ?? "", line: String(line ?? "") };
    return {
      href: `${executionPath(origin.id)}?${new URLSearchParams(place).toString()}`,
      prefetch: false,
      onClick(event) {
        if (!isHere || event.ctrlKey || event.metaKey || event.shiftKey) return;
        event.preventDefault();
        onShowLogs({ taskId: place.task, taskRunId: place.taskRun });
        change(place);
      },
    };
  }

  return (
    <Notice tone="bad">
      <div className="flex flex-wrap items-start justify-between gap-x-4 gap-y-2">
        <div className="min-w-0 flex-1 basis-64">
          <h2 className="font-semibold">
            {headline(cause)}
            {!isHere && (
              <>
                {" in the subflow "}
                <Link href={executionPath(origin.id)} prefetch={false} className="link">
                  {origin.flowId}
                </Link>
              </>
            )}
          </h2>
          <p className="mt-1 line-clamp-6 font-mono text-code whitespace-pre-wrap">{cause.error}</p>
        </div>
        {taskRun && (
          <ButtonLink size="small" icon={ScrollText} {...linkTo(cause.line)}>
            Go to the line
          </ButtonLink>
        )}
      </div>
      {lastLines.some(({ message }) => message !== cause.error) && (
        <ol aria-label="Its last lines" className="mt-3 rounded-control border bg-surface py-1 font-mono text-code">
          {lastLines.map(({ number, level, message }) => (
            <li key={number}>
              <Link {...linkTo(number)} className="flex gap-3 px-3 leading-6 -outline-offset-2 hover:bg-sunken">
                <span className={`w-10 shrink-0 ${level === "ERROR" ? "text-bad" : "text-muted"}`}>{level}</span>
                <span className="line-clamp-3 wrap-anywhere">{message}</span>
              </Link>
            </li>
          ))}
        </ol>
      )}
    </Notice>
  );
}
