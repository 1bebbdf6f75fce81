import { namespaceLineage, type SettingsPins } from "@millrace/core";
import type { Prisma } from "../generated/client.ts";
import { escapeLike } from "../like.ts";
import { PINS } from "../namespaces/namespaces.ts";
import { query, type Queryable, storable } from "../sql.ts";

export interface FlowKey {
  readonly namespace: string;
  readonly flowId: string;
}

export interface RevisionKey extends FlowKey {
  readonly revision: number;
}

export interface LatestRevision extends RevisionKey {
  /** Those that an execution would get if it started now. */
  readonly currentSettings: SettingsPins;
}

export interface RevisionSummary {
  readonly revision: number;
  readonly savedAt: Date;
  readonly savedBy: string;
}

export interface StoredRevision extends RevisionKey, RevisionSummary {
  readonly source: string;
  /** Those that it was checked with, and so is known to compile with. */
  readonly settings: SettingsPins;
}

export interface FlowFilter {
  /** This namespace and those below it. */
  readonly namespace?: string;
  /** Part of the id, the namespace or the description, in any case. */
  readonly search?: string;
  /** Only these namespaces and those below them: what the caller may see. */
  readonly within?: readonly string[];
}

const KEY = { namespace: true, flowId: true, revision: true } as const;

export class Flows {
  constructor(
    private readonly prisma: Prisma.TransactionClient,
    private readonly on: Queryable,
    private readonly tenantId: string,
  ) {}

  /** Every start asks, so it is plain SQL. */
  async latest({ namespace, flowId }: FlowKey): Promise<LatestRevision | null> {
    const text = `SELECT revision, ${PINS} AS pins FROM flows WHERE tenant_id = $1 AND namespace = $3 AND flow_id = $4`;
    // A name that is longer than any namespace's finds nothing, and must not cost a lineage of its length.
    const values = [this.tenantId, namespaceLineage(namespace.slice(0, 150)), namespace, flowId];
    const [row] = await query<{ revision: number; pins: SettingsPins }>(this.on, text, values);
    return row ? { namespace, flowId, revision: row.revision, currentSettings: row.pins } : null;
  }

  /** As `latest`, for every flow that has a trigger of this kind. */
  withTriggers(kind: string): Promise<LatestRevision[]> {
    const text = `SELECT namespace, flow_id AS "flowId", revision, (
        SELECT coalesce(json_object_agg(id, namespaces.revision), '{}') FROM namespaces
        WHERE tenant_id = $1 AND affects_flows AND starts_with(flows.namespace || '.', id || '.')
      ) AS "currentSettings"
      FROM flows WHERE tenant_id = $1
        AND (namespace, flow_id) IN (SELECT namespace, flow_id FROM triggers WHERE tenant_id = $1 AND kind = $2)`;
    return query(this.on, text, [this.tenantId, kind]);
  }

  async revision({ namespace, flowId, revision }: RevisionKey): Promise<StoredRevision | null> {
    const key = { tenantId: this.tenantId, namespace, flowId, revision };
    const row = await this.prisma.flowRevision.findUnique({ where: { tenantId_namespace_flowId_revision: key } });
    return row && { ...row, settings: row.settings as SettingsPins };
  }

  /** Newest first, those from before a deletion too. */
  revisions({ namespace, flowId }: FlowKey, limit: number, before?: number): Promise<RevisionSummary[]> {
    const text = `SELECT revision, saved_at AS "savedAt", saved_by AS "savedBy" FROM flow_revisions
      WHERE tenant_id = $1 AND namespace = $2 AND flow_id = $3 AND revision < coalesce($4, 2147483647)
      ORDER BY revision DESC LIMIT $5`;
    return query(this.on, text, [this.tenantId, namespace, flowId, before, limit]);
  }

  /** The latest revision of each flow, by namespace and id. */
  list(filter: FlowFilter, limit: number, after?: FlowKey): Promise<RevisionKey[]> {
    const later = after && {
      OR: [{ namespace: { gt: after.namespace } }, { namespace: after.namespace, flowId: { gt: after.flowId } }],
    };
    return this.prisma.flow.findMany({
      where: { AND: [this.matching(filter), later ?? {}] },
      select: KEY,
      orderBy: [{ namespace: "asc" }, { flowId: "asc" }],
      take: limit,
    });
  }

  count(filter: FlowFilter): Promise<number> {
    return this.prisma.flow.count({ where: this.matching(filter) });
  }

  /** Creates the flow too if need be. Its namespace exists, and the caller holds the tenant's lock. */
  async addRevision(stored: StoredRevision, description?: string): Promise<void> {
    const { prisma, tenantId } = this;
    const key = { tenantId, namespace: stored.namespace, flowId: stored.flowId };
    const latest = { revision: stored.revision, description: description === undefined ? null : storable(description) };
    await prisma.flow.upsert({
      where: { tenantId_namespace_flowId: key },
      create: { ...key, ...latest },
      update: latest,
    });
    await prisma.flowRevision.create({ data: { ...stored, tenantId } });
  }

  /** Its triggers, backfills and test suites go with it, and its revisions stay. */
  async remove({ namespace, flowId }: FlowKey): Promise<void> {
    await this.prisma.flow.deleteMany({ where: { tenantId: this.tenantId, namespace, flowId } });
  }

  async countUnfinished({ namespace, flowId }: FlowKey): Promise<number> {
    const text = `SELECT count(*)::int FROM executions
      WHERE tenant_id = $1 AND namespace = $2 AND flow_id = $3 AND NOT finished`;
    return (await query<{ count: number }>(this.on, text, [this.tenantId, namespace, flowId]))[0]?.count ?? 0;
  }

  private matching({ namespace, search, within }: FlowFilter): Prisma.FlowWhereInput {
    const contains = search && { contains: escapeLike(search), mode: "insensitive" as const };
    return {
      tenantId: this.tenantId,
      AND: [
        namespace ? under([namespace]) : {},
        within ? under(within) : {},
        contains ? { OR: [{ flowId: contains }, { namespace: contains }, { description: contains }] } : {},
      ],
    };
  }
}

function under(roots: readonly string[]): Prisma.FlowWhereInput {
  const below = roots.map((root) => ({ namespace: { startsWith: `${escapeLike(root)}.` } }));
  return { OR: [{ namespace: { in: [...roots] } }, ...below] };
}
