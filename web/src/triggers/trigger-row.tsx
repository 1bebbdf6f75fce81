import Link from "next/link";
import type { ReactElement } from "react";
import { BackfillList } from "@/backfills/backfill-list";
import { SelectBox } from "@/bulk/select-box";
import type { Selection } from "@/bulk/use-selection";
import type { ListedTriggerFragment } from "@/generated/graphql";
import { executionPath, flowPath } from "@/navigation/paths";
import { StateBadge } from "@/states/state-badge";
import { Ago } from "@/time/time";
import { Detail } from "./detail";
import { ScheduleDetails } from "./kinds/schedule-details";
import { UpstreamDetails } from "./kinds/upstream-details";
import { WatchDetails } from "./kinds/watch-details";
import { WebhookDetails } from "./kinds/webhook-details";
import { KINDS, triggerName } from "./trigger";
import { TriggerActions } from "./trigger-actions";
import { TriggerNotices } from "./trigger-notices";

export function TriggerRow({
  trigger,
  selection,
}: {
  trigger: ListedTriggerFragment;
  selection: Selection;
}): ReactElement {
  const { namespace, flowId, triggerId, kind, description, schedule, webhook, watch, upstream, command } = trigger;
  const { label, icon: Icon } = KINDS[kind];
  const isSelectable = selection.shown.length > 1 && selection.shown.includes(triggerName(trigger));
  const tint = trigger.status === "ON" ? "bg-accent/10 text-accent" : "bg-ink/6 text-muted";
  return (
    <li aria-label={`${triggerId} of ${flowId}`} className="flex flex-col gap-3 p-4 wrap-anywhere">
      <div className="flex flex-wrap items-center gap-3">
        {isSelectable && <SelectBox selection={selection} id={triggerName(trigger)} name={triggerId} />}
        <span className={`grid size-9 shrink-0 place-items-center rounded-full ${tint}`}>
          <Icon className="size-4" />
        </span>
        <div className="min-w-0 flex-1 basis-32">
          <h2 className="font-semibold">{triggerId}</h2>
          <p className="text-xs text-muted">
            <span title={trigger.type}>{label}</span> ·{" "}
            <Link href={flowPath(trigger)} prefetch={false} className="link">
              {namespace}.{flowId}
            </Link>
          </p>
        </div>
        <TriggerActions trigger={trigger} />
      </div>
      <div className={`flex flex-col gap-3 ${isSelectable ? "md:pl-19" : "md:pl-12"}`}>
        {description && <p className="max-w-3xl text-muted">{description}</p>}
        <dl className="grid grid-cols-1 gap-x-8 gap-y-3 text-[0.8125rem] md:grid-cols-[minmax(0,1fr)_minmax(0,1fr)_12rem]">
          {schedule && <ScheduleDetails schedule={schedule} isOn={trigger.status === "ON"} />}
          {webhook && <WebhookDetails webhook={webhook} />}
          {watch && <WatchDetails watch={watch} type={trigger.type} isOn={trigger.status === "ON"} />}
          {upstream && <UpstreamDetails upstream={upstream} />}
          {kind === "COMMAND" && command && (
            <Detail name="Command">
              <code className="text-code">{command}</code> <span className="text-muted">in Slack</span>
            </Detail>
          )}
          <Detail name="Last outcome" className="md:col-start-3">
            <LastOutcome trigger={trigger} />
          </Detail>
        </dl>
        <TriggerNotices trigger={trigger} />
        {schedule && <BackfillList schedule={schedule} />}
      </div>
    </li>
  );
}

function LastOutcome({ trigger: { lastExecution, lastFiredAt } }: { trigger: ListedTriggerFragment }): ReactElement {
  return (
    <div className="flex flex-wrap items-center gap-x-2 gap-y-1 text-muted">
      {lastExecution ? (
        <Link href={executionPath(lastExecution.id)} prefetch={false} className="rounded-full hover:opacity-80">
          <StateBadge state={lastExecution.state} />
        </Link>
      ) : (
        <span>{lastFiredAt ? "Fired" : "Has not fired yet"}</span>
      )}
      {lastFiredAt && <Ago instant={lastFiredAt} />}
    </div>
  );
}
