import type { ReactElement } from "react";
import type { CataloguePropertyFragment } from "@/generated/graphql";
import { Markdown } from "@/ui/markdown";

export function PropertyList({ properties }: { properties: readonly CataloguePropertyFragment[] }): ReactElement {
  return (
    <ul className="divide-y text-[0.8125rem]">
      {properties.map(({ name, type, required, default: fallback, description }) => (
        <li key={name} className="py-2 text-muted">
          <p className="flex flex-wrap items-baseline gap-x-2.5 wrap-anywhere">
            <code className="text-xs font-semibold text-ink">{name}</code>
            <span className="text-xs">{type}</span>
            {required && <span className="text-xs font-medium text-accent">required</span>}
            {fallback !== null && (
              <span className="text-xs">
                default <code className="text-ink">{fallback}</code>
              </span>
            )}
          </p>
          {description && <Markdown>{description}</Markdown>}
        </li>
      ))}
    </ul>
  );
}
