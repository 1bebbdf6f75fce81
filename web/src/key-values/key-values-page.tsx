"use client";

import { useMutation } from "@apollo/client/react";
import { Plus } from "lucide-react";
import { useState, type ReactElement } from "react";
import { DeleteKeyValueDocument, KeyValuesDocument, type KeyValueRowFragment } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { EntryActions } from "@/namespace/entry-actions";
import { Entry, EntryList } from "@/namespace/entry-list";
import { useNamespace } from "@/namespace/use-namespace";
import { formatDateTime } from "@/time/format";
import { Button } from "@/ui/button";
import { ConfirmDialog } from "@/ui/confirm-dialog";
import { Loading } from "@/ui/loading";
import { Pager, usePaging } from "@/ui/pager";
import { ValueText } from "@/values/value-list";
import { KeyValueDialog } from "./key-value-dialog";
import { VALUE_TYPES } from "./value-types";

export function KeyValuesPage(): ReactElement {
  const { id: namespace, permissions } = useNamespace();
  const paging = usePaging({ namespace });
  const { latest, error, refetch } = useLiveCachedQuery(KeyValuesDocument, { namespace, ...paging.variables });
  const [remove] = useMutation(DeleteKeyValueDocument, { refetchQueries: [KeyValuesDocument] });
  const [setting, setSetting] = useState<{ earlier?: KeyValueRowFragment }>();
  const [deleting, setDeleting] = useState<string>();
  const mayWrite = permissions.includes("kv:write");
  const page = latest?.keyValues;

  if (error) return <QueryError error={error} retry={refetch} />;
  if (!page) return <Loading what="keys" />;

  function actionsOf(entry: KeyValueRowFragment): ReactElement {
    const own = entry.namespace === namespace;
    return (
      <EntryActions
        name={entry.key}
        verb={own ? "Edit" : "Override"}
        onChange={() => setSetting({ earlier: entry })}
        onDelete={own ? () => setDeleting(entry.key) : undefined}
      />
    );
  }

  return (
    <>
      <EntryList
        title="KV store"
        description={
          <>
            Values that outlive an execution. A flow reads one as{" "}
            <code className="text-xs text-ink">{"{{ kv('KEY') }}"}</code>.
          </>
        }
        action={
          mayWrite && (
            <Button variant="primary" icon={Plus} onClick={() => setSetting({})}>
              Set a key
            </Button>
          )
        }
        empty="No key is set here or above."
        footer={(page.pageInfo.hasNextPage || paging.offset > 0) && <Pager paging={paging} page={page} />}
      >
        {page.nodes.map((entry) => (
          <Entry
            key={entry.key}
            name={entry.key}
            note={entry.description}
            from={entry.namespace}
            tab="keys"
            actions={mayWrite && actionsOf(entry)}
          >
            <ValueText value={entry.value} />
            <p className="text-xs text-muted">
              {VALUE_TYPES[entry.type].label}
              {entry.expiresAt && ` · expires ${formatDateTime(entry.expiresAt)}`}
            </p>
          </Entry>
        ))}
      </EntryList>
      {setting && (
        <KeyValueDialog namespace={namespace} earlier={setting.earlier} onClose={() => setSetting(undefined)} />
      )}
      {deleting !== undefined && (
        <ConfirmDialog
          title={`Delete ${deleting}?`}
          description="Flows no longer find it, unless a namespace above has the same key. This can’t be undone."
          confirmLabel="Delete key"
          onConfirm={() => remove({ variables: { namespace, key: deleting } })}
          onClose={() => setDeleting(undefined)}
        />
      )}
    </>
  );
}
