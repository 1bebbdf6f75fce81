import { useMutation } from "@apollo/client/react";
import { Link2 } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { RemoveButton } from "@/access/remove-button";
import { CreateSlackLinkCodeDocument, OwnSlackLinkDocument, UnlinkSlackUserDocument } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { QueryError } from "@/graphql/query-error";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { SLACK_PATH } from "@/navigation/paths";
import { holds } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { Ago } from "@/time/time";
import { Button } from "@/ui/button";
import { FormPlaceholder } from "@/ui/loading";
import { Notice } from "@/ui/notice";
import { TitledSection } from "@/ui/titled-section";
import { LinkCommand } from "./link-command";
import { useSlackChange } from "./use-slack-change";

const ROW = "flex flex-wrap items-center justify-between gap-3";

export function OwnSlackLink(): ReactElement {
  return (
    <TitledSection title="Slack" description="Answer approvals and start flows from Slack, with your own permissions.">
      <LinkState />
    </TitledSection>
  );
}

function LinkState(): ReactElement {
  const viewer = useViewer();
  const change = useSlackChange(OwnSlackLinkDocument);
  const { latest, error, refetch } = useLiveCachedQuery(OwnSlackLinkDocument, {});
  const slack = latest?.slack;
  if (!slack) return error ? <QueryError error={error} retry={refetch} /> : <FormPlaceholder />;
  const { connected, teamName, matchEmails, ownLink } = slack;

  if (!connected) {
    return (
      <p className="panel p-4 wrap-anywhere text-muted">
        {viewer.tenant.name} is not connected to Slack.{" "}
        {holds(viewer, "slack:write") ? (
          <Link href={SLACK_PATH} className="link">
            Connect it
          </Link>
        ) : (
          "An admin can connect it."
        )}
      </p>
    );
  }
  if (!ownLink) return <Unlinked teamName={teamName} matchEmails={matchEmails} />;
  return (
    <div className={`panel p-4 ${ROW}`}>
      <p role="status" className="wrap-anywhere">
        Linked to <strong className="font-semibold">{ownLink.slackName}</strong> in {teamName}{" "}
        <span className="text-muted">
          · <Ago instant={ownLink.linkedAt} />
        </span>
      </p>
      <RemoveButton
        verb="Unlink"
        kind="account"
        name={ownLink.slackName}
        consequence={matchEmails ? "It still acts as you if it has the same email." : "It no longer acts as you."}
        onConfirm={() => change(UnlinkSlackUserDocument, {})}
      />
    </div>
  );
}

function Unlinked(props: { teamName: string | null; matchEmails: boolean }): ReactElement {
  const { teamName, matchEmails } = props;
  const [create, { data, error, loading }] = useMutation(CreateSlackLinkCodeDocument, { fetchPolicy: "no-cache" });
  const code = data?.createSlackLinkCode;
  return (
    <div className="panel flex flex-col gap-3 p-4">
      <div className={ROW}>
        <p className="flex-1 basis-64 wrap-anywhere text-muted">
          You have linked no account in {teamName}.{matchEmails && " One with your email acts as you without a link."}
        </p>
        <Button icon={Link2} busy={loading} onClick={() => void create().catch(() => undefined)}>
          {code ? "Get a new code" : "Link my Slack account"}
        </Button>
      </div>
      {error && <Notice tone="bad">{describeError(error)}</Notice>}
      {code && <LinkCommand key={code.command} code={code} />}
    </div>
  );
}
