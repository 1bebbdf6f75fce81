import { LoaderCircle } from "lucide-react";
import type { ReactElement } from "react";
import type { SlackLinkCode } from "@/generated/graphql";
import { TimeLeft } from "@/time/time";
import { useNow } from "@/time/use-now";
import { CopyableText } from "@/ui/copyable-text";
import { Notice } from "@/ui/notice";

export function LinkCommand({ code: { command, expiresAt } }: { code: SlackLinkCode }): ReactElement {
  const expired = useNow(1000) > Date.parse(expiresAt);

  if (expired) return <Notice tone="caution">The code has expired. Get a new one.</Notice>;
  return (
    <>
      <p>Send this in any channel in Slack. Keep it to yourself: whoever sends it acts as you.</p>
      <CopyableText label="Command" value={command} />
      <p className="flex items-center gap-1.5 text-[0.8125rem] text-muted">
        <LoaderCircle className="size-3.5 animate-spin" /> Waiting for Slack · <TimeLeft until={expiresAt} />
      </p>
    </>
  );
}
