"use client";

import type { ReactElement } from "react";
import { SlackConnectionDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveQuery } from "@/live/use-live-query";
import { Loading } from "@/ui/loading";
import { NotAllowed } from "@/ui/not-allowed";
import { PageHeader } from "@/ui/page-header";
import { ConnectSteps } from "./connect-steps";
import { ConnectionSection } from "./connection-section";
import { FlowCommands } from "./flow-commands";
import { LinkedMembers } from "./linked-members";

export function SlackPage(): ReactElement {
  return (
    <div className="flex max-w-4xl flex-col gap-7">
      <PageHeader title="Slack" description="Answer approvals and start flows from your workspace." />
      <Connection />
    </div>
  );
}

function Connection(): ReactElement {
  const { latest, error, refetch } = useLiveQuery(SlackConnectionDocument, {}, ["EDITS"]);
  const slack = latest?.slack;
  if (!slack) return error ? <QueryError error={error} retry={refetch} /> : <Loading what="the connection" />;
  const { connected, teamName, matchEmails, settings } = slack;
  if (!settings)
    return (
      <NotAllowed advice="You link your own Slack account on your account page.">
        Connecting Slack takes the permission slack:write.
      </NotAllowed>
    );
  if (!connected) return <ConnectSteps settings={settings} />;
  return (
    <>
      <ConnectionSection teamName={teamName ?? "Slack"} settings={settings} />
      <FlowCommands settings={settings} />
      <LinkedMembers matchEmails={matchEmails} links={settings.links} />
    </>
  );
}
