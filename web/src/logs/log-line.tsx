import { UnfoldVertical } from "lucide-react";
import { memo, type MouseEvent, type ReactElement } from "react";
import type { LogRowFragment } from "@/generated/graphql";
import { logLinePath } from "@/navigation/paths";
import { formatClock, formatDateTime } from "@/time/format";
import { LEVEL_LOOKS, LogMessage } from "./log-message";

const ROOM = { lines: 40, characters: 3000 };

export interface LineContext {
  executionId: string;
  search: string;
  /** Whether the lines around it may be hidden. */
  filtered: boolean;
  /** Of the highest line number. */
  digits: number;
  onChoose: (line: number) => void;
}

interface LogLineProps extends LineContext {
  line: LogRowFragment;
  marked: boolean;
}

export const LogLine = memo(function LogLine(props: LogLineProps): ReactElement {
  const { line, marked, executionId, search, filtered, digits, onChoose } = props;
  const look = LEVEL_LOOKS[line.level];
  const retry = line.attempt !== null && line.attempt > 1 ? `#${line.attempt}` : "";
  const task = retry ? `${line.taskId} ${retry}` : line.taskId;
  const purpose = filtered ? `Show line ${line.number} in context` : `Link to line ${line.number}`;

  function choose(event: MouseEvent): void {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    onChoose(line.number);
  }

  return (
    <div
      aria-current={marked ? "location" : undefined}
      className={`flex items-start gap-x-3 border-l-3 py-0.5 pr-4 pl-2 max-sm:flex-wrap max-sm:gap-x-2 max-sm:py-1 ${marked ? "border-accent bg-accent/10" : `border-transparent hover:bg-ink/5 ${look.row}`}`}
    >
      <a
        href={logLinePath(executionId, line.number)}
        onClick={choose}
        aria-label={purpose}
        title={purpose}
        className={`-my-0.5 flex shrink-0 items-center gap-1 py-0.5 -outline-offset-2 select-none hover:underline ${filtered ? "text-accent" : "text-muted"}`}
      >
        {filtered && <UnfoldVertical className="size-3.5" />}
        <span className="sm:text-right" style={{ minWidth: `${Math.max(digits, 4)}ch` }}>
          {line.number}
        </span>
      </a>
      <time dateTime={line.at} title={formatDateTime(line.at)} className="shrink-0 text-muted">
        {formatClock(line.at)}
      </time>
      <span className={`w-[5ch] shrink-0 font-medium ${look.level}`}>{line.level}</span>
      <span
        title={task ?? undefined}
        className="flex shrink-0 gap-[1ch] text-muted max-sm:w-0 max-sm:flex-1 sm:w-[14ch]"
      >
        <span className="truncate">{line.taskId}</span> {retry}
      </span>
      <LogMessage message={line.message} search={search} room={ROOM} />
    </div>
  );
});
