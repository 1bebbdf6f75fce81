import { Plus } from "lucide-react";
import type { ReactElement } from "react";
import type { CatalogueQuery } from "@/generated/graphql";
import { Button } from "@/ui/button";
import { CopyButton } from "@/ui/copy-button";
import { Markdown } from "@/ui/markdown";
import { PropertyList } from "./property-list";
import { KIND_NAMES } from "./search";

type Catalogue = CatalogueQuery["catalogue"];

interface EntryDetailsProps {
  catalogue: Catalogue;
  entry: Catalogue["entries"][number];
  onInsert?: (yaml: string) => void;
}

export function EntryDetails({ catalogue, entry, onInsert }: EntryDetailsProps): ReactElement {
  const { kind, type, summary, plugin, aliases, examples, properties, outputs } = entry;
  const common = kind === "TASK" ? catalogue.taskProperties : kind === "TRIGGER" && catalogue.triggerProperties;
  // An output is there whenever the task has one to give.
  const lists = { Properties: properties, Outputs: outputs.map((output) => ({ ...output, required: false })) };
  return (
    <article aria-label={type} className="flex flex-col gap-5 p-4">
      <div className="text-muted">
        <p className="eyebrow">{KIND_NAMES[kind]}</p>
        <h2 className="mb-1 font-mono text-base font-semibold wrap-anywhere text-ink">{type}</h2>
        <Markdown>{summary}</Markdown>
        {plugin && <p className="mt-1 text-xs wrap-anywhere">From the plugin {plugin}</p>}
      </div>
      {examples.map(({ title, yaml }) => (
        <div key={title} className="overflow-hidden rounded-control border">
          <div className="flex items-center gap-2 border-b py-1.5 pr-1.5 pl-3">
            <h3 className="flex-1 text-[0.8125rem] font-medium">{title}</h3>
            <CopyButton text={yaml} />
            {onInsert && (
              <Button size="small" variant="primary" icon={Plus} onClick={() => onInsert(yaml)}>
                Insert
              </Button>
            )}
          </div>
          <pre tabIndex={0} className="overflow-x-auto bg-sunken p-3 text-xs/5 -outline-offset-2">
            {yaml}
          </pre>
        </div>
      ))}
      {Object.entries(lists).map(
        ([heading, list]) =>
          list.length > 0 && (
            <div key={heading}>
              <h3 className="eyebrow">{heading}</h3>
              <PropertyList properties={list} />
            </div>
          ),
      )}
      {common && (
        <details>
          <summary className="eyebrow cursor-pointer">Properties of every {kind.toLowerCase()}</summary>
          <PropertyList properties={common} />
        </details>
      )}
      {aliases.length > 0 && <p className="text-xs wrap-anywhere text-muted">Also written {aliases.join(", ")}</p>}
    </article>
  );
}
