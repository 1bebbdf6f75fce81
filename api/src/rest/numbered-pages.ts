import { MAX_PAGE_SIZE } from "@millrace/services";
import { RestError } from "./call.ts";
import { countIn } from "./parameters.ts";

const MAX_PAGE = 1_000_000;

export interface Window {
  readonly first: number;
  readonly skip: number;
}

/** `orders` is the one order that the list has, field by field. */
export function windowIn(query: URLSearchParams, orders: readonly string[]): Window {
  const asked = query.getAll("sort").flatMap((order) => order.split(","));
  if (asked.some((order, index) => order !== "" && order !== orders[index]))
    throw new RestError(400, `"sort" can only be ${orders.join(",")}`);
  const first = countIn(query, "size", MAX_PAGE_SIZE) ?? 10;
  return { first, skip: ((countIn(query, "page", MAX_PAGE) ?? 1) - 1) * first };
}

/** For a list that has only cursors. It is read to its end to count it, unless `isEnough` once the page is full. */
export async function readWindow<T>(
  batches: AsyncIterable<readonly T[]>,
  { first, skip }: Window,
  { isEnough = false } = {},
): Promise<{ results: T[]; total: number }> {
  const results: T[] = [];
  let total = 0;
  for await (const batch of batches) {
    results.push(...batch.slice(Math.max(0, skip - total), Math.max(0, skip + first - total)));
    total += batch.length;
    if (isEnough && total > skip + first) break;
  }
  return { results, total };
}
