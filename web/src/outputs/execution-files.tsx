import type { ReactNode } from "react";
import { taskInAddress } from "@/files/address";
import { FileLink } from "@/files/file-link";
import { formatSize } from "@/files/size";
import { ExecutionFilesDocument, type LiveExecutionFragment } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { CopyButton } from "@/ui/copy-button";
import { Notice } from "@/ui/notice";
import { Pager, usePaging } from "@/ui/pager";
import { CountedPanel } from "./counted-panel";
import { useExecutionQuery } from "@/execution/use-execution-query";

/** Those of its inputs and its tasks. It is shown only if there are any. */
export function ExecutionFiles({ execution }: { execution: LiveExecutionFragment }): ReactNode {
  const { id } = execution;
  const paging = usePaging({ id });
  const { data, error } = useExecutionQuery(ExecutionFilesDocument, { id, ...paging.variables }, execution.version);
  if (error) return <Notice tone="bad">Its files could not be loaded. {describeError(error)}</Notice>;
  const files = data?.execution.files;
  if (!files || files.totalCount === 0) return null;
  return (
    <CountedPanel title="Files" count={files.totalCount}>
      <ul className="divide-y">
        {files.nodes.map(({ uri, size }) => (
          <li key={uri} className="flex min-h-10 items-center gap-3 px-4 py-1.5">
            <span className="flex min-w-0 flex-1 flex-wrap items-center gap-x-3">
              <FileLink uri={uri} />
              <span className="text-xs wrap-anywhere text-muted">{taskInAddress(uri)}</span>
            </span>
            <span className="text-xs whitespace-nowrap text-muted tabular-nums">{formatSize(size)}</span>
            <CopyButton compact text={uri} label="Copy address" />
          </li>
        ))}
      </ul>
      {(files.pageInfo.hasNextPage || paging.offset > 0) && <Pager paging={paging} page={files} />}
    </CountedPanel>
  );
}
