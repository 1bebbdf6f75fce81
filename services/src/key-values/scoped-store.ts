import {
  describeLimit,
  exceedsBytes,
  type KeyValues,
  namespaceLineage,
  printJson,
  type StoredValue,
  TaskFailure,
} from "@millrace/core";
import type { KeyValue, TenantData } from "@millrace/prisma";
import type { App } from "../app.ts";
import { isNamespaceName } from "../namespaces/names.ts";

const KEY = /^[a-zA-Z0-9][\w.-]{0,254}$/;
const MAX_KEYS = 10_000;

/** A tenant's key-value store, with the rules on names and sizes. Tasks and the API both go through it. */
export class ScopedKeyValues implements KeyValues {
  /** Inside a transaction, it is given that transaction's store. */
  constructor(
    private readonly app: App,
    tenant: string,
    private readonly store: TenantData["keyValues"] = app.database.of(tenant).keyValues,
  ) {}

  async get(namespace: string, key: string, options?: { inherit: boolean }): Promise<KeyValue | undefined> {
    checkNames(namespace, key);
    return this.store.find(options?.inherit ? namespaceLineage(namespace) : [namespace], key, this.app.now());
  }

  async update(
    namespace: string,
    key: string,
    change: (old: StoredValue | undefined) => StoredValue,
  ): Promise<KeyValue> {
    checkNames(namespace, key);
    const { limits } = this.app.settings;
    return this.store.update(namespace, key, this.app.now(), (old) => {
      const stored = change(old);
      const isLarge = exceedsBytes(printJson(stored.value) + (stored.description ?? ""), limits.outputBytes);
      if (isLarge) throw new TaskFailure(`the value is too large: ${describeLimit(limits, "outputBytes")}`);
      return stored;
    });
  }

  async delete(namespace: string, key: string): Promise<boolean> {
    checkNames(namespace, key);
    return this.store.delete(namespace, key, this.app.now());
  }

  async keys(namespace: string, prefix: string): Promise<string[]> {
    checkNames(namespace, prefix || "any");
    const keys = await this.store.keys(namespace, prefix, this.app.now(), MAX_KEYS + 1);
    if (keys.length > MAX_KEYS) throw new TaskFailure(`more than ${MAX_KEYS} keys match. Give a longer prefix.`);
    return keys;
  }
}

function checkNames(namespace: string, key: string): void {
  if (!isNamespaceName(namespace)) throw new TaskFailure(`${JSON.stringify(namespace)} is not a valid namespace`);
  if (KEY.test(key)) return;
  throw new TaskFailure(
    `the key ${JSON.stringify(key)} must be up to 255 letters, digits, dots, dashes and underscores, starting with a letter or digit`,
  );
}
