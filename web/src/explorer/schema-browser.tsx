import { getNamedType, type GraphQLNamedType, type GraphQLSchema } from "graphql";
import { ArrowLeft } from "lucide-react";
import { useState, type ReactElement } from "react";
import { Button } from "@/ui/button";
import { SearchBox } from "@/ui/search-box";
import { entriesIn, searchSchema, type Entry } from "./schema-entries";

const MATCHES_SHOWN = 100;

export function SchemaBrowser({ schema }: { schema: GraphQLSchema }): ReactElement {
  const [search, setSearch] = useState("");
  const [trail, setTrail] = useState<GraphQLNamedType[]>([]);
  const opened = search ? undefined : trail.at(-1);
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()].flatMap((type) =>
    type ? [{ name: type.name.toLowerCase(), description: type.description, type }] : [],
  );
  const entries = search ? searchSchema(schema, search).slice(0, MATCHES_SHOWN) : opened ? entriesIn(opened) : roots;

  function open(type: GraphQLNamedType): void {
    setSearch("");
    setTrail([...trail, type]);
  }

  return (
    <section aria-label="Schema" className="panel relative min-h-96 overflow-hidden">
      <div className="absolute inset-0 flex flex-col">
        <SearchBox label="Search the schema" value={search} onChange={setSearch} className="m-3" />
        <div key={search || trail.length} className="flex-1 overflow-y-auto border-t px-3 pb-3 text-[0.8125rem]">
          {opened && (
            <header className="pt-2">
              <Button size="small" variant="quiet" icon={ArrowLeft} onClick={() => setTrail(trail.slice(0, -1))}>
                {trail.at(-2)?.name ?? "Schema"}
              </Button>
              <h2 className="mt-1 text-base font-semibold wrap-anywhere">{opened.name}</h2>
              <p className="text-muted">{opened.description}</p>
            </header>
          )}
          {search && entries.length === 0 && <p className="pt-3 text-muted">Nothing in the schema matches.</p>}
          <Entries entries={entries} onOpen={open} />
        </div>
      </div>
    </section>
  );
}

interface EntriesProps {
  entries: readonly Entry[];
  onOpen: (type: GraphQLNamedType) => void;
}

function Entries({ entries, onOpen }: EntriesProps): ReactElement {
  return (
    <ul>
      {entries.map(({ name, description, type, args = [] }) => (
        <li key={name} className="mt-3 wrap-anywhere">
          <p className="font-mono">
            <b className="font-semibold">{name}</b>
            {type && ": "}
            {type && (
              <button type="button" className="link text-left" onClick={() => onOpen(getNamedType(type))}>
                {type.toString()}
              </button>
            )}
          </p>
          {description && <p className="text-muted">{description}</p>}
          {args.length > 0 && (
            <div className="border-l pl-3 [&_li]:mt-1">
              <Entries entries={args} onOpen={onOpen} />
            </div>
          )}
        </li>
      ))}
    </ul>
  );
}
