import { useMutation } from "@apollo/client/react";
import { KeyRound } from "lucide-react";
import type { ReactElement } from "react";
import { ApiTokensDocument, RevokeApiTokenDocument, type ApiToken } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { Ago } from "@/time/time";
import { ConfirmDialog } from "@/ui/confirm-dialog";
import { DialogButton } from "@/ui/dialog-button";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { StackingTable } from "@/ui/stacking-table";
import { Expiry } from "./expiry";

interface TokenListProps {
  /** By default, the viewer's own are listed. */
  memberId?: string;
  readOnly?: boolean;
}

export function TokenList({ memberId, readOnly }: TokenListProps): ReactElement {
  const { data, error, refetch } = useLiveCachedQuery(ApiTokensDocument, { memberId });

  if (error) return <QueryError error={error} retry={refetch} />;
  if (!data) return <Loading what="API tokens" />;
  if (data.apiTokens.length === 0) {
    return (
      <EmptyState icon={KeyRound} title="No API tokens">
        With one for each script, you can revoke one without stopping the others.
      </EmptyState>
    );
  }
  return (
    <StackingTable
      label="API tokens"
      rows={data.apiTokens}
      columns={{
        Name: ({ name }) => name,
        Created: ({ createdAt }) => <Ago instant={createdAt} />,
        "Last used": ({ lastUsedAt }) => (lastUsedAt ? <Ago instant={lastUsedAt} /> : "Not yet"),
        Expires: ({ expiresAt }) => <Expiry instant={expiresAt} />,
      }}
      actions={readOnly ? undefined : (token) => <RevokeButton token={token} />}
    />
  );
}

function RevokeButton({ token: { id, name } }: { token: ApiToken }): ReactElement {
  const [revoke] = useMutation(RevokeApiTokenDocument, { variables: { id }, refetchQueries: [ApiTokensDocument] });
  return (
    <DialogButton
      size="small"
      aria-label={`Revoke ${name}`}
      dialog={(close) => (
        <ConfirmDialog
          title={`Revoke ${name}?`}
          description="Whatever uses this token is refused from now on. This can’t be undone."
          confirmLabel="Revoke token"
          onConfirm={revoke}
          onClose={close}
        />
      )}
    >
      Revoke
    </DialogButton>
  );
}
