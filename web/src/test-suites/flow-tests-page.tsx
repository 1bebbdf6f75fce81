"use client";

import { useQuery } from "@apollo/client/react";
import { Plus } from "lucide-react";
import { useSearchParams } from "next/navigation";
import type { ReactElement } from "react";
import { FlowTab } from "@/flows/flow-tab";
import { SuiteStarterDocument, TestSuiteDocument, type FlowDetailsFragment } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveQuery } from "@/live/use-live-query";
import { SUITE_PARAMETER, testSuitePath, type FlowKey } from "@/navigation/paths";
import { ButtonLink } from "@/ui/button";
import { Loading } from "@/ui/loading";
import { starterFor } from "./starter";
import { SuiteEditor } from "./suite-editor";
import { SuiteList } from "./suite-list";

export function FlowTestsPage({ namespace, flowId }: FlowKey): ReactElement {
  const suiteId = useSearchParams().get(SUITE_PARAMETER);
  function content(flow: FlowDetailsFragment): ReactElement {
    const editable = flow.permissions.includes("flow:write");
    if (suiteId) return <OpenSuite key={suiteId} flow={flow} suiteId={suiteId} />;
    if (suiteId === "" && editable) return <NewSuite flow={flow} />;
    const create = editable && (
      <ButtonLink icon={Plus} href={testSuitePath(flow, "")}>
        New suite
      </ButtonLink>
    );
    return <SuiteList namespace={namespace} flowId={flowId} create={create} />;
  }
  return (
    <FlowTab flow={{ namespace, flowId }} offersRun={false}>
      {content}
    </FlowTab>
  );
}

function OpenSuite({ flow, suiteId }: { flow: FlowDetailsFragment; suiteId: string }): ReactElement {
  const { latest, error, refetch } = useLiveQuery(TestSuiteDocument, { namespace: flow.namespace, suiteId }, ["EDITS"]);
  if (!latest) return error ? <QueryError error={error} retry={refetch} /> : <Loading what="the suite" />;
  return <SuiteEditor flow={flow} saved={latest.testSuite} suite={latest.testSuite} reload={refetch} />;
}

function NewSuite({ flow }: { flow: FlowDetailsFragment }): ReactElement {
  const variables = { namespace: flow.namespace, flowId: flow.flowId };
  const { data, error, refetch } = useQuery(SuiteStarterDocument, { variables, fetchPolicy: "no-cache" });
  if (!data) return error ? <QueryError error={error} retry={refetch} /> : <Loading what="the flow’s tasks" />;
  return <SuiteEditor flow={flow} saved={{ source: starterFor(data.flow), revision: 0 }} reload={refetch} />;
}
