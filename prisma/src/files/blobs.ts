import { query, type Queryable, timestamp } from "../sql.ts";

export interface StoredBlob {
  readonly blobId: string;
  readonly size: number;
}

/** How long a blob outlives a row that named it, so that whoever has just read that row can still use it. */
const GRACE = 10 * 60_000;

/** When to look at a blob that may have lost its last row now. */
export function checkTime(now: number): string {
  return timestamp(now + GRACE);
}

/** The part of a statement that every removal of rows needs. `rows` returns their `tenant_id` and `blob_id`. */
export function releasing(rows: string, checkAt: string): string {
  return `UPDATE blobs SET check_at = ${checkAt} WHERE (tenant_id, id) IN (SELECT tenant_id, blob_id FROM ${rows})`;
}

export class Blobs {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  /** Notes a blob that is about to be written. Unless it is finished by `deadline`, the cleaner removes it. */
  async begin(id: string, deadline: number): Promise<void> {
    const text = "INSERT INTO blobs (tenant_id, id, check_at) VALUES ($1, $2, $3)";
    await query(this.on, text, [this.tenant, id, timestamp(deadline)]);
  }

  /** False if the cleaner came first. Otherwise a row must name it soon. */
  async finish({ blobId, size }: StoredBlob, now: number, sha256?: string): Promise<boolean> {
    const text =
      "UPDATE blobs SET size = $3, check_at = $4, sha256 = $5 WHERE tenant_id = $1 AND id = $2 AND NOT doomed RETURNING 1";
    return (await query(this.on, text, [this.tenant, blobId, size, checkTime(now), sha256])).length > 0;
  }

  async digest(id: string): Promise<string | null | undefined> {
    const text = "SELECT sha256 FROM blobs WHERE tenant_id = $1 AND id = $2";
    return (await query<{ sha256: string | null }>(this.on, text, [this.tenant, id]))[0]?.sha256;
  }

  async setDigest(id: string, sha256: string): Promise<void> {
    await query(this.on, "UPDATE blobs SET sha256 = $3 WHERE tenant_id = $1 AND id = $2", [this.tenant, id, sha256]);
  }
}
