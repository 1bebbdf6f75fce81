import type { ExecutionPurge } from "@millrace/core";
import { optionalTimestamp, query, type Queryable, timestamp } from "../sql.ts";
import { checkTime, releasing, type StoredBlob } from "./blobs.ts";

export interface StoredFile extends StoredBlob {
  readonly uri: string;
  readonly name: string;
  readonly namespace: string;
  readonly executionId?: string;
  /** The id of the user, for an upload. */
  readonly uploadedBy?: string | null;
  readonly savedAt: Date;
}

const COLUMNS = `uri, name, namespace, execution_id AS "executionId", uploaded_by AS "uploadedBy",
  blob_id AS "blobId", size::float8, saved_at AS "savedAt"`;

export class StoredFiles {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  /** Of the executions that share it, this one's row comes first. */
  async find(uri: string, executionId = ""): Promise<StoredFile | undefined> {
    const text = `SELECT ${COLUMNS} FROM files WHERE tenant_id = $1 AND uri = $2 ORDER BY execution_id <> $3 LIMIT 1`;
    return (await query<StoredFile>(this.on, text, [this.tenant, uri, executionId]))[0];
  }

  /** Finds one and puts off its expiry. */
  async renew(uri: string, expiresAt: number): Promise<StoredFile | undefined> {
    const text = `UPDATE files SET expires_at = $3 WHERE tenant_id = $1 AND uri = $2 RETURNING ${COLUMNS}`;
    return (await query<StoredFile>(this.on, text, [this.tenant, uri, timestamp(expiresAt)]))[0];
  }

  /** By address. */
  ofExecution(executionId: string, limit: number, after: string): Promise<StoredFile[]> {
    const text = `SELECT ${COLUMNS} FROM files WHERE tenant_id = $1 AND execution_id = $2 AND uri > $3 ORDER BY uri LIMIT $4`;
    return query(this.on, text, [this.tenant, executionId, after, limit]);
  }

  async count(executionId: string): Promise<number> {
    const text = "SELECT count(*)::int FROM files WHERE tenant_id = $1 AND execution_id = $2";
    return (await query<{ count: number }>(this.on, text, [this.tenant, executionId]))[0]?.count ?? 0;
  }

  /** It does nothing if there is such a row. */
  async add(file: StoredFile, expiresAt?: number): Promise<void> {
    const text = `INSERT INTO files (tenant_id, uri, name, namespace, execution_id, uploaded_by, blob_id, size, saved_at, expires_at)
      VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) ON CONFLICT DO NOTHING`;
    const { uri, name, namespace, executionId = "", uploadedBy, blobId, size, savedAt } = file;
    const times = [timestamp(savedAt.getTime()), optionalTimestamp(expiresAt)];
    const values = [this.tenant, uri, name, namespace, executionId, uploadedBy, blobId, size, ...times];
    await query(this.on, text, values);
  }

  /** Gives an execution a row for each of these that belongs to one of its namespace. Returns how many of them exist. */
  async share(uris: readonly string[], to: { id: string; namespace: string }, expiresAt: number): Promise<number> {
    const text = `WITH found AS (
        SELECT DISTINCT ON (uri) * FROM files WHERE tenant_id = $1 AND uri = ANY($2) AND execution_id <> ''
      ), shared AS (
        INSERT INTO files (tenant_id, uri, name, namespace, execution_id, blob_id, size, saved_at, expires_at)
        SELECT tenant_id, uri, name, namespace, $3, blob_id, size, saved_at, $5 FROM found WHERE namespace = $4
        ON CONFLICT DO NOTHING
      ) SELECT FROM found`;
    return (await query(this.on, text, [this.tenant, uris, to.id, to.namespace, timestamp(expiresAt)])).length;
  }

  async remove(uri: string, now: number, executionId = ""): Promise<boolean> {
    return (await this.removeWhere("uri = $3 AND execution_id = $4", [uri, executionId], now)).length > 0;
  }

  /** Returns their addresses. */
  removeOf(executionId: string, now: number): Promise<string[]> {
    return this.removeWhere("execution_id = $3", [executionId], now);
  }

  /** The executions below this one that have ended and have files. */
  ownersBelow(executionId: string): Promise<{ id: string; namespace: string }[]> {
    const text = `WITH RECURSIVE below AS (
        SELECT id, namespace, finished FROM executions WHERE tenant_id = $1 AND parent_id = $2
        UNION SELECT e.id, e.namespace, e.finished FROM executions e JOIN below ON e.parent_id = below.id WHERE e.tenant_id = $1
      ) SELECT id, namespace FROM below
      WHERE finished AND EXISTS (SELECT FROM files WHERE tenant_id = $1 AND execution_id = below.id)`;
    return query(this.on, text, [this.tenant, executionId]);
  }

  /** Spares those of an execution that has been restarted meanwhile. Returns how many. */
  async removeOfFinished(executionIds: readonly string[], now: number): Promise<number> {
    const where = "execution_id IN (SELECT id FROM executions WHERE id = ANY($3) AND finished)";
    return (await this.removeWhere(where, [executionIds], now)).length;
  }

  /** Removes up to `limit` of the files that were kept when their executions were purged. `start` begins their addresses. */
  async removeKept(purge: ExecutionPurge, start: string, now: number, limit: number): Promise<number> {
    const where = `ctid = ANY(ARRAY(
        SELECT ctid FROM files WHERE expires_at = 'infinity' AND tenant_id = $1 AND starts_with(uri, $3)
          AND ($4::text IS NULL OR starts_with(namespace || '.', $4 || '.')) AND saved_at >= $5 AND saved_at < $6
        LIMIT $7 FOR UPDATE SKIP LOCKED))`;
    const values = [start, purge.namespace, timestamp(purge.from ?? 0), timestamp(purge.before), limit];
    return (await this.removeWhere(where, values, now)).length;
  }

  private async removeWhere(where: string, values: readonly unknown[], now: number): Promise<string[]> {
    const text = `WITH gone AS (DELETE FROM files WHERE tenant_id = $1 AND ${where} RETURNING tenant_id, uri, blob_id),
      released AS (${releasing("gone", "$2")}) SELECT uri FROM gone ORDER BY uri`;
    const rows = await query<{ uri: string }>(this.on, text, [this.tenant, checkTime(now), ...values]);
    return rows.map(({ uri }) => uri);
  }
}
