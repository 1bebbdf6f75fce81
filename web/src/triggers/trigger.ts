import { CalendarClock, GitMerge, Radio, RefreshCw, SquareSlash, Webhook, type LucideIcon } from "lucide-react";
import { TriggerListDocument, type TriggerKind } from "@/generated/graphql";
import type { FlowKey } from "@/navigation/paths";

export interface TriggerKey extends FlowKey {
  triggerId: string;
}

export function keyOf({ namespace, flowId, triggerId }: TriggerKey): TriggerKey {
  return { namespace, flowId, triggerId };
}

export function triggerName({ namespace, flowId, triggerId }: TriggerKey): string {
  return `${namespace}/${flowId}/${triggerId}`;
}

export const KINDS: Record<TriggerKind, { label: string; icon: LucideIcon }> = {
  SCHEDULE: { label: "Schedule", icon: CalendarClock },
  WEBHOOK: { label: "Webhook", icon: Webhook },
  FLOW: { label: "Flow", icon: GitMerge },
  POLLING: { label: "Polling", icon: RefreshCw },
  REALTIME: { label: "Realtime", icon: Radio },
  COMMAND: { label: "Slash command", icon: SquareSlash },
};

export function isKind(text: string): text is TriggerKind {
  return Object.hasOwn(KINDS, text);
}

/** For a mutation, which then ends only once the list shows what it did. */
export const REFRESH = { refetchQueries: [TriggerListDocument], awaitRefetchQueries: true };
