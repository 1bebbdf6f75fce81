import type { Slice } from "@millrace/prisma";
import { badInput, overLimit } from "./errors.ts";

export const MAX_PAGE_SIZE = 1000;
export const DEFAULT_PAGE_SIZE = 100;

export interface PageRequest {
  readonly first?: number | null;
  readonly after?: string | null;
}

export interface Page<Item> {
  readonly nodes: readonly Item[];
  readonly hasNextPage: boolean;
  /** Where to go on from. An empty page gives back the cursor that it was asked for. */
  readonly endCursor?: string;
}

export interface CountedPage<Item> extends Page<Item> {
  /** Counts only when called. */
  readonly totalCount: () => Promise<number> | number;
}

export function pageSize({ first }: PageRequest): number {
  const size = first ?? DEFAULT_PAGE_SIZE;
  if (size < 0) badInput(`"first" can't be negative`);
  if (size > MAX_PAGE_SIZE) overLimit(`a page holds at most ${MAX_PAGE_SIZE} items`);
  return size;
}

/** `fetch` gives a `Slice` if it may stop short of the limit while more rows follow. */
export async function readPage<Item>(
  { first, after }: PageRequest,
  fetch: (limit: number) => Promise<Slice<Item> | Item[]>,
  cursorOf: (item: Item) => string,
): Promise<Page<Item>> {
  const size = pageSize({ first });
  const fetched = await fetch(size + 1);
  const { items: found, cut } = Array.isArray(fetched) ? { items: fetched, cut: false } : fetched;
  const nodes = found.slice(0, size);
  const last = nodes.at(-1);
  return {
    nodes,
    hasNextPage: cut || found.length > size,
    endCursor: last === undefined ? (after ?? undefined) : cursorOf(last),
  };
}

export function checkCursor({ after }: PageRequest, form: RegExp): string | undefined {
  if (after === undefined || after === null) return undefined;
  return form.test(after) ? after : badInput(`"after" must be an endCursor from the same list`);
}

/** The cursor of a list whose items are numbered from 1. */
export function numberCursor(request: PageRequest): number {
  return Number(checkCursor(request, /^\d{1,9}$/) ?? 0);
}

export async function* everyPage<Item>(
  read: (request: PageRequest) => Promise<Page<Item>>,
): AsyncGenerator<readonly Item[]> {
  for (let after: string | undefined, more = true; more;) {
    const page: Page<Item> = await read({ first: MAX_PAGE_SIZE, after });
    yield page.nodes;
    [after, more] = [page.endCursor, page.hasNextPage];
  }
}

/**
 * A page of a list that is read whole, in the order of a unique key. The cursor holds the key and not a place, so items
 * that come or go between two pages move no others.
 */
export async function pageOf<Item>(
  all: readonly Item[],
  keyOf: (item: Item) => string,
  request: PageRequest,
): Promise<CountedPage<Item>> {
  const after = Buffer.from(checkCursor(request, /^k[\w-]+$/)?.slice(1) ?? "", "base64url").toString();
  const later = all.filter((item) => keyOf(item) > after).sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  const page = await readPage(
    request,
    (limit) => Promise.resolve(later.slice(0, limit)),
    (item) => `k${Buffer.from(keyOf(item)).toString("base64url")}`,
  );
  return { ...page, totalCount: () => all.length };
}
