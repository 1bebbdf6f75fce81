import { SquareTerminal } from "lucide-react";
import type { ReactElement } from "react";
import type { ExecutionViewProps } from "@/execution/execution-views";
import { OutputsDocument } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { Button } from "@/ui/button";
import { Loading } from "@/ui/loading";
import { Pager, usePaging } from "@/ui/pager";
import { SearchBox } from "@/ui/search-box";
import { CountedPanel } from "./counted-panel";
import { ExecutionFiles } from "./execution-files";
import { useExecutionQuery } from "@/execution/use-execution-query";
import { ValueTree } from "./value-tree";

export function OutputsView({ execution }: ExecutionViewProps): ReactElement {
  const { id, finished } = execution;
  const [address, changeAddress] = useUrlFilter();
  const search = address.get("outputsOf") ?? "";
  const paging = usePaging({ id, search });
  const { data, error, retry } = useExecutionQuery(
    OutputsDocument,
    { id, search, ...paging.variables },
    execution.version,
  );
  if (error) return <QueryError error={error} retry={retry} />;
  if (!data) return <Loading what="the outputs" />;
  const { outputsJson, taskOutputs } = data.execution;
  const searchBox = (
    <SearchBox label="Find a task" value={search} onChange={(outputsOf) => changeAddress({ outputsOf })} />
  );
  const whyNone = search
    ? `No task with “${search}” in its id has outputs.`
    : `No task has given outputs${finished ? "" : " yet"}.`;
  return (
    <div className="flex flex-col gap-5">
      {outputsJson !== null && outputsJson !== "{}" && (
        <CountedPanel title="Flow outputs">
          <div className="px-3 py-2.5">
            <ValueTree json={outputsJson} path={["execution", "outputs"]} />
          </div>
        </CountedPanel>
      )}
      <CountedPanel title="Task outputs" count={taskOutputs.totalCount} tools={searchBox}>
        {taskOutputs.nodes.length === 0 && <p className="px-4 py-8 text-center wrap-anywhere text-muted">{whyNone}</p>}
        <ul className="divide-y">
          {taskOutputs.nodes.map(({ taskRunId, taskId, path, json }) => (
            <li key={taskRunId} className="grid gap-x-3 px-3 py-2 md:grid-cols-[13rem_minmax(0,1fr)]">
              <div className="flex items-start gap-1">
                <Button
                  variant="quiet"
                  icon={SquareTerminal}
                  title="Open the console here"
                  aria-label={`Open the console at ${[taskId, ...path].join(" ")}`}
                  className="size-6! p-0!"
                  onClick={() => changeAddress({ view: "console", context: taskRunId })}
                />
                <h3 className="line-clamp-3 py-0.5 font-medium wrap-anywhere">
                  {taskId} <span className="ml-1 text-xs font-normal text-muted">{path.join(" › ")}</span>
                </h3>
              </div>
              <ValueTree json={json} path={["outputs", taskId, ...path]} />
            </li>
          ))}
        </ul>
        {(taskOutputs.pageInfo.hasNextPage || paging.offset > 0) && <Pager paging={paging} page={taskOutputs} />}
      </CountedPanel>
      <ExecutionFiles execution={execution} />
    </div>
  );
}
