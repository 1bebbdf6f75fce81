"use client";

import { useMutation } from "@apollo/client/react";
import { Plus } from "lucide-react";
import { useState, type ReactElement } from "react";
import { DeleteSecretDocument, SecretsDocument, type SecretRowFragment } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { EntryActions } from "@/namespace/entry-actions";
import { Entry, EntryList } from "@/namespace/entry-list";
import { useNamespace } from "@/namespace/use-namespace";
import { Ago } from "@/time/time";
import { Button } from "@/ui/button";
import { ConfirmDialog } from "@/ui/confirm-dialog";
import { Loading } from "@/ui/loading";
import { Pager, usePaging } from "@/ui/pager";
import { SecretDialog } from "./secret-dialog";

export function SecretsPage(): ReactElement {
  const { id: namespace, permissions } = useNamespace();
  const paging = usePaging({ namespace });
  const { latest, error, refetch } = useLiveCachedQuery(SecretsDocument, { namespace, ...paging.variables });
  const [remove] = useMutation(DeleteSecretDocument, { refetchQueries: [SecretsDocument] });
  const [setting, setSetting] = useState<{ earlier?: SecretRowFragment }>();
  const [deleting, setDeleting] = useState<string>();
  const mayWrite = permissions.includes("secret:write");
  const page = latest?.secrets;

  if (error) return <QueryError error={error} retry={refetch} />;
  if (!page) return <Loading what="secrets" />;

  function actionsOf(secret: SecretRowFragment): ReactElement {
    const own = secret.namespace === namespace;
    return (
      <EntryActions
        name={secret.key}
        verb={own ? "Replace" : "Override"}
        onChange={() => setSetting({ earlier: secret })}
        onDelete={own ? () => setDeleting(secret.key) : undefined}
      />
    );
  }

  return (
    <>
      <EntryList
        title="Secrets"
        description={
          <>
            A flow uses one as <code className="text-xs text-ink">{"{{ secret('KEY') }}"}</code>. Nobody can read a
            value back.
          </>
        }
        action={
          mayWrite && (
            <Button variant="primary" icon={Plus} onClick={() => setSetting({})}>
              Set a secret
            </Button>
          )
        }
        empty="None is set here or above."
        footer={(page.pageInfo.hasNextPage || paging.offset > 0) && <Pager paging={paging} page={page} />}
      >
        {page.nodes.map((secret) => (
          <Entry
            key={secret.key}
            name={secret.key}
            note={secret.description}
            from={secret.namespace}
            tab="secrets"
            actions={mayWrite && actionsOf(secret)}
          >
            <p className="wrap-anywhere text-muted">
              Changed <Ago instant={secret.updatedAt} /> by {secret.updatedBy}
            </p>
          </Entry>
        ))}
      </EntryList>
      {setting && (
        <SecretDialog namespace={namespace} earlier={setting.earlier} onClose={() => setSetting(undefined)} />
      )}
      {deleting !== undefined && (
        <ConfirmDialog
          title={`Delete ${deleting}?`}
          description="Flows that use it will fail, unless a namespace above has one with the same key. This can’t be undone."
          confirmLabel="Delete secret"
          onConfirm={() => remove({ variables: { namespace, key: deleting } })}
          onClose={() => setDeleting(undefined)}
        />
      )}
    </>
  );
}
