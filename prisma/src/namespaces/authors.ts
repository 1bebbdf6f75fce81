import type { ExecutionSeed } from "@millrace/core";
import { GRANTS, type StoredGrant } from "../access/bindings.ts";
import { query, type Queryable } from "../sql.ts";

/** The revisions that an execution runs. */
export type Authored = Pick<ExecutionSeed, "namespace" | "flowId" | "revision" | "templates" | "settings" | "test">;

export interface Author {
  readonly email: string;
  /** What they saved, or that they saved or ran its test. Settings and tests have no id. */
  readonly kind: "flow" | "template" | "settings" | "test";
  readonly namespace: string;
  readonly id: string;
  /** As they are now, so none for someone who has left. */
  readonly grants: readonly StoredGrant[];
}

const AUTHORS = `SELECT saved.*, coalesce((
    SELECT ${GRANTS} FROM memberships member JOIN users ON users.id = member.user_id
    WHERE member.tenant_id = $1 AND users.email = saved.email
  ), '[]') AS grants FROM (
    SELECT saved_by AS email, 'flow' AS kind, namespace, flow_id AS id FROM flow_revisions
    WHERE tenant_id = $1 AND namespace = $2 AND flow_id = $3 AND revision = $4
    UNION ALL
    SELECT saved_by, 'template', namespace, template_id FROM json_each_text($5) pin JOIN template_revisions
    ON (tenant_id, namespace, template_id, revision) = ($1, split_part(key, '/', 1), split_part(key, '/', 2), value::int)
    WHERE saved_by IS NOT NULL
    UNION ALL
    SELECT saved_by, 'settings', namespace, '' FROM json_each_text($6) pin JOIN namespace_revisions
    ON (tenant_id, namespace, revision) = ($1, key, value::int)
    UNION ALL
    SELECT unnest($7::text[]), 'test', $2, ''
  ) saved ORDER BY kind, namespace, id`;

export class Authors {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  /** Whoever saved the flow, its settings and its templates, in that order, and then whoever is testing it. */
  of({ namespace, flowId, revision, templates = {}, settings = {}, test }: Authored): Promise<Author[]> {
    const pins = [JSON.stringify(templates), JSON.stringify(settings)];
    return query(this.on, AUTHORS, [this.tenant, namespace, flowId, revision, ...pins, test?.testers ?? []]);
  }
}
