import { query, type Queryable, timeAs, timestamp } from "../sql.ts";

/** One worker's share of a worker group. */
export interface Places {
  readonly group: string;
  readonly total: number;
  readonly taken: number;
}

export interface Heartbeat {
  readonly id: string;
  readonly host: string;
  readonly pid: number;
  readonly version: string;
  readonly roles: readonly string[];
  readonly backend: "postgres" | "redis";
  readonly places: readonly Places[];
  readonly startedAt: number;
}

export interface StoredProcess extends Heartbeat {
  readonly seenAt: number;
}

/** A process that crashes in a loop leaves a row each time. */
const MAX_PROCESSES = 1000;

export class Processes {
  constructor(private readonly on: Queryable) {}

  async beat(heartbeat: Heartbeat, now: number, expiresAt: number): Promise<void> {
    const { id, host, pid, version, roles, backend, places, startedAt } = heartbeat;
    await query(
      this.on,
      `INSERT INTO processes (id, host, pid, version, roles, backend, places, started_at, seen_at, expires_at)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)
       ON CONFLICT (id) DO UPDATE SET places = $7, seen_at = $9, expires_at = $10`,
      [id, host, pid, version, roles, backend, JSON.stringify(places), ...[startedAt, now, expiresAt].map(timestamp)],
    );
  }

  async remove(id: string): Promise<void> {
    await query(this.on, "DELETE FROM processes WHERE id = $1", [id]);
  }

  /** The most recently seen first. */
  list(now: number): Promise<StoredProcess[]> {
    return query<StoredProcess>(
      this.on,
      `SELECT id, host, pid, version, roles, backend, places, ${timeAs("started_at", "startedAt")}, ${timeAs("seen_at", "seenAt")}
       FROM processes WHERE expires_at > $1 ORDER BY seen_at DESC LIMIT $2`,
      [timestamp(now), MAX_PROCESSES],
    );
  }
}
