import type { Quotas, Tenant } from "@millrace/prisma";
import { LRUCache } from "lru-cache";
import type { AppParts } from "../app.ts";
import { overLimit } from "../errors.ts";

/** How long another process may take to notice a new quota, and how long a measure of storage is believed. */
const [QUOTA_TIME, STORAGE_TIME] = [2000, 30_000];

/** A tenant that is full must still be able to save the flow that purges it. */
const STORAGE_SHARE = { run: 1, save: 1.1 };

export const NO_QUOTAS: Quotas = { maxRunningExecutions: null, maxStorageMegabytes: null, maxRequestsPerMinute: null };

/** The quotas that apply: the tenant's own, or else for an untrusted one the instance's. Null is no limit. */
export function quotasOf({ settings }: AppParts, tenant: Tenant): Quotas {
  const defaults = tenant.trusted ? NO_QUOTAS : settings.quotas;
  return {
    maxRunningExecutions: tenant.maxRunningExecutions ?? defaults.maxRunningExecutions,
    maxStorageMegabytes: tenant.maxStorageMegabytes ?? defaults.maxStorageMegabytes,
    maxRequestsPerMinute: tenant.maxRequestsPerMinute ?? defaults.maxRequestsPerMinute,
  };
}

export function overQuota(what: string): never {
  overLimit(`this tenant has reached its quota of ${what}`);
}

function overStorage(limit: number): never {
  overQuota(`${limit} MB of storage. Run a flow that only purges, or ask the operator for more.`);
}

/** Counts the bytes of one file as it is written, and throws at the first that is over the quota. */
export interface Meter {
  add(bytes: number): void;
  end(outcome: "kept" | "dropped"): void;
}

/** Holds tenants to their quotas. A tenant that has none costs no query beyond reading that. */
export class QuotaKeeper {
  private readonly quotas: LRUCache<string, Quotas>;
  private readonly storage: LRUCache<string, number>;
  /** The bytes of the files that this process is writing, by tenant. */
  private readonly writing = new Map<string, number>();

  constructor(private readonly app: AppParts) {
    // A look-up that is forgotten while under way must still answer those who wait for it.
    const options = { max: 10_000, ignoreFetchAbort: true };
    this.quotas = new LRUCache({
      ...options,
      ttl: QUOTA_TIME,
      fetchMethod: async (id) => {
        const tenant = await app.database.tenants.find(id);
        return tenant ? quotasOf(app, tenant) : NO_QUOTAS;
      },
    });
    const fetchMethod = (id: string): Promise<number> => app.database.of(id).usage.storedBytes();
    this.storage = new LRUCache({ ...options, ttl: STORAGE_TIME, fetchMethod });
  }

  of(tenant: string): Promise<Quotas> {
    return this.quotas.forceFetch(tenant);
  }

  storedBytes(tenant: string): Promise<number> {
    return this.storage.forceFetch(tenant);
  }

  async checkStorage(tenant: string, purpose: keyof typeof STORAGE_SHARE): Promise<void> {
    const { maxStorageMegabytes: limit } = await this.of(tenant);
    if (limit !== null && (await this.storedBytes(tenant)) >= limit * 1_000_000 * STORAGE_SHARE[purpose])
      overStorage(limit);
  }

  /** Files that other processes are writing are noticed only once they are stored, and storage is measured again. */
  async meter(tenant: string): Promise<Meter> {
    const { maxStorageMegabytes: limit } = await this.of(tenant);
    if (limit === null) return { add: () => undefined, end: () => undefined };
    const [measured, { storage, writing }] = [await this.storedBytes(tenant), this];
    const count = (bytes: number): number => writing.set(tenant, (writing.get(tenant) ?? 0) + bytes).get(tenant) ?? 0;
    const stored = (): number => storage.peek(tenant) ?? measured;
    let own = 0;
    return {
      add(bytes) {
        own += bytes;
        if (stored() + count(bytes) > limit * 1_000_000) overStorage(limit);
      },
      end(outcome) {
        if (count(-own) === 0) writing.delete(tenant);
        if (outcome === "kept" && storage.has(tenant)) storage.set(tenant, stored() + own, { noUpdateTTL: true });
      },
    };
  }

  async countRequest(tenant: string): Promise<void> {
    const { maxRequestsPerMinute: limit } = await this.of(tenant);
    if (limit === null) return;
    const { count } = await this.app.database.tallies.add(`requests ${tenant}`, this.app.now(), 60_000);
    if (count > limit) overQuota(`${limit} requests a minute`);
  }

  forget(tenant: string): void {
    this.quotas.delete(tenant);
    this.storage.delete(tenant);
  }
}
