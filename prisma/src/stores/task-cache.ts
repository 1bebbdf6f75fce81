import { type DataMap, parseJson, printJson } from "@millrace/core";
import { optionalTimestamp, query, timestamp } from "../sql.ts";
import type { Tenancy } from "../tenancy.ts";

export class TaskCache {
  constructor(private readonly tenancy: Tenancy) {}

  async find(key: string, now: number): Promise<DataMap | undefined> {
    const text =
      "SELECT outputs FROM cached_outputs WHERE tenant_id = $1 AND key = $2 AND (expires_at IS NULL OR expires_at > $3)";
    const [row] = await query<{ outputs: string }>(this.tenancy.on, text, [this.tenancy.tenant, key, timestamp(now)]);
    return row && (parseJson(row.outputs, Infinity) as DataMap);
  }

  async put(key: string, outputs: DataMap, expiresAt: number | undefined): Promise<void> {
    await query(
      this.tenancy.on,
      `INSERT INTO cached_outputs VALUES ($1, $2, $3, $4)
       ON CONFLICT (tenant_id, key) DO UPDATE SET outputs = excluded.outputs, expires_at = excluded.expires_at`,
      [this.tenancy.tenant, key, printJson(outputs), optionalTimestamp(expiresAt)],
    );
  }
}
