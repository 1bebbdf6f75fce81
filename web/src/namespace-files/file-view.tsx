import { Lock, Save, SearchX } from "lucide-react";
import { useState, type ReactElement } from "react";
import { DraftStatus } from "@/editor/draft-status";
import { SaveFailureNotice } from "@/editor/save-failure-notice";
import { useDraft } from "@/editor/use-draft";
import { useSaveShortcut } from "@/editor/use-save-shortcut";
import { NamespaceFileDocument, type OpenFileFragment } from "@/generated/graphql";
import { errorCode } from "@/graphql/errors";
import { QueryError } from "@/graphql/query-error";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { useNamespace } from "@/namespace/use-namespace";
import { namespaceFilePath, namespacePath } from "@/navigation/paths";
import { formatDateTime } from "@/time/format";
import { Button, ButtonLink } from "@/ui/button";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { FileChanges } from "./file-changes";
import { FileContent } from "./file-content";
import { FileHeading } from "./file-heading";
import { OldVersion } from "./old-version";
import { useFileSave, type FileKey } from "./use-file-save";

interface Moving {
  /** The file has another path, or without one has been deleted. */
  onMoved: (to?: string) => void;
}

export function FileView({ namespace, path, onMoved }: FileKey & Moving): ReactElement {
  const { data, error, refetch } = useLiveCachedQuery(NamespaceFileDocument, { namespace, path });
  if (errorCode(error) === "NOT_FOUND") {
    return (
      <EmptyState
        icon={SearchX}
        title="No such file"
        action={<ButtonLink href={namespacePath(namespace, "files")}>All files</ButtonLink>}
      >
        There is no {path} in {namespace}. It may have been renamed or deleted.
      </EmptyState>
    );
  }
  if (error) return <QueryError error={error} retry={refetch} />;
  if (!data) return <Loading what="the file" />;
  return <OpenFile file={data.namespaceFile} onMoved={onMoved} reload={() => refetch().catch(() => undefined)} />;
}

interface OpenFileProps extends Moving {
  file: OpenFileFragment;
  reload: () => Promise<unknown>;
}

function OpenFile({ file, onMoved, reload }: OpenFileProps): ReactElement {
  const { namespace, path, text, version } = file;
  const mayWrite = useNamespace().permissions.includes("flow:write");
  const draft = useDraft(namespaceFilePath(namespace, path), { source: text ?? "", revision: version });
  const saving = useFileSave(draft, file);
  const [old, setOld] = useState<number>();
  // Edits stay in sight even if somebody has since uploaded what is not text.
  const editable = mayWrite && (text !== null || draft.dirty);
  useSaveShortcut(() => editable && old === undefined && void saving.save());

  function takeTheirs(): void {
    draft.discard();
    saving.dismiss();
    void reload();
  }

  function leave(to?: string): void {
    draft.discard();
    onMoved(to);
  }

  const history = (
    <select
      aria-label="Version"
      value={old ?? version}
      onChange={({ target }) => setOld(Number(target.value) === version ? undefined : Number(target.value))}
      className="control h-8 max-w-full"
    >
      {file.versions.map(({ version, savedAt, savedBy }) => (
        <option key={version} value={version}>
          Version {version} · {formatDateTime(savedAt)} · {savedBy}
        </option>
      ))}
    </select>
  );
  const toolbar = (
    <>
      {history}
      {!mayWrite && (
        <p className="flex items-center gap-1.5 px-1 text-muted">
          <Lock className="size-3.5 shrink-0" /> Read-only: you may not change these files
        </p>
      )}
      {editable && (
        <span className="flex grow items-center justify-between gap-3 sm:justify-end">
          <DraftStatus draft={draft} noun="version" />
          <Button
            size="small"
            variant="primary"
            icon={Save}
            disabled={!draft.dirty}
            busy={saving.busy}
            onClick={() => void saving.save()}
          >
            Save
          </Button>
        </span>
      )}
    </>
  );
  return (
    <section aria-label="Open file" className="flex flex-col gap-3">
      <FileHeading file={file} version={old}>
        {mayWrite && <FileChanges file={file} unsaved={draft.dirty} onMoved={leave} />}
      </FileHeading>
      {old === undefined ? (
        <>
          <SaveFailureNotice
            failure={saving.failure}
            cause="Somebody changed, renamed or deleted this file while you were editing."
            consequence="If you save yours on top, a version of theirs stays in the history."
            onDiscard={takeTheirs}
            onOverwrite={() => void saving.overwrite()}
          />
          <FileContent
            file={editable ? { ...file, text: draft.source } : file}
            onChange={editable ? draft.edit : undefined}
            toolbar={toolbar}
          />
        </>
      ) : (
        <OldVersion
          latest={file}
          version={old}
          toolbar={history}
          onRestored={mayWrite ? reload : undefined}
          onBack={() => setOld(undefined)}
        />
      )}
    </section>
  );
}
