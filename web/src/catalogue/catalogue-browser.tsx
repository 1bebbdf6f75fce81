import { useQuery } from "@apollo/client/react";
import { ArrowLeft } from "lucide-react";
import { useRef, type ReactElement } from "react";
import { CatalogueDocument, type CatalogueKind } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { Button } from "@/ui/button";
import { FilterSelect } from "@/ui/filter-select";
import { Loading } from "@/ui/loading";
import { SearchBox } from "@/ui/search-box";
import { EntryDetails } from "./entry-details";
import { KIND_NAMES, searchEntries } from "./search";

/** The list beside the chosen entry where there is room, and otherwise one or the other. It fills a flex column. */
export function CatalogueBrowser({ onInsert }: { onInsert?: (yaml: string) => void }): ReactElement {
  const { data, error, refetch } = useQuery(CatalogueDocument, { fetchPolicy: "cache-first" });
  const [params, setParams] = useUrlFilter();
  const frame = useRef<HTMLDivElement>(null);
  if (!data) return error ? <QueryError error={error} retry={refetch} /> : <Loading what="the catalogue" />;

  const [search, kind] = [params.get("search") ?? "", params.get("kind") ?? ""];
  const { catalogue } = data;
  const found = searchEntries(catalogue.entries, search).filter((entry) => !kind || entry.kind === kind);
  const chosen = catalogue.entries.find(({ type }) => type === params.get("type"));

  function choose(type: string): void {
    setParams({ type });
    // In a narrow frame the button that was pressed is about to be hidden, and would take the focus with it.
    frame.current?.focus({ preventScroll: true });
  }

  return (
    <div ref={frame} tabIndex={-1} className="@container min-h-0 flex-1 outline-none">
      <div className="flex h-full">
        <div
          className={`flex min-w-0 flex-1 flex-col @3xl:w-96 @3xl:flex-none @3xl:border-r ${chosen ? "@max-3xl:hidden" : ""}`}
        >
          <div className="flex gap-2 border-b p-2 [&>select]:w-30 [&>select]:flex-none">
            <SearchBox
              label="Search the catalogue"
              value={search}
              onChange={(text) => setParams({ search: text })}
              className="min-w-0 flex-1"
            />
            <FilterSelect
              label="Kind"
              all="All kinds"
              options={Object.keys(KIND_NAMES)}
              nameOf={(option) => `${KIND_NAMES[option as CatalogueKind] ?? option}s`}
              value={kind}
              onChange={(value) => setParams({ kind: value })}
            />
          </div>
          <p role="status" className={found.length > 0 ? "sr-only" : "p-6 text-center text-muted"}>
            {found.length > 0 ? `${found.length} found` : "Nothing matches. Try fewer words, or another kind."}
          </p>
          <ul aria-label="Types" className="min-h-0 flex-1 divide-y overflow-y-auto empty:hidden">
            {found.map((entry) => (
              <li key={entry.type}>
                <button
                  type="button"
                  aria-current={entry === chosen || undefined}
                  onClick={() => choose(entry.type)}
                  className="block w-full px-3 py-2 text-left -outline-offset-2 hover:bg-ink/4 aria-[current]:bg-sunken aria-[current]:shadow-[inset_3px_0_var(--accent)]"
                >
                  <span className="flex items-baseline justify-between gap-3">
                    <span className="font-mono text-xs font-semibold wrap-anywhere">{entry.type}</span>
                    <span className="text-xs text-muted">{KIND_NAMES[entry.kind]}</span>
                  </span>
                  <span className="line-clamp-1 text-[0.8125rem] text-muted">{entry.summary.replaceAll("`", "")}</span>
                </button>
              </li>
            ))}
          </ul>
        </div>
        {chosen ? (
          <div key={chosen.type} className="min-w-0 flex-1 overflow-y-auto">
            <Button
              size="small"
              variant="quiet"
              icon={ArrowLeft}
              onClick={() => choose("")}
              className="mx-1.5 mt-2 -mb-2 @3xl:hidden"
            >
              All types
            </Button>
            <EntryDetails catalogue={catalogue} entry={chosen} onInsert={onInsert} />
          </div>
        ) : (
          <p className="m-auto p-6 text-muted @max-3xl:hidden">
            Choose a type to see its properties, outputs and examples.
          </p>
        )}
      </div>
    </div>
  );
}
