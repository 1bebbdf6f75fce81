import type { EffectKind } from "@millrace/core";
import { query, type Queryable, timestamp } from "../sql.ts";

/** A flow can make up any number of group names, and each would be a time series. */
const MAX_GROUPS = 100;

export interface Load {
  readonly effects: readonly { readonly kind: string; readonly count: number }[];
  /** Attempts that no worker has claimed, for the groups that have the most. */
  readonly waiting: readonly { readonly group: string; readonly count: number; readonly since: Date }[];
  readonly slots: { readonly held: number; readonly waiting: number };
}

/** Counts the work in hand across all tenants. It reads no table that grows with history. */
export class Gauges {
  constructor(private readonly on: Queryable) {}

  async read(): Promise<Load> {
    const effects = await query<Load["effects"][number]>(
      this.on,
      "SELECT kind, count(*)::int AS count FROM effects GROUP BY kind ORDER BY kind",
      [],
    );
    const waiting = await this.waiting();
    const [slots = { held: 0, waiting: 0 }] = await query<Load["slots"]>(
      this.on,
      "SELECT count(*) FILTER (WHERE held)::int AS held, count(*) FILTER (WHERE NOT held)::int AS waiting FROM slots",
      [],
    );
    return { effects, waiting, slots };
  }

  waiting(): Promise<Load["waiting"]> {
    return query<Load["waiting"][number]>(
      this.on,
      `SELECT worker_group AS "group", count(*)::int AS count, min(due_at) AS since FROM effects
       WHERE worker_group IS NOT NULL GROUP BY worker_group ORDER BY count(*) DESC, worker_group LIMIT $1`,
      [MAX_GROUPS],
    );
  }

  /** What was due before this time and has not been done, attempts aside. */
  overdue(before: number): Promise<{ kind: EffectKind; count: number; since: Date }[]> {
    return query(
      this.on,
      "SELECT kind, count(*)::int, min(due_at) AS since FROM effects WHERE kind <> 'attempt' AND due_at < $1 GROUP BY kind",
      [timestamp(before)],
    );
  }
}
