import { isDataList, isDataMap, type Data } from "@millrace/core/data";
import { parseJson, printJson } from "@millrace/core/json";
import { ChevronRight } from "lucide-react";
import { useMemo, useState, type ReactElement } from "react";
import { CopyButton } from "@/ui/copy-button";
import { ValueText } from "@/values/value-list";
import { expressionOf, type Step } from "./expression";

/** A list may have a hundred thousand items. */
const SHOWN_AT_ONCE = 50;
/** Those with more entries start folded. */
const FEW = 6;

interface ValueTreeProps {
  /** As text, because the browser's own parser rounds large integers and turns 1.0 into 1. */
  json: string;
  /** Where templates find the value. Without it, there are no expressions to copy. */
  path?: readonly Step[];
}

export function ValueTree({ json, path }: ValueTreeProps): ReactElement {
  const value = useMemo(() => parseJson(json, Infinity), [json]);
  const entries = entriesOf(value);
  return (
    <div className="font-mono text-code">
      {entries.length > 0 ? <Entries entries={entries} path={path} depth={0} /> : <Leaf value={value} />}
    </div>
  );
}

type Entry = readonly [Step, Data];

function entriesOf(value: Data): Entry[] {
  return isDataList(value) || isDataMap(value) ? [...value.entries()] : [];
}

interface Place {
  path: readonly Step[] | undefined;
  depth: number;
}

function Entries({ entries, path, depth }: Place & { entries: readonly Entry[] }): ReactElement {
  const [shown, setShown] = useState(SHOWN_AT_ONCE);
  const hidden = entries.length - shown;
  return (
    <ul className={depth > 0 ? "ml-1.5 border-l pl-2.5" : undefined}>
      {entries.slice(0, shown).map(([name, value]) => (
        <Branch key={name} name={name} value={value} path={path && [...path, name]} depth={depth} />
      ))}
      {hidden > 0 && (
        <li className="py-1 pl-5 font-sans">
          <button type="button" className="link" onClick={() => setShown(shown + 4 * SHOWN_AT_ONCE)}>
            Show more ({hidden.toLocaleString()} left)
          </button>
        </li>
      )}
    </ul>
  );
}

function Branch({ name, value, path, depth }: Place & { name: Step; value: Data }): ReactElement {
  const entries = useMemo(() => entriesOf(value), [value]);
  const { length } = entries;
  const [open, setOpen] = useState(depth === 0 && length <= FEW);
  const label = <span className="wrap-anywhere text-muted">{name === "" ? '""' : name}</span>;
  const expression = path && expressionOf(path);
  return (
    <li>
      <div className="group flex items-start gap-2 rounded-control hover:bg-ink/4">
        {length > 0 ? (
          <button
            type="button"
            aria-expanded={open}
            onClick={() => setOpen(!open)}
            className="flex min-w-0 flex-1 items-start gap-1.5 py-0.5 text-left"
          >
            <ChevronRight className={`mt-0.75 size-3.5 shrink-0 text-muted ${open ? "rotate-90" : ""}`} />
            {label}
            <span className="ml-1 font-sans text-xs leading-5 whitespace-nowrap text-muted">
              {length.toLocaleString()} {isDataList(value) ? "item" : "key"}
              {length > 1 && "s"}
            </span>
          </button>
        ) : (
          <div className="flex min-w-0 flex-1 flex-wrap gap-x-2.5 py-0.5 pl-5">
            {label}
            <div className="min-w-0">
              <Leaf value={value} />
            </div>
          </div>
        )}
        {expression && (
          <span className="group-focus-within:opacity-100 group-hover:opacity-100 pointer-fine:opacity-0">
            <CopyButton compact text={expression} label={`Copy ${expression}`} />
          </span>
        )}
      </div>
      {open && length > 0 && <Entries entries={entries} path={path} depth={depth + 1} />}
    </li>
  );
}

function Leaf({ value }: { value: Data }): ReactElement {
  if (typeof value !== "string") return <span className="wrap-anywhere text-busy">{printJson(value)}</span>;
  // Text that would pass for something else gets its quotes.
  const isAmbiguous = /^(?:-?\d+(?:\.\d+)?|true|false|null|\[\]|\{\}|\s+)$/.test(value);
  return <ValueText value={isAmbiguous ? JSON.stringify(value) : value} />;
}
