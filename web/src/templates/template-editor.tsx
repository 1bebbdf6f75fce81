import { useMutation } from "@apollo/client/react";
import { Save } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import type { ReactElement } from "react";
import { Authorship } from "@/editor/authorship";
import { DraftStatus } from "@/editor/draft-status";
import { SaveFailureNotice } from "@/editor/save-failure-notice";
import { SourcePanel } from "@/editor/source-panel";
import { useDraft } from "@/editor/use-draft";
import { useSaveShortcut } from "@/editor/use-save-shortcut";
import { namesAnother, useSaving } from "@/editor/use-saving";
import { SaveTemplateDocument, TakeOverTemplateDocument, type TemplateDetailsFragment } from "@/generated/graphql";
import { namespacePath, templatePath } from "@/navigation/paths";
import { Button } from "@/ui/button";
import { DeleteTemplate } from "./delete-template";

const starterIn = (namespace: string): string => `id: my_template
namespace: ${namespace}

tasks:
  - id: greet
    type: core.log.Log
    message: "Hello from {{ flow.id }}"
`;

export function TemplateName({ namespace, name }: { namespace: string; name: string }): ReactElement {
  return (
    <p className="px-1 wrap-anywhere">
      <Link href={namespacePath(namespace, "templates")} className="link">
        All templates
      </Link>
      <span className="mx-2 text-muted">/</span>
      <b className="font-semibold">{name}</b>
    </p>
  );
}

interface TemplateEditorProps {
  namespace: string;
  /** Absent for a new one. */
  template?: TemplateDetailsFragment;
  reload?: () => Promise<unknown>;
}

export function TemplateEditor({ namespace, template, reload }: TemplateEditorProps): ReactElement {
  const router = useRouter();
  const templateId = template?.templateId ?? "";
  const draft = useDraft(
    templatePath(namespace, templateId),
    template ?? { source: starterIn(namespace), revision: 0 },
  );
  const [mutate] = useMutation(SaveTemplateDocument);
  const [takeOver] = useMutation(TakeOverTemplateDocument, {
    variables: { namespace, templateId, revision: draft.revision },
  });
  const { busy, failure, save, overwrite, dismiss } = useSaving(draft, {
    isNew: (source) => !template || namesAnother(source, namespace, templateId),
    async send(source, baseRevision, isNew) {
      const saved = (await mutate({ variables: { source, baseRevision } })).data?.saveTemplate;
      if (!saved) throw new Error("The server gave no answer.");
      if (isNew) return void router.push(templatePath(saved.namespace, saved.templateId));
      await reload?.().catch(() => undefined);
      return saved.revision;
    },
  });
  const canSave = (draft.dirty || !template) && !busy;
  useSaveShortcut(() => canSave && void save());

  function takeTheirs(): void {
    draft.discard();
    dismiss();
  }

  const toolbar = (
    <>
      <TemplateName namespace={namespace} name={templateId || "New template"} />
      {!draft.dirty && template?.savedBy && (
        <Authorship what={templateId} author={template.savedBy} onTakeOver={takeOver} />
      )}
      <div className="flex items-center gap-3">
        <DraftStatus draft={draft} />
        {template && <DeleteTemplate namespace={namespace} templateId={templateId} onDeleted={draft.forget} />}
        <Button size="small" variant="primary" icon={Save} disabled={!canSave} busy={busy} onClick={() => void save()}>
          Save
        </Button>
      </div>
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
      <SourcePanel kind="template" source={draft.source} onChange={draft.edit} toolbar={toolbar} />
    </>
  );
}
