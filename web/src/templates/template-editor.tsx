import { useMutation } from "@apollo/client/react";
import { Save } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { useState, type ReactElement } from "react";
import { Authorship } from "@/editor/authorship";
import { DraftStatus } from "@/editor/draft-status";
import { SaveFailureNotice } from "@/editor/save-failure-notice";
import { SourcePanel } from "@/editor/source-panel";
import { useDraft } from "@/editor/use-draft";
import { describeRefusal, namesAnother, standing, type SaveFailure } from "@/editor/use-save";
import { useSaveShortcut } from "@/editor/use-save-shortcut";
import { SaveTemplateDocument, TakeOverTemplateDocument, type TemplateDetailsFragment } from "@/generated/graphql";
import { errorCode } from "@/graphql/errors";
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
  const [send, { loading: busy }] = useMutation(SaveTemplateDocument);
  const [takeOver] = useMutation(TakeOverTemplateDocument, {
    variables: { namespace, templateId, revision: draft.revision },
  });
  const [failure, setFailure] = useState<SaveFailure>();
  const canSave = (draft.dirty || !template) && !busy;
  useSaveShortcut(() => canSave && void saveOn(draft.revision));

  async function saveOn(revision: number | undefined): Promise<void> {
    const { source } = draft;
    let creating = !template;
    setFailure(undefined);
    try {
      creating ||= await namesAnother(source, namespace, templateId);
      const { data } = await send({ variables: { source, baseRevision: creating ? 0 : revision } });
      if (!data) throw new Error("The server gave no answer.");
      const saved = data.saveTemplate;
      if (creating) {
        draft.forget();
        return router.push(templatePath(saved.namespace, saved.templateId));
      }
      await reload?.().catch(() => undefined);
      draft.markSaved(saved);
    } catch (error) {
      const outdated = errorCode(error) === "CONFLICT" && !creating;
      setFailure(outdated ? { kind: "outdated" } : { kind: "refused", message: describeRefusal(error), source });
    }
  }

  function takeTheirs(): void {
    draft.discard();
    setFailure(undefined);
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
        <Button
          size="small"
          variant="primary"
          icon={Save}
          disabled={!canSave}
          busy={busy}
          onClick={() => void saveOn(draft.revision)}
        >
          Save
        </Button>
      </div>
    </>
  );
  return (
    <>
      <SaveFailureNotice
        failure={standing(failure, draft)}
        consequence="Saving yours on top replaces it."
        onDiscard={takeTheirs}
        onOverwrite={() => void saveOn(undefined)}
      />
      <SourcePanel kind="template" source={draft.source} onChange={draft.edit} toolbar={toolbar} />
    </>
  );
}
