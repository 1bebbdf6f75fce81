import { X } from "lucide-react";
import type { ReactElement } from "react";
import { LABEL_PARAMETER } from "@/navigation/paths";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { formatDateTime } from "@/time/format";
import { filtersIn } from "./execution-filter";

const NAMES = new Map(
  Object.entries({
    from: "From",
    to: "Before",
    trigger: "Trigger",
    startedBy: "Started by",
    subflows: "Subflows",
    id: "Id",
  }),
);

function shown(parameter: string, value: string): string {
  const isInstant = (parameter === "from" || parameter === "to") && !Number.isNaN(Date.parse(value));
  return isInstant ? formatDateTime(value) : value;
}

/** The filters that have no control in sight, each with a way to drop it. */
export function FilterChips(): ReactElement {
  const [params, setParams] = useUrlFilter();
  const chips = filtersIn(params).flatMap(([parameter, value]) => {
    const name = parameter.startsWith(LABEL_PARAMETER) ? parameter.slice(LABEL_PARAMETER.length) : NAMES.get(parameter);
    return name === undefined ? [] : [{ parameter, name, value }];
  });
  return (
    <ul aria-label="Filters" className="flex w-full flex-wrap gap-1.5 empty:hidden">
      {chips.map(({ parameter, name, value }, index) => (
        <li
          key={index}
          className="flex min-h-8 items-center gap-1 rounded-2xl border border-line-strong bg-surface pr-1 pl-3 text-[0.8125rem]"
        >
          <span className="wrap-anywhere">
            <span className="text-muted">{name}:</span> {shown(parameter, value)}
          </span>
          <button
            type="button"
            aria-label={`Stop filtering by ${name}`}
            onClick={() => setParams({ [parameter]: params.getAll(parameter).filter((other) => other !== value) })}
            className="rounded-full p-1.5 text-muted hover:bg-ink/6 hover:text-ink"
          >
            <X className="size-3.5" />
          </button>
        </li>
      ))}
    </ul>
  );
}
