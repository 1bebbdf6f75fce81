import type { Prisma } from "../generated/client.ts";

export interface StoredTemplate {
  readonly namespace: string;
  readonly templateId: string;
  readonly revision: number;
  readonly source: string;
  readonly savedAt: Date;
  /** Null for one from before there were roles. */
  readonly savedBy: string | null;
}

export class Templates {
  constructor(
    private readonly prisma: Prisma.TransactionClient,
    private readonly tenantId: string,
  ) {}

  /** The latest revision, unless one is named. Only a named one can be of a template that has been deleted. */
  find(namespace: string, templateId: string, revision?: number): Promise<StoredTemplate | null> {
    const where = {
      tenantId: this.tenantId,
      namespace,
      templateId,
      revision,
      ...(revision === undefined && { deleted: false }),
    };
    return this.prisma.templateRevision.findFirst({ where, omit: { deleted: true }, orderBy: { revision: "desc" } });
  }

  /** The latest revision of each, by id. */
  async list(namespace: string, limit: number, after?: string): Promise<StoredTemplate[]> {
    const where = { tenantId: this.tenantId, namespace, deleted: false };
    const latest = await this.prisma.templateRevision.groupBy({
      by: ["templateId"],
      where: { ...where, templateId: { gt: after } },
      _max: { revision: true },
      orderBy: { templateId: "asc" },
      take: limit,
    });
    const keys = latest.map(({ templateId, _max }) => ({ templateId, revision: _max.revision ?? 0 }));
    return this.prisma.templateRevision.findMany({ where: { ...where, OR: keys }, orderBy: { templateId: "asc" } });
  }

  /** Numbers go on from those of a deleted template, which executions still name. */
  async nextRevision(namespace: string, templateId: string): Promise<number> {
    const where = { tenantId: this.tenantId, namespace, templateId };
    const { _max } = await this.prisma.templateRevision.aggregate({ where, _max: { revision: true } });
    return (_max.revision ?? 0) + 1;
  }

  async remove(namespace: string, templateId: string): Promise<void> {
    const where = { tenantId: this.tenantId, namespace, templateId };
    await this.prisma.templateRevision.updateMany({ where, data: { deleted: true } });
  }

  /** The caller holds the tenant's lock. */
  async addRevision(template: StoredTemplate): Promise<void> {
    await this.prisma.templateRevision.create({ data: { ...template, tenantId: this.tenantId } });
  }
}
