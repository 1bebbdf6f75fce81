import { type Data, readLabels } from "@millrace/core";
import type { ExecutionFilter } from "@millrace/prisma";
import { type Actor, reachOf } from "../access/actor.ts";
import { invalid } from "../errors.ts";
import { idsBelow } from "../ids.ts";
import { instant } from "../instant.ts";

/** An id is made a moment before or after its execution's time is taken. This is far more than that moment. */
const ID_SLACK = 24 * 3_600_000;

export interface ExecutionSearch extends Omit<ExecutionFilter, "labels" | "within" | "from" | "to"> {
  readonly labels?: Data;
  /** Instants in ISO 8601. `to` is left out of the range. */
  readonly from?: string;
  readonly to?: string;
}

/** Checks a search, and narrows it to what the caller may see. */
export function executionFilterOf(actor: Actor, search: ExecutionSearch): ExecutionFilter {
  const { labels, diagnostics } = readLabels(search.labels ?? new Map());
  if (diagnostics.length > 0) invalid(diagnostics);
  const [from, to] = [instant("from", search.from), instant("to", search.to)];
  return {
    ...search,
    labels,
    from: from === undefined ? undefined : { time: from, id: idsBelow(from - ID_SLACK) },
    to: to === undefined ? undefined : { time: to, id: idsBelow(to + ID_SLACK) },
    within: reachOf(actor, "execution:read"),
  };
}
