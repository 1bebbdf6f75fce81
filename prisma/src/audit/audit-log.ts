import { lockName } from "../locks.ts";
import { inTransaction, Parameters, query, type Queryable, storable, timestamp } from "../sql.ts";
import { type AuditEntry, type AuditEvent, EVENT_COLUMNS, hashOf } from "./entry.ts";

const CHAIN_BATCH = 1000;

export interface AuditFilter {
  /** Part of the actor, the action, the target or the details, in any case. */
  readonly search?: string;
  readonly actor?: string;
  /** Its start: "flow." finds every action on flows. */
  readonly action?: string;
  readonly door?: string;
  readonly from?: number;
  readonly to?: number;
}

const EVENT_FIELDS: Record<string, [string, (event: AuditEvent) => string]> = {
  at: ["timestamptz", ({ at }) => at.toISOString()],
  actor: ["text", ({ actor }) => storable(actor)],
  door: ["text", ({ door }) => door],
  address: ["text", ({ address }) => address],
  action: ["text", ({ action }) => action],
  target: ["text", ({ target }) => storable(target)],
  details: ["text", ({ details }) => details],
};

/** Part of a statement in which `owner` gives the tenant. */
export function insertAuditEvents(parameters: Parameters, events: readonly AuditEvent[]): string {
  return `INSERT INTO pending_audit_entries (tenant_id, ${EVENT_COLUMNS})
    SELECT owner.tenant_id, event.* FROM owner, ${parameters.table("event", events, EVENT_FIELDS)}`;
}

export class AuditLog {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  async add(...events: readonly AuditEvent[]): Promise<void> {
    const parameters = new Parameters();
    const owner = `WITH owner AS (SELECT ${parameters.add(this.tenant, "text")} AS tenant_id)`;
    await query(this.on, `${owner} ${insertAuditEvents(parameters, events)}`, parameters.values);
  }

  /** Numbers and hashes the events that are waiting. */
  async chain(): Promise<void> {
    while ((await inTransaction(this.on, (on) => this.chainBatch(on))) === CHAIN_BATCH);
  }

  /** Entries past the number `after`, in that order. */
  async list(filter: AuditFilter, order: "oldest" | "newest", limit: number, after?: number): Promise<AuditEntry[]> {
    const parameters = new Parameters();
    const where = [`tenant_id = ${parameters.add(this.tenant, "text")}`];
    const add = (value: unknown, type: string, condition: (given: string) => string): void => {
      if (value !== undefined) where.push(condition(parameters.add(value, type)));
    };
    const { search, actor, action, door, from, to } = filter;
    add(
      search,
      "text",
      (given) => `strpos(lower(concat_ws(' ', actor, action, target, details)), lower(${given})) > 0`,
    );
    add(actor, "text", (given) => `actor = ${given}`);
    add(action, "text", (given) => `starts_with(action, ${given})`);
    add(door, "text", (given) => `door = ${given}`);
    add(from === undefined ? from : timestamp(from), "timestamptz", (given) => `at >= ${given}`);
    add(to === undefined ? to : timestamp(to), "timestamptz", (given) => `at < ${given}`);
    add(after, "int", (given) => `number ${order === "oldest" ? ">" : "<"} ${given}`);
    const text = `SELECT number, ${EVENT_COLUMNS}, hash FROM audit_entries WHERE ${where.join(" AND ")}
      ORDER BY number ${order === "oldest" ? "ASC" : "DESC"} LIMIT ${parameters.add(limit, "int")}`;
    return (await this.on.query<AuditEntry>(text, parameters.values)).rows;
  }

  /** Oldest first. */
  async *all(filter: AuditFilter = {}): AsyncGenerator<AuditEntry> {
    for (let page: AuditEntry[] = []; ;) {
      page = await this.list(filter, "oldest", CHAIN_BATCH, page.at(-1)?.number);
      yield* page;
      if (page.length < CHAIN_BATCH) return;
    }
  }

  private async chainBatch(on: Queryable): Promise<number> {
    const { tenant } = this;
    await lockName(on, "auditChain", tenant);
    const events = await query<AuditEvent>(
      on,
      `WITH taken AS (
         DELETE FROM pending_audit_entries WHERE position = ANY(ARRAY(
           SELECT position FROM pending_audit_entries WHERE tenant_id = $1 ORDER BY position LIMIT ${CHAIN_BATCH}
         )) RETURNING *
       ) SELECT ${EVENT_COLUMNS} FROM taken ORDER BY position`,
      [tenant],
    );
    if (events.length === 0) return 0;
    let [last] = await new AuditLog(on, tenant).list({}, "newest", 1);
    const entries = events.map((event): AuditEntry => {
      const numbered = { ...event, number: (last?.number ?? 0) + 1 };
      return (last = { ...numbered, hash: hashOf(tenant, last?.hash ?? "", numbered) });
    });
    const parameters = new Parameters();
    const rows = parameters.table("entry", entries, {
      ...EVENT_FIELDS,
      number: ["int", ({ number }) => number],
      hash: ["text", ({ hash }) => hash],
    });
    const text = `INSERT INTO audit_entries (tenant_id, ${EVENT_COLUMNS}, number, hash)
      SELECT ${parameters.add(tenant, "text")}, entry.* FROM ${rows}`;
    await query(on, text, parameters.values);
    return entries.length;
  }
}
