"use client";

import { Pause, Play } from "lucide-react";
import { useState, type ReactElement } from "react";
import { FlowSelect } from "@/executions/flow-select";
import { NamespaceSelect } from "@/namespaces/namespace-select";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { Button } from "@/ui/button";
import { PageHeader } from "@/ui/page-header";
import { SearchBox } from "@/ui/search-box";
import { LevelSelect } from "../level-select";
import { readLevel } from "../log-filter";
import { SearchResults } from "./search-results";
import { TimeRangeFields } from "./time-range";

/** Each filter's parameter in the address, with nothing chosen. */
const NO_FILTERS = { search: "", level: "", namespace: "", flow: "", task: "", range: "", from: "", to: "" };

export function LogSearchPage(): ReactElement {
  const [params, setParams] = useUrlFilter();
  const [searches, setSearches] = useState(0);
  const [pausedOn, setPausedOn] = useState<string>();
  const chosen = Object.fromEntries(
    Object.keys(NO_FILTERS).map((name) => [name, params.get(name) ?? ""]),
  ) as typeof NO_FILTERS;
  const filter = {
    search: chosen.search || undefined,
    level: readLevel(chosen.level),
    namespace: chosen.namespace || undefined,
    flowId: chosen.flow || undefined,
    taskId: chosen.task.trim() || undefined,
  };
  const search = JSON.stringify([chosen, searches]);
  const isFollowing = pausedOn !== search;
  const pause = (): void => setPausedOn(search);

  return (
    <>
      <PageHeader
        title="Logs"
        description="Search what every execution wrote, the newest first."
        actions={
          <Button icon={isFollowing ? Pause : Play} onClick={isFollowing ? pause : () => setSearches(searches + 1)}>
            {isFollowing ? "Pause" : "Follow new lines"}
          </Button>
        }
      />
      <div role="search" className="flex flex-wrap gap-2 max-sm:[&>select]:basis-2/5 sm:[&>select]:w-40">
        <SearchBox
          label="Search all logs"
          value={chosen.search}
          onChange={(search) => setParams({ search })}
          className="flex-1 basis-full sm:basis-36"
        />
        <LevelSelect value={filter.level} onChange={(level) => setParams({ level })} />
        <NamespaceSelect value={chosen.namespace} onChange={(namespace) => setParams({ namespace, flow: "" })} />
        <FlowSelect namespace={filter.namespace} value={chosen.flow} onChange={(flow) => setParams({ flow })} />
        <SearchBox
          label="Task id"
          value={chosen.task}
          onChange={(task) => setParams({ task })}
          className="w-36 max-sm:order-last max-sm:w-full"
        />
        <TimeRangeFields value={chosen} onChange={setParams} />
      </div>
      <SearchResults
        key={search}
        isFollowing={isFollowing}
        onGoingBack={pause}
        filter={filter}
        range={chosen}
        onClear={Object.values(chosen).some(Boolean) ? () => setParams(NO_FILTERS) : undefined}
      />
    </>
  );
}
