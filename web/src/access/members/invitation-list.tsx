import { useMutation } from "@apollo/client/react";
import type { ReactElement } from "react";
import { InvitationsDocument, RevokeInvitationDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { holds } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { Expiry } from "@/tokens/expiry";
import { StackingTable } from "@/ui/stacking-table";
import { TitledSection } from "@/ui/titled-section";
import { RoleChip } from "../chips";
import { REFRESH } from "../directory";
import { RemoveButton } from "../remove-button";

/** Nothing while there are none. */
export function InvitationList(): ReactElement | null {
  const viewer = useViewer();
  const { data, error, refetch } = useLiveCachedQuery(InvitationsDocument, {});
  const [revoke] = useMutation(RevokeInvitationDocument, REFRESH);

  if (error) return <QueryError error={error} retry={refetch} />;
  if (!data?.invitations.length) return null;
  return (
    <TitledSection title="Invitations" description="These can still be accepted.">
      <StackingTable
        label="Invitations"
        rows={data.invitations}
        columns={{
          Email: ({ email }) => email,
          Role: ({ roleId, namespace }) => <RoleChip roleId={roleId} namespace={namespace} />,
          Delivery: ({ mailed }) => (mailed ? "By mail" : "By hand"),
          Expires: ({ expiresAt }) => <Expiry instant={expiresAt} />,
        }}
        actions={({ id, email, namespace }) =>
          holds(viewer, "access:write", namespace) && (
            <RemoveButton
              verb="Withdraw"
              kind="invitation"
              name={`the invitation of ${email}`}
              consequence="Its link stops working."
              onConfirm={() => revoke({ variables: { id } })}
            />
          )
        }
      />
    </TitledSection>
  );
}
