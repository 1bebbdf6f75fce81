import { ChevronLeft, ChevronRight } from "lucide-react";
import { useState, type ReactElement } from "react";
import type { PageInfo } from "@/generated/graphql";
import { Button } from "./button";

const PAGE_SIZE = 25;

export interface Paging {
  variables: { first: number; after: string | undefined };
  offset: number;
  forward: (cursor: string) => void;
  back: () => void;
}

/** Cursors only lead forward, so the way back is remembered. A change of filter returns to the first page. */
export function usePaging(filter: object, size = PAGE_SIZE): Paging {
  const key = JSON.stringify(filter);
  const [trail, setTrail] = useState({ key, cursors: [] as string[] });
  if (trail.key !== key) setTrail({ key, cursors: [] });
  const { cursors } = trail;
  return {
    variables: { first: size, after: cursors.at(-1) },
    offset: cursors.length * size,
    forward: (cursor) => setTrail({ key, cursors: cursors.includes(cursor) ? cursors : [...cursors, cursor] }),
    back: () => setTrail({ key, cursors: cursors.slice(0, -1) }),
  };
}

interface PagerProps {
  paging: Paging;
  /** Without a count, the total is given only on the last page. */
  page: { nodes: unknown[]; pageInfo: PageInfo; totalCount?: number };
}

export function Pager({ paging, page }: PagerProps): ReactElement {
  const next = page.pageInfo.hasNextPage ? page.pageInfo.endCursor : null;
  const last = paging.offset + page.nodes.length;
  // A count that was taken apart from the page may be older than it.
  const total = next ? page.totalCount && Math.max(page.totalCount, last + 1) : last;
  return (
    <nav
      aria-label="Pages"
      className="flex min-h-12 items-center justify-between gap-3 border-t px-4 text-[0.8125rem] text-muted"
    >
      <span className="tabular-nums">
        {Math.min(paging.offset + 1, last)}–{last}
        {total !== undefined && ` of ${total.toLocaleString()}`}
      </span>
      {(next || paging.offset > 0) && (
        <span className="flex gap-2">
          <Button size="small" icon={ChevronLeft} disabled={paging.offset === 0} onClick={paging.back}>
            Previous
          </Button>
          <Button size="small" disabled={!next} onClick={() => next && paging.forward(next)}>
            Next <ChevronRight className="size-4" />
          </Button>
        </span>
      )}
    </nav>
  );
}
