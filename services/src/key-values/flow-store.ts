import {
  type KeyValues,
  type Log,
  maskData,
  maskText,
  showsSecret,
  type StoredValue,
  TaskFailure,
  typeValue,
} from "@millrace/core";
import type { Authored } from "@millrace/prisma";
import type { Permission } from "../access/permissions.ts";
import type { App } from "../app.ts";
import { topics } from "../live/live-events.ts";
import { refusalToReach } from "../namespaces/flow-reach.ts";
import { isNamespaceName } from "../namespaces/names.ts";
import { ScopedKeyValues } from "./scoped-store.ts";

/** An attempt's claim, or a trigger. */
interface User {
  readonly tenant: string;
  readonly secrets: readonly string[];
  readonly snapshot: { readonly execution: Authored };
}

/** The store as a task sees it: only where its flow may reach, and closed to secrets, which any viewer could read there. */
export class FlowKeyValues implements KeyValues {
  private readonly store: ScopedKeyValues;

  constructor(
    private readonly app: App,
    private readonly user: User,
    private readonly log?: Log,
  ) {
    this.store = new ScopedKeyValues(app, user.tenant);
  }

  async get(namespace: string, key: string, options?: { inherit: boolean }): Promise<StoredValue | undefined> {
    await this.check("kv:read", namespace);
    return this.store.get(namespace, key, options);
  }

  async update(
    namespace: string,
    key: string,
    change: (old: StoredValue | undefined) => StoredValue,
  ): Promise<StoredValue> {
    await this.check("kv:write", namespace);
    if (showsSecret(key, this.user.secrets)) throw new TaskFailure("a key can't hold a secret");
    const stored = await this.store.update(namespace, key, (old) => this.masked(change(old)));
    this.app.live.publish(topics.edited(this.user.tenant));
    return stored;
  }

  async delete(namespace: string, key: string): Promise<boolean> {
    await this.check("kv:write", namespace);
    const existed = await this.store.delete(namespace, key);
    if (existed) this.app.live.publish(topics.edited(this.user.tenant));
    return existed;
  }

  async keys(namespace: string, prefix: string): Promise<string[]> {
    await this.check("kv:read", namespace);
    return this.store.keys(namespace, prefix);
  }

  private masked(stored: StoredValue): StoredValue {
    const { secrets } = this.user;
    const description = stored.description && maskText(stored.description, secrets);
    if (!showsSecret(stored.value, secrets)) return { ...stored, description };
    this.log?.("WARN", "The value holds a secret, so it is stored with a mask in that secret's place.");
    return { ...stored, ...typeValue(maskData(stored.value, secrets)), description };
  }

  private async check(permission: Permission, namespace: string): Promise<void> {
    // The store itself says what is wrong with a name.
    if (!isNamespaceName(namespace)) return;
    const { steps } = this.app.database.of(this.user.tenant);
    const refusal = await refusalToReach(steps, this.user.snapshot.execution, permission, namespace);
    if (refusal) throw new TaskFailure(`can't use the keys of ${namespace}: ${refusal}`);
  }
}
