import { type KeyValueType, parseJson, printJson, type StoredValue } from "@millrace/core";
import { lockName } from "../locks.ts";
import { Namespaces } from "../namespaces/namespaces.ts";
import {
  inTransaction,
  optionalTimestamp,
  query,
  type Slice,
  storable,
  timestamp,
  toSlice,
  withinBytes,
} from "../sql.ts";
import type { Tenancy } from "../tenancy.ts";

export interface KeyValue extends StoredValue {
  readonly namespace: string;
  readonly key: string;
}

interface Row {
  readonly namespace: string;
  readonly key: string;
  readonly value: string;
  readonly type: KeyValueType;
  readonly description: string | null;
  readonly expires_at: Date | null;
}

const COLUMNS = "namespace, key, value, type, description, expires_at";
const LIVE = "tenant_id = $1 AND (expires_at IS NULL OR expires_at > $2)";

/** An expired key is treated as absent everywhere, whether or not its row is still there. */
export class KeyValueReader {
  constructor(protected readonly tenancy: Tenancy) {}

  /** From the deepest of these namespaces that has the key. */
  async find(namespaces: readonly string[], key: string, now: number): Promise<KeyValue | undefined> {
    const text = `SELECT ${COLUMNS} FROM key_values WHERE ${LIVE} AND namespace = ANY($3) AND key = $4 ORDER BY length(namespace) DESC LIMIT 1`;
    const [row] = await query<Row>(this.tenancy.on, text, [this.tenancy.tenant, timestamp(now), namespaces, key]);
    return row && toKeyValue(row);
  }

  async keys(namespace: string, prefix: string, now: number, limit: number): Promise<string[]> {
    const text = `SELECT key FROM key_values WHERE ${LIVE} AND namespace = $3 AND starts_with(key, $4) ORDER BY key LIMIT $5`;
    const rows = await query<{ key: string }>(this.tenancy.on, text, [
      this.tenancy.tenant,
      timestamp(now),
      namespace,
      prefix,
      limit,
    ]);
    return rows.map(({ key }) => key);
  }

  /** By key, each from the deepest of these namespaces that has it. */
  async list(namespaces: readonly string[], now: number, limit: number, after: string): Promise<Slice<KeyValue>> {
    const text = `SELECT DISTINCT ON (key) ${COLUMNS} FROM key_values WHERE ${LIVE} AND namespace = ANY($3) AND key > $4
      ORDER BY key, length(namespace) DESC LIMIT $5`;
    const values = [this.tenancy.tenant, timestamp(now), namespaces, after, limit];
    return toSlice(
      await query<Row>(this.tenancy.on, withinBytes(text, "key", "octet_length(value)"), values),
      toKeyValue,
    );
  }
}

export class KeyValueStore extends KeyValueReader {
  /** The lock is on the name, because a key that does not exist yet has no row to lock. */
  update(
    namespace: string,
    key: string,
    now: number,
    change: (old: StoredValue | undefined) => StoredValue,
  ): Promise<KeyValue> {
    const { tenant } = this.tenancy;
    return inTransaction(this.tenancy.on, async (on) => {
      await lockName(on, "keyValue", `${tenant} ${namespace} ${key}`);
      const old = await new KeyValueReader({ ...this.tenancy, on }).find([namespace], key, now);
      const stored = change(old);
      if (!old) await new Namespaces(on, tenant).ensure(namespace);
      const { value, type, description, expiresAt } = stored;
      await query(
        on,
        `INSERT INTO key_values (tenant_id, ${COLUMNS}) VALUES ($1, $2, $3, $4, $5, $6, $7)
         ON CONFLICT (tenant_id, namespace, key) DO UPDATE
         SET value = excluded.value, type = excluded.type, description = excluded.description, expires_at = excluded.expires_at`,
        [
          tenant,
          namespace,
          key,
          printJson(value),
          type,
          description && storable(description),
          optionalTimestamp(expiresAt),
        ],
      );
      return { ...stored, namespace, key };
    });
  }

  async delete(namespace: string, key: string, now: number): Promise<boolean> {
    const text = `DELETE FROM key_values WHERE tenant_id = $1 AND namespace = $3 AND key = $4 RETURNING (${LIVE}) AS live`;
    const [row] = await query<{ live: boolean }>(this.tenancy.on, text, [
      this.tenancy.tenant,
      timestamp(now),
      namespace,
      key,
    ]);
    return row?.live ?? false;
  }
}

function toKeyValue({ namespace, key, value, type, description, expires_at }: Row): KeyValue {
  return {
    namespace,
    key,
    type,
    value: parseJson(value, Infinity),
    description: description ?? undefined,
    expiresAt: expires_at?.getTime(),
  };
}
