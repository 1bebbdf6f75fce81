import { useApolloClient } from "@apollo/client/react";
import { Save } from "lucide-react";
import type { ReactElement } from "react";
import { Authorship } from "@/editor/authorship";
import { DraftStatus } from "@/editor/draft-status";
import { SaveFailureNotice } from "@/editor/save-failure-notice";
import { SourcePanel } from "@/editor/source-panel";
import { useDraft } from "@/editor/use-draft";
import { useSaveShortcut } from "@/editor/use-save-shortcut";
import { useSaving } from "@/editor/use-saving";
import { NamespaceDocument, UpdateNamespaceDocument, type SettingsFragment } from "@/generated/graphql";
import { namespacePath } from "@/navigation/paths";
import { Button } from "@/ui/button";
import { DeleteNamespace } from "./delete-namespace";

const STARTER = `# description: What this namespace is for
# variables:
#   region: eu-west-1
# pluginDefaults:
#   - type: core.log.Log
#     values:
#       level: DEBUG
# allowedNamespaces:
#   - company.team
`;

export function SettingsEditor({ id, settings }: { id: string; settings: SettingsFragment }): ReactElement {
  const client = useApolloClient();
  const draft = useDraft(namespacePath(id), { source: settings.source || STARTER, revision: settings.revision });
  const { busy, failure, save, overwrite, dismiss } = useSaving(draft, { send: update });
  useSaveShortcut(() => draft.dirty && !busy && void save());

  async function update(source: string, baseRevision: number | undefined): Promise<number> {
    const { data } = await client.mutate({
      mutation: UpdateNamespaceDocument,
      variables: { id, source, baseRevision },
    });
    return data?.updateNamespace.settings?.revision ?? settings.revision;
  }

  function takeTheirs(): void {
    draft.discard();
    dismiss();
    void client.refetchQueries({ include: [NamespaceDocument] });
  }

  const toolbar = (
    <>
      <DraftStatus draft={draft} />
      {!draft.dirty && settings.savedBy && (
        <Authorship
          what={`the settings of ${id}`}
          author={settings.savedBy}
          onTakeOver={() => update(settings.source, settings.revision)}
        />
      )}
      <span className="ml-auto flex gap-2">
        <DeleteNamespace id={id} onDeleted={draft.forget} />
        <Button
          size="small"
          variant="primary"
          icon={Save}
          disabled={!draft.dirty}
          busy={busy}
          onClick={() => void save()}
        >
          Save
        </Button>
      </span>
    </>
  );
  return (
    <>
      <SaveFailureNotice
        failure={failure}
        consequence="Saving yours on top replaces it."
        onDiscard={takeTheirs}
        onOverwrite={() => void overwrite()}
      />
      <SourcePanel kind="settings" source={draft.source} onChange={draft.edit} toolbar={toolbar} />
      <p className="text-[0.8125rem] text-muted">
        YAML with any of <code className="text-xs text-ink">description</code>,{" "}
        <code className="text-xs text-ink">variables</code>, <code className="text-xs text-ink">pluginDefaults</code>{" "}
        and <code className="text-xs text-ink">allowedNamespaces</code>. Executions that have started keep the settings
        that they started with.
      </p>
    </>
  );
}
