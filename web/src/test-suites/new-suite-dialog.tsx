import Link from "next/link";
import { useState, type ReactElement } from "react";
import { TestableFlowsDocument } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { useLiveQuery } from "@/live/use-live-query";
import { flowPath, testSuitePath } from "@/navigation/paths";
import { Dialog } from "@/ui/dialog";
import { FormPlaceholder } from "@/ui/loading";
import { Notice } from "@/ui/notice";
import { SearchBox } from "@/ui/search-box";

export function NewSuiteDialog({ onClose }: { onClose: () => void }): ReactElement {
  const [search, setSearch] = useState("");
  const { latest, failure } = useLiveQuery(TestableFlowsDocument, { search: search || undefined }, ["EDITS"]);
  const flows = latest?.flows.nodes.filter(({ permissions }) => permissions.includes("flow:write"));
  return (
    <Dialog title="New suite" description="Choose the flow to test." onClose={onClose}>
      <div className="flex flex-col gap-3">
        <SearchBox label="Search flows" value={search} onChange={setSearch} />
        {failure ? <Notice tone="bad">{describeError(failure)}</Notice> : !flows && <FormPlaceholder />}
        {flows?.length === 0 && <p className="text-muted">No flow that you may change was found.</p>}
        <ul aria-label="Flows" className="max-h-72 overflow-y-auto empty:hidden">
          {flows?.map((flow) => (
            <li key={flowPath(flow)}>
              <Link
                href={testSuitePath(flow, "")}
                prefetch={false}
                className="block rounded-control px-2 py-1.5 wrap-anywhere -outline-offset-2 hover:bg-ink/6"
              >
                <b className="font-semibold">{flow.flowId}</b> <span className="text-muted">{flow.namespace}</span>
              </Link>
            </li>
          ))}
        </ul>
      </div>
    </Dialog>
  );
}
