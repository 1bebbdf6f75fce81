"use client";

import { useQuery } from "@apollo/client/react";
import { Save } from "lucide-react";
import type { ReactElement } from "react";
import { ExampleFlowsDocument, type ExampleFlow } from "@/generated/graphql";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { holdsSomewhere } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { Button } from "@/ui/button";
import { Loading } from "@/ui/loading";
import { NotAllowed } from "@/ui/not-allowed";
import { Notice } from "@/ui/notice";
import { PageHeader } from "@/ui/page-header";
import { DraftStatus } from "./draft-status";
import { SourcePanel } from "./source-panel";
import { useDraft } from "./use-draft";
import { useFlowSave } from "./use-flow-save";
import { useSaveShortcut } from "./use-save-shortcut";

const TRAIL = [{ label: "Flows", href: "/flows" }];

const starterIn = (namespace: string): string => `id: my_flow
namespace: ${namespace}

tasks:
  - id: hello
    type: core.log.Log
    message: "Hello from {{ flow.id }}"
`;

export function NewFlowPage(): ReactElement {
  if (holdsSomewhere(useViewer(), "flow:write")) return <StartingPoints />;
  return (
    <>
      <PageHeader trail={TRAIL} title="New flow" />
      <NotAllowed>None of your roles lets you save flows.</NotAllowed>
    </>
  );
}

function StartingPoints(): ReactElement {
  const [params, setParams] = useUrlFilter();
  const { data, loading } = useQuery(ExampleFlowsDocument);
  const examples = data?.exampleFlows ?? [];
  const example = examples.find(({ flowId }) => flowId === params.get("example"));

  if (params.has("example") && loading && !data) return <Loading what="the example" />;
  return (
    <NewFlow
      key={example?.flowId}
      namespace={params.get("namespace")}
      example={example}
      examples={examples}
      onPick={(id) => setParams({ example: id })}
    />
  );
}

interface NewFlowProps {
  /** That of the page that led here. */
  namespace: string | null;
  example: ExampleFlow | undefined;
  examples: ExampleFlow[];
  onPick: (flowId: string) => void;
}

function NewFlow({ namespace, example, examples, onPick }: NewFlowProps): ReactElement {
  const writable = useViewer().grants.find(({ permissions }) => permissions.includes("flow:write"));
  const starter = starterIn(namespace ?? writable?.namespace ?? "company.team");
  // Each starting point has a draft of its own, so looking at an example loses nothing.
  const draft = useDraft(`new:${example?.flowId ?? (namespace ? `in ${namespace}` : "")}`, {
    source: example?.source ?? starter,
    revision: 0,
  });
  const { save, busy, failure } = useFlowSave(draft);
  useSaveShortcut(() => void save());

  const toolbar = (
    <>
      <label className="flex items-center gap-2 pl-1 text-muted">
        Start from
        <select
          value={example?.flowId ?? ""}
          onChange={(event) => onPick(event.target.value)}
          className="control h-8 text-ink"
        >
          <option value="">A minimal flow</option>
          <optgroup label="Examples">
            {examples.map(({ flowId }) => (
              <option key={flowId}>{flowId}</option>
            ))}
          </optgroup>
        </select>
      </label>
      <DraftStatus draft={draft} />
    </>
  );

  return (
    <>
      <PageHeader
        trail={TRAIL}
        title="New flow"
        actions={
          <Button variant="primary" icon={Save} busy={busy} onClick={() => void save()}>
            Save
          </Button>
        }
      />
      {failure?.kind === "refused" && (
        <Notice tone="bad">
          <b className="font-semibold">Not saved.</b> {failure.message}
        </Notice>
      )}
      <SourcePanel source={draft.source} onChange={draft.edit} toolbar={toolbar} />
    </>
  );
}
