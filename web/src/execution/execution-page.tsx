"use client";

import { useQuery } from "@apollo/client/react";
import { SearchX } from "lucide-react";
import { useRef, useState, type ReactElement } from "react";
import { ExecutionDocument, type ExecutionQuery } from "@/generated/graphql";
import { describeError, errorCode } from "@/graphql/errors";
import { QueryError } from "@/graphql/query-error";
import { filterParameters } from "@/logs/log-filter";
import { LogPanel } from "@/logs/log-panel";
import { flowExecutionsPath, namespaceExecutionsPath } from "@/navigation/paths";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { StagesPanel } from "@/stages/stages-panel";
import { StateBadge } from "@/states/state-badge";
import type { Action } from "@/steering/action";
import { ActionDialog } from "@/steering/action-dialog";
import { TestNotice } from "@/test-suites/test-notice";
import { ButtonLink } from "@/ui/button";
import { EmptyState } from "@/ui/empty-state";
import { Loading } from "@/ui/loading";
import { Notice } from "@/ui/notice";
import { PageHeader } from "@/ui/page-header";
import { ExecutionActions } from "./execution-actions";
import { ExecutionFacts } from "./execution-facts";
import { FailureCause } from "./failure-cause";
import { useLiveExecution } from "./use-live-execution";
import { ViewTabs } from "./view-tabs";
import { WaitingNotice } from "./waiting-notice";

export function ExecutionPage({ id }: { id: string }): ReactElement {
  const { data, error, refetch } = useQuery(ExecutionDocument, { variables: { id }, fetchPolicy: "no-cache" });
  if (data) return <LoadedExecution loaded={data.execution} />;
  // The server answers alike for one that is hidden, and a parent or a subflow may well be.
  if (errorCode(error) === "NOT_FOUND") {
    return (
      <EmptyState
        icon={SearchX}
        title="Not found"
        action={<ButtonLink href="/executions">Go to executions</ButtonLink>}
      >
        This execution does not exist, or is in a namespace whose executions you may not see.
      </EmptyState>
    );
  }
  return error ? <QueryError error={error} retry={refetch} /> : <Loading what="the execution" />;
}

function LoadedExecution({ loaded }: { loaded: ExecutionQuery["execution"] }): ReactElement {
  const { execution, restarts, interrupted, refusal, refresh } = useLiveExecution(loaded);
  const [, setParams] = useUrlFilter();
  const [action, setAction] = useState<Action>();
  const logs = useRef<HTMLElement>(null);

  function showLogs({ taskId, taskRunId }: { taskId: string; taskRunId?: string }): void {
    setParams(filterParameters({ task: taskId, taskRun: taskRunId }));
    logs.current?.focus({ preventScroll: true });
    logs.current?.scrollIntoView({ block: "nearest" });
  }

  function closeDialog(): void {
    setAction(undefined);
    refresh();
  }

  const trail = [
    { label: "Executions", href: "/executions" },
    { label: execution.namespace, href: namespaceExecutionsPath(execution.namespace) },
    { label: execution.flowId, href: flowExecutionsPath(execution) },
  ];
  return (
    <>
      <PageHeader
        trail={trail}
        title={execution.flowId}
        badge={
          <span role="status" aria-label="Execution state">
            <StateBadge state={execution.state} />
          </span>
        }
        actions={<ExecutionActions execution={execution} onAction={setAction} />}
      />
      {interrupted && <Notice tone="caution">The live connection was lost. Reconnecting…</Notice>}
      {refusal !== undefined && <Notice tone="bad">This page is no longer live. {describeError(refusal)}</Notice>}
      <TestNotice execution={execution} />
      <WaitingNotice execution={execution} onAction={setAction} />
      <FailureCause execution={execution} onShowLogs={showLogs} />
      <div className="grid flex-1 grid-cols-1 gap-5 xl:grid-cols-[minmax(0,1fr)_17rem]">
        <div className="flex flex-col gap-5">
          <ViewTabs execution={execution} onShowLogs={showLogs} onAction={setAction} />
          {execution.hasPipeline && <StagesPanel execution={execution} onShowLogs={showLogs} />}
          <LogPanel key={restarts} ref={logs} executionId={execution.id} finished={execution.finished} />
        </div>
        <ExecutionFacts
          execution={execution}
          inputs={loaded.inputs}
          trigger={loaded.trigger}
          onEditLabels={() => setAction({ kind: "label" })}
        />
      </div>
      {action && <ActionDialog action={action} execution={execution} onClose={closeDialog} />}
    </>
  );
}
