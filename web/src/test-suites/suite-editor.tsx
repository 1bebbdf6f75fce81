import { Play, Save } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { DraftStatus } from "@/editor/draft-status";
import { SaveFailureNotice } from "@/editor/save-failure-notice";
import { SourcePanel } from "@/editor/source-panel";
import { useDraft, type Version } from "@/editor/use-draft";
import { useSaveShortcut } from "@/editor/use-save-shortcut";
import type { FlowDetailsFragment, SuiteDetailsFragment } from "@/generated/graphql";
import { flowTestsPath, testSuitePath } from "@/navigation/paths";
import { Button } from "@/ui/button";
import { Notice } from "@/ui/notice";
import { SuiteResults } from "./suite-results";
import { useRuns } from "./use-runs";
import { useSuiteSave } from "./use-suite-save";

interface SuiteEditorProps {
  flow: FlowDetailsFragment;
  saved: Version;
  /** Absent for a new one. */
  suite?: SuiteDetailsFragment;
  reload: () => Promise<unknown>;
}

/** A suite's source beside its last results. */
export function SuiteEditor({ flow, saved, suite, reload }: SuiteEditorProps): ReactElement {
  const editable = flow.permissions.includes("flow:write");
  const draft = useDraft(testSuitePath(flow, suite?.suiteId ?? ""), saved);
  const [saving, runs] = [useSuiteSave(draft, suite, reload), useRuns(reload)];
  const canSave = editable && (draft.dirty || !suite) && !saving.busy;
  useSaveShortcut(() => canSave && void saving.save());

  async function run(): Promise<void> {
    if (suite && (!draft.dirty || (await saving.save()))) await runs.run([suite]);
  }

  const toolbar = (
    <>
      <p className="px-1 wrap-anywhere">
        <Link href={flowTestsPath(flow)} className="link">
          All suites
        </Link>
        <span className="mx-2 text-muted">/</span>
        <b className="font-semibold">{suite?.suiteId ?? "New suite"}</b>
      </p>
      {editable ? (
        <div className="flex flex-wrap items-center gap-2">
          <DraftStatus draft={draft} />
          <Button
            size="small"
            variant={suite ? "secondary" : "primary"}
            icon={Save}
            disabled={!canSave}
            onClick={() => void saving.save()}
          >
            Save
          </Button>
          {suite && (
            <Button
              size="small"
              variant="primary"
              icon={Play}
              busy={runs.busy || saving.busy}
              onClick={() => void run()}
            >
              {draft.dirty ? "Save and run suite" : "Run suite"}
            </Button>
          )}
        </div>
      ) : (
        <p className="text-muted">Read-only</p>
      )}
    </>
  );
  return (
    <>
      <SaveFailureNotice
        failure={saving.failure}
        consequence="Saving yours on top replaces it."
        onDiscard={() => {
          draft.discard();
          saving.dismiss();
        }}
        onOverwrite={() => void saving.overwrite()}
      />
      {runs.problem && <Notice tone="bad">{runs.problem}</Notice>}
      <div className="grid flex-1 grid-cols-1 gap-5 xl:grid-cols-[minmax(0,3fr)_minmax(0,2fr)]">
        <SourcePanel
          kind="suite"
          source={draft.source}
          testedSource={flow.source}
          onChange={editable ? draft.edit : undefined}
          toolbar={toolbar}
        />
        <SuiteResults result={suite?.lastResult} running={runs.busy} flowRevision={flow.revision} />
      </div>
    </>
  );
}
