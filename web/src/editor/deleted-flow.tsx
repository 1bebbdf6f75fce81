import { useQuery } from "@apollo/client/react";
import type { ReactElement } from "react";
import { RevisionPageDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import type { FlowKey } from "@/navigation/paths";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { holds } from "@/shell/grants";
import { useViewer } from "@/shell/use-viewer";
import { Loading } from "@/ui/loading";
import { Notice } from "@/ui/notice";
import { PageHeader } from "@/ui/page-header";
import { RestoreButton } from "./history/restore-button";
import { useRevisionSource } from "./history/use-revision-source";
import { RevisionSelect } from "./revision-select";
import { SourcePanel } from "./source-panel";
import { revisionNamed } from "./use-shown-revision";

interface DeletedFlowProps {
  flow: FlowKey;
  /** What to show if there never was such a flow. */
  error: unknown;
  reload: () => void;
}

/** What is left of a flow that is not found, which is where its executions link to. */
export function DeletedFlow({ flow: { namespace, flowId }, error, reload }: DeletedFlowProps): ReactElement {
  const [params, setParams] = useUrlFilter();
  const { data, loading } = useQuery(RevisionPageDocument, {
    variables: { namespace, flowId },
    fetchPolicy: "no-cache",
  });
  const revisions = data?.flowRevisions.nodes ?? [];
  const last = revisions[0]?.revision;
  if (last === undefined) return loading ? <Loading what="the flow" /> : <QueryError error={error} retry={reload} />;

  const shown = revisionNamed(params.get("revision"), last) ?? last;
  function restored(): void {
    setParams({ revision: "" });
    reload();
  }
  return (
    <LeftRevision flow={{ namespace, flowId }} revision={shown} onRestored={restored}>
      <RevisionSelect flow={{ revisions }} value={shown} onChange={(next) => setParams({ revision: String(next) })} />
    </LeftRevision>
  );
}

interface LeftRevisionProps {
  flow: FlowKey;
  revision: number;
  onRestored: () => void;
  children: ReactElement;
}

function LeftRevision({ flow, revision, onRestored, children }: LeftRevisionProps): ReactElement {
  const mayRestore = holds(useViewer(), "flow:write", flow.namespace);
  const { found, error, refetch } = useRevisionSource(flow, revision);
  if (error) return <QueryError error={error} retry={refetch} />;
  return (
    <>
      <PageHeader trail={[{ label: "Flows", href: "/flows" }]} title={flow.flowId} description={flow.namespace} />
      <Notice
        tone="neutral"
        actions={mayRestore && found && <RestoreButton old={found} over={0} onRestored={onRestored} />}
      >
        This flow has been deleted. Its revisions and executions are kept.
      </Notice>
      {found ? <SourcePanel source={found.source} toolbar={children} /> : <Loading what="the revision" />}
    </>
  );
}
