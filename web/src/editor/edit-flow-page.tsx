"use client";

import { useMutation, useQuery } from "@apollo/client/react";
import { Play, Save } from "lucide-react";
import { useState, type ReactElement } from "react";
import { FlowHeader } from "@/flows/flow-header";
import { FlowDocument, TakeOverFlowDocument, type FlowDetailsFragment } from "@/generated/graphql";
import { errorCode } from "@/graphql/errors";
import { QueryError } from "@/graphql/query-error";
import { useChanges } from "@/live/changes";
import { flowPath, type FlowKey } from "@/navigation/paths";
import { RunDialog } from "@/run/run-dialog";
import { Button } from "@/ui/button";
import { Loading } from "@/ui/loading";
import { Notice } from "@/ui/notice";
import { Authorship } from "./authorship";
import { ConcurrentEdit } from "./concurrent-edit";
import { DeleteFlow } from "./delete-flow";
import { DeletedFlow } from "./deleted-flow";
import { DraftStatus } from "./draft-status";
import { OldRevision } from "./old-revision";
import { ReadOnlyFlow } from "./read-only-flow";
import { RevisionSelect } from "./revision-select";
import { SaveFailureNotice } from "./save-failure-notice";
import { SourcePanel } from "./source-panel";
import { useDraft } from "./use-draft";
import { useFlowSave } from "./use-flow-save";
import { useSaveShortcut } from "./use-save-shortcut";
import { useShownRevision } from "./use-shown-revision";

export function EditFlowPage({ namespace, flowId }: FlowKey): ReactElement {
  const { data, previousData, error, refetch } = useQuery(FlowDocument, {
    variables: { namespace, flowId },
    // An error then stays until the next answer, and the page does not flicker at each change.
    notifyOnNetworkStatusChange: false,
    context: { queryDeduplication: false },
  });
  useChanges(["EDITS"], () => refetch());
  // A request that fails must not take the editor away from somebody who is typing.
  const flow = (data ?? previousData)?.flow;
  const reload = (): void => void refetch().catch(() => undefined);
  const deleted =
    errorCode(error) === "NOT_FOUND" ? (
      <DeletedFlow flow={{ namespace, flowId }} error={error} reload={reload} />
    ) : undefined;
  if (!flow) return deleted ?? (error ? <QueryError error={error} retry={refetch} /> : <Loading what="the flow" />);
  if (!flow.permissions.includes("flow:write")) return deleted ?? <ReadOnlyFlow flow={flow} />;
  return <FlowEditor key={flowPath(flow)} flow={flow} deleted={deleted} reload={reload} />;
}

interface FlowEditorProps {
  flow: FlowDetailsFragment;
  /** The page to show in its place, once there is no unsaved work. */
  deleted: ReactElement | undefined;
  reload: () => void;
}

function FlowEditor({ flow, deleted, reload }: FlowEditorProps): ReactElement {
  const [shown, show] = useShownRevision(flow);
  const [running, setRunning] = useState(false);
  const draft = useDraft(flowPath(flow), flow);
  const { save, overwrite, dismiss, busy, failure } = useFlowSave(draft, flow);
  const [takeOver] = useMutation(TakeOverFlowDocument, {
    variables: { namespace: flow.namespace, flowId: flow.flowId, revision: flow.revision },
    refetchQueries: [FlowDocument],
  });

  const canSave = draft.dirty && shown === flow.revision;
  useSaveShortcut(() => canSave && void save());

  async function run(): Promise<void> {
    if (!canSave || (await save())) setRunning(true);
  }

  function takeTheirs(): void {
    draft.discard();
    dismiss();
    reload();
  }

  function editFrom(source: string): void {
    if (draft.dirty && !confirm("Replace your unsaved changes with this revision?")) return;
    draft.edit(source);
    show(flow.revision);
  }

  if (deleted && !draft.dirty) return deleted;

  const revisions = <RevisionSelect flow={flow} value={shown} onChange={show} />;
  const actions = (
    <>
      {!deleted && <DeleteFlow flow={flow} onDeleted={draft.forget} />}
      <Button icon={Save} disabled={!canSave} busy={busy} onClick={() => void save()}>
        Save
      </Button>
      <Button variant="primary" icon={Play} disabled={busy} onClick={() => void run()}>
        {canSave ? "Save and run" : "Run"}
      </Button>
    </>
  );

  return (
    <>
      <FlowHeader flow={flow} actions={actions} />
      <SaveFailureNotice
        failure={failure}
        onDiscard={takeTheirs}
        onOverwrite={() => void overwrite()}
        consequence={deleted ? "Saving yours brings it back." : "Theirs stays in the history either way."}
        cause={deleted && "Somebody deleted the flow while you were editing."}
      />
      {deleted && !failure && (
        <Notice tone="caution">
          This flow has been deleted. Your changes are still here, and saving them can bring it back.
        </Notice>
      )}
      <ConcurrentEdit
        flow={flow}
        draft={draft}
        quiet={busy || failure?.kind === "outdated"}
        onDiscard={takeTheirs}
        onOverwrite={() => void overwrite()}
      />
      {shown === flow.revision ? (
        <SourcePanel
          source={draft.source}
          onChange={draft.edit}
          toolbar={
            <>
              {revisions}
              {!draft.dirty && <Authorship what={flow.flowId} author={flow.savedBy} onTakeOver={takeOver} />}
              <DraftStatus draft={draft} />
            </>
          }
        />
      ) : (
        <OldRevision
          flow={flow}
          revision={shown}
          toolbar={revisions}
          onCopy={editFrom}
          onBack={() => show(flow.revision)}
        />
      )}
      {running && <RunDialog flow={flow} onClose={() => setRunning(false)} />}
    </>
  );
}
