import type { ItemKey, ItemKind } from "@millrace/core";
import { query, type Queryable } from "../sql.ts";

export interface DeployedItem extends ItemKey {
  /** A file's is its version. */
  readonly revision: number;
  /** Null for a file. */
  readonly source: string | null;
  /** Null for all but a file, as are the rest. */
  readonly blobId: string | null;
  readonly size: number | null;
  readonly sha256: string | null;
}

const WITHIN = "tenant_id = $1 AND namespace = ANY($2)";
const NO_BLOB = "NULL::text, NULL::float8, NULL::text";
const ITEMS = `SELECT * FROM (
    (SELECT DISTINCT ON (namespace, path) 'FILE' AS kind, namespace, path AS name, version AS revision,
       NULL::text AS source, blob_id AS "blobId", size::float8,
       (SELECT sha256 FROM blobs WHERE blobs.tenant_id = $1 AND id = blob_id)
     FROM namespace_files WHERE ${WITHIN} ORDER BY namespace, path, version DESC)
    UNION ALL
    (SELECT 'TEST_SUITE', namespace, suite_id, revision, source, ${NO_BLOB} FROM test_suites WHERE ${WITHIN})
    UNION ALL
    (SELECT 'FLOW', namespace, flow_id, revision, source, ${NO_BLOB}
     FROM flows JOIN flow_revisions USING (tenant_id, namespace, flow_id, revision) WHERE ${WITHIN})
    UNION ALL
    (SELECT DISTINCT ON (namespace, template_id) 'TEMPLATE', namespace, template_id, revision, source, ${NO_BLOB}
     FROM template_revisions WHERE ${WITHIN} AND NOT deleted ORDER BY namespace, template_id, revision DESC)
  ) items WHERE kind = ANY($3) AND (namespace, kind, name) > ($4, $5, $6) ORDER BY namespace, kind, name LIMIT $7`;

/** All that a deployment can hold, as one list. */
export class DeployedItems {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  /** The latest of each in these very namespaces, by namespace, kind and name. */
  list(
    namespaces: readonly string[],
    kinds: readonly ItemKind[],
    limit?: number,
    after?: Readonly<Record<keyof ItemKey, string>>,
  ): Promise<DeployedItem[]> {
    const { namespace = "", kind = "", name = "" } = after ?? {};
    return query(this.on, ITEMS, [this.tenant, namespaces, kinds, namespace, kind, name, limit]);
  }
}
