"use client";

import { useRouter } from "next/navigation";
import type { ReactElement } from "react";
import { FlowTab } from "@/flows/flow-tab";
import type { FlowDetailsFragment } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { flowPath, type FlowKey } from "@/navigation/paths";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { EditorFrame, LazyDiff } from "../editor-frame";
import { revisionNamed } from "../use-shown-revision";
import { RestoreButton } from "./restore-button";
import { RevisionList, type Comparison } from "./revision-list";
import { useRevisionSource } from "./use-revision-source";

export function HistoryPage({ namespace, flowId }: FlowKey): ReactElement {
  return <FlowTab flow={{ namespace, flowId }}>{(flow) => <History flow={flow} />}</FlowTab>;
}

function History({ flow }: { flow: FlowDetailsFragment }): ReactElement {
  const [params, setParams] = useUrlFilter();
  const to = revisionNamed(params.get("to"), flow.revision) ?? flow.revision;
  const from = revisionNamed(params.get("from"), flow.revision) ?? Math.max(1, to - 1);
  return (
    <div className="flex flex-1 gap-4 max-lg:flex-col">
      <div className="shrink-0 lg:w-80">
        <RevisionList
          flow={{ namespace: flow.namespace, flowId: flow.flowId }}
          compared={{ from, to }}
          onChange={(next) => setParams({ from: String(next.from), to: String(next.to) })}
        />
      </div>
      <Changes flow={flow} from={from} to={to} />
    </div>
  );
}

function Changes({ flow, from, to }: { flow: FlowDetailsFragment } & Comparison): ReactElement {
  const router = useRouter();
  const sides = [useRevisionSource(flow, from), useRevisionSource(flow, to)];
  const failed = sides.find(({ error }) => error);
  if (failed) return <QueryError error={failed.error} retry={failed.refetch} />;

  const [before, after] = sides.map(({ found }) => found);
  const restorable = (from === to ? [before] : [before, after]).flatMap((old) =>
    old && old.source !== flow.source && flow.permissions.includes("flow:write") ? old : [],
  );
  const toolbar = (
    <>
      <p role="status" className="flex min-h-8 items-center px-1 font-medium">
        {from === to ? `Revision ${to}` : `Changes from revision ${from} to ${to}`}
        {from !== to && before && before.source === after?.source && ": none"}
      </p>
      <div className="flex flex-wrap gap-2">
        {restorable.map((old) => (
          <RestoreButton
            key={old.revision}
            old={old}
            over={flow.revision}
            onRestored={() => router.push(flowPath(flow))}
          />
        ))}
      </div>
    </>
  );
  return (
    <EditorFrame toolbar={toolbar}>
      {before && after && (
        <LazyDiff
          before={{ label: `Source of revision ${from}`, source: before.source }}
          after={{ label: `Source of revision ${to}`, source: after.source }}
        />
      )}
    </EditorFrame>
  );
}
