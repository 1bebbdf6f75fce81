import { namespaceLineage, type SettingsPins } from "@millrace/core";
import { toLike } from "../like.ts";
import { query, type Queryable, storable, timestamp } from "../sql.ts";

export interface StoredNamespace {
  readonly id: string;
  /** Of its settings, or 0 if it has none. */
  readonly revision: number;
  readonly description: string | null;
  /** Its own list of allowed namespaces. */
  readonly allowed: readonly string[] | null;
}

export interface SettingsRevision {
  readonly namespace: string;
  readonly revision: number;
  readonly source: string;
  readonly savedAt: Date;
  readonly savedBy: string;
}

/** What is kept beside the source of the newest settings, so that it can be asked for without parsing them. */
export interface SettingsSummary {
  readonly description?: string;
  readonly allowed?: readonly string[];
  readonly affectsFlows: boolean;
}

const COLUMNS = "id, revision, description, allowed";

/** The settings that flows get, given the tenant as $1 and a lineage as $2. */
export const PINS = `(SELECT coalesce(json_object_agg(id, namespaces.revision), '{}') FROM namespaces
  WHERE tenant_id = $1 AND id = ANY($2) AND affects_flows)`;

const CONTENTS = {
  namespaces: "namespaces WHERE tenant_id = $1 AND starts_with(id, $2 || '.')",
  flows: "flows WHERE tenant_id = $1 AND namespace = $2",
  tests: "test_suites WHERE tenant_id = $1 AND namespace = $2",
  templates: "template_revisions WHERE tenant_id = $1 AND namespace = $2 AND NOT deleted",
  secrets: "secrets WHERE tenant_id = $1 AND namespace = $2",
  files: "namespace_files WHERE tenant_id = $1 AND namespace = $2",
  keys: "key_values WHERE tenant_id = $1 AND namespace = $2 AND (expires_at IS NULL OR expires_at > $3)",
};

export class Namespaces {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  /** By id. */
  list(): Promise<StoredNamespace[]> {
    return query(this.on, `SELECT ${COLUMNS} FROM namespaces WHERE tenant_id = $1 ORDER BY id`, [this.tenant]);
  }

  /** The ids that match any of these patterns, in which `*` stands for any text and `?` for one character. */
  async matching(patterns: readonly string[]): Promise<string[]> {
    const text = "SELECT id FROM namespaces WHERE tenant_id = $1 AND id LIKE ANY($2) ORDER BY id";
    return (await query<{ id: string }>(this.on, text, [this.tenant, patterns.map(toLike)])).map(({ id }) => id);
  }

  /** Those that exist of this one and the ones above it, outermost first. */
  lineage(id: string): Promise<StoredNamespace[]> {
    const text = `SELECT ${COLUMNS} FROM namespaces WHERE tenant_id = $1 AND id = ANY($2) ORDER BY id`;
    return query(this.on, text, [this.tenant, namespaceLineage(id)]);
  }

  async find(id: string): Promise<StoredNamespace | undefined> {
    const text = `SELECT ${COLUMNS} FROM namespaces WHERE tenant_id = $1 AND id = $2`;
    return (await query<StoredNamespace>(this.on, text, [this.tenant, id]))[0];
  }

  async pins(id: string): Promise<SettingsPins> {
    const values = [this.tenant, namespaceLineage(id)];
    return (await query<{ pins: SettingsPins }>(this.on, `SELECT ${PINS} AS pins`, values))[0]?.pins ?? {};
  }

  /** Creates what is missing of it and the ones above it. */
  async ensure(id: string): Promise<void> {
    const text = "INSERT INTO namespaces (tenant_id, id) SELECT $1, unnest($2::text[]) ON CONFLICT DO NOTHING";
    await query(this.on, text, [this.tenant, namespaceLineage(id)]);
  }

  async settings(namespace: string, revision: number): Promise<SettingsRevision | undefined> {
    const text = `SELECT namespace, revision, source, saved_at AS "savedAt", saved_by AS "savedBy"
      FROM namespace_revisions WHERE tenant_id = $1 AND namespace = $2 AND revision = $3`;
    return (await query<SettingsRevision>(this.on, text, [this.tenant, namespace, revision]))[0];
  }

  /** Numbers go on from those of a deleted namespace, which executions still name. The caller holds the tenant's lock. */
  async addSettings(
    { namespace, source, savedAt, savedBy }: Omit<SettingsRevision, "revision">,
    { description, allowed, affectsFlows }: SettingsSummary,
  ): Promise<void> {
    const text = `WITH added AS (
        INSERT INTO namespace_revisions (tenant_id, namespace, revision, source, saved_at, saved_by)
        SELECT $1::text, $2::text, coalesce(max(revision), 0) + 1, $3::text, $4::timestamptz, $5::text
        FROM namespace_revisions WHERE tenant_id = $1 AND namespace = $2 RETURNING revision
      )
      UPDATE namespaces SET revision = added.revision, description = $6, allowed = $7::jsonb, affects_flows = $8
      FROM added WHERE tenant_id = $1 AND id = $2`;
    await query(this.on, text, [
      ...[this.tenant, namespace, source, timestamp(savedAt.getTime()), savedBy],
      ...[description && storable(description), allowed && JSON.stringify(allowed), affectsFlows],
    ]);
  }

  /** The kinds of thing that are in it, such as "flows". */
  async contents(id: string, now: number): Promise<string[]> {
    const columns = Object.entries(CONTENTS).map(([kind, rows]) => `EXISTS (SELECT FROM ${rows}) AS ${kind}`);
    const values = [this.tenant, id, timestamp(now)];
    const [row] = await query<Record<string, boolean>>(this.on, `SELECT ${columns.join(", ")}`, values);
    return Object.keys(CONTENTS).filter((kind) => row?.[kind]);
  }

  async remove(id: string): Promise<void> {
    await query(this.on, "DELETE FROM namespaces WHERE tenant_id = $1 AND id = $2", [this.tenant, id]);
  }
}
