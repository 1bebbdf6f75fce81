import { query, type Queryable } from "../sql.ts";
import { checkTime, releasing, type StoredBlob } from "./blobs.ts";

export interface NamespaceFile extends StoredBlob {
  readonly namespace: string;
  readonly path: string;
  readonly version: number;
  readonly savedAt: Date;
  readonly savedBy: string;
}

type FileVersion = Pick<NamespaceFile, "namespace" | "path" | "version">;

const COLUMNS = `namespace, path, version, blob_id AS "blobId", size::float8, saved_at AS "savedAt", saved_by AS "savedBy"`;
const IN_NAMESPACE = "tenant_id = $1 AND namespace = $2";

/** A caller that writes holds the tenant's lock. */
export class NamespaceFileStore {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  /** By default the newest version. */
  async find(namespace: string, path: string, version?: number): Promise<NamespaceFile | undefined> {
    const text = `SELECT ${COLUMNS} FROM namespace_files WHERE ${IN_NAMESPACE} AND path = $3
      AND ($4::bigint IS NULL OR version = $4) ORDER BY version DESC LIMIT 1`;
    return (await query<NamespaceFile>(this.on, text, [this.tenant, namespace, path, version]))[0];
  }

  /** Newest first. */
  versions(namespace: string, path: string): Promise<NamespaceFile[]> {
    const text = `SELECT ${COLUMNS} FROM namespace_files WHERE ${IN_NAMESPACE} AND path = $3 ORDER BY version DESC`;
    return query(this.on, text, [this.tenant, namespace, path]);
  }

  /** The newest version of each, by path. */
  list(namespace: string, prefix: string, limit: number, after = ""): Promise<NamespaceFile[]> {
    const text = `SELECT DISTINCT ON (path) ${COLUMNS} FROM namespace_files
      WHERE ${IN_NAMESPACE} AND path >= $3 AND starts_with(path, $3) AND path > $4 ORDER BY path, version DESC LIMIT $5`;
    return query(this.on, text, [this.tenant, namespace, prefix, after, limit]);
  }

  async count(namespace: string, prefix: string): Promise<number> {
    const text = `SELECT count(DISTINCT path)::int FROM namespace_files WHERE ${IN_NAMESPACE} AND starts_with(path, $3)`;
    return (await query<{ count: number }>(this.on, text, [this.tenant, namespace, prefix]))[0]?.count ?? 0;
  }

  /** A file that this path would make a folder of, or one inside the folder that the path is. */
  async obstacle(namespace: string, path: string): Promise<string | undefined> {
    const folders = path.split("/").map((_, depth, parts) => parts.slice(0, depth).join("/"));
    // "0" is the character after the slash.
    const text = `SELECT path FROM namespace_files
      WHERE ${IN_NAMESPACE} AND (path = ANY($4) OR (path > $3 || '/' AND path < $3 || '0')) LIMIT 1`;
    return (await query<{ path: string }>(this.on, text, [this.tenant, namespace, path, folders]))[0]?.path;
  }

  async add(files: readonly NamespaceFile[]): Promise<void> {
    const text = `INSERT INTO namespace_files (tenant_id, namespace, path, version, blob_id, size, saved_at, saved_by)
      SELECT $1, file.* FROM json_to_recordset($2::text::json)
        AS file(namespace text, path text, version int, "blobId" text, size bigint, "savedAt" timestamptz, "savedBy" text)`;
    await query(this.on, text, [this.tenant, JSON.stringify(files)]);
  }

  /** With all its versions. */
  async move(namespace: string, path: string, to: string): Promise<void> {
    const text = `UPDATE namespace_files SET path = $4 WHERE ${IN_NAMESPACE} AND path = $3`;
    await query(this.on, text, [this.tenant, namespace, path, to]);
  }

  /** Removes the versions of each, up to the one given. */
  async remove(files: readonly FileVersion[], now: number): Promise<void> {
    if (files.length === 0) return;
    const text = `WITH gone AS (
        DELETE FROM namespace_files own USING json_to_recordset($2::text::json) AS file(namespace text, path text, version int)
        WHERE tenant_id = $1 AND own.namespace = file.namespace AND own.path = file.path AND own.version <= file.version
        RETURNING tenant_id, blob_id
      ) ${releasing("gone", "$3")}`;
    await query(this.on, text, [this.tenant, JSON.stringify(files), checkTime(now)]);
  }
}
