import type { Catalog, EngineSettings, RunnerSettings } from "@millrace/core";
import type { BlobStore } from "@millrace/plugins";
import type { Database, Delivery, Quotas } from "@millrace/prisma";
import type { Mail } from "./accounts/mail.ts";
import { type PasswordCost, RecentChecks } from "./accounts/passwords.ts";
import type { CrashPoint } from "./engine/crash-points.ts";
import { Stepper } from "./engine/stepper.ts";
import { createCatalog } from "./flows/catalog.ts";
import { FlowCache } from "./flows/flow-cache.ts";
import { createGraphCaches, type GraphCaches } from "./graphs/caches.ts";
import type { LiveEvents } from "./live/live-events.ts";
import { StageMeters } from "./pipelines/stage-meters.ts";
import { QuotaKeeper } from "./tenants/quotas.ts";
import { type Isolation, Reach } from "./tenants/reach.ts";

export interface Settings extends EngineSettings {
  /** How long an effect may sit in the queue before the sweeper delivers it again, in milliseconds. */
  readonly redeliveryTime: number;
  /** The longest that a background loop or a subscription goes without looking for itself, in milliseconds. */
  readonly pollTime: number;
  /** Whether anyone may make an account and a tenant. */
  readonly signUp: boolean;
  /** In place of the real one, for tests that make many accounts. No setting of the operator's reaches it. */
  readonly passwordCost?: PasswordCost;
  /** Those that the web app offers beside passwords. */
  readonly providers: readonly { readonly id: string; readonly name: string }[];
  /** For untrusted tenants that have none of their own. */
  readonly quotas: Quotas;
  readonly isolation: Isolation;
  /** The folders that `file:///` may read. */
  readonly allowedPaths?: readonly string[];
  readonly runners: RunnerSettings;
  readonly slack: {
    readonly apiUrl: string;
    /** How long a callback may be worked on before it is acknowledged all the same, in milliseconds. */
    readonly answerTime: number;
  };
}

export interface Queue {
  /** Delivering an effect that is already waiting in the queue adds nothing. */
  deliver(deliveries: readonly Delivery[]): Promise<void>;
}

/** What the wiring chooses. */
export interface AppParts {
  readonly database: Database;
  readonly blobs: BlobStore;
  readonly queue: Queue;
  readonly live: LiveEvents;
  readonly settings: Settings;
  readonly now: () => number;
  /** Hears of a fault that has no caller to be told to. */
  readonly report: (doing: string, error: unknown) => void;
  readonly sendMail?: (mail: Mail) => Promise<void>;
  readonly passing?: (point: CrashPoint) => void;
  /** Lets its holder create the first account. */
  readonly setupToken: string;
  /** The sources of the flows that a new tenant is offered. */
  readonly examples: readonly string[];
  /** By default, the types that ship with Millrace. */
  readonly catalog?: Catalog;
}

/** Every use case takes this first. */
export interface App extends AppParts {
  readonly catalog: Catalog;
  readonly flows: FlowCache;
  readonly graphs: GraphCaches;
  readonly stepper: Stepper;
  readonly passwords: RecentChecks;
  readonly reach: Reach;
  readonly quotas: QuotaKeeper;
  readonly stageMeters: StageMeters;
}

export function createApp(parts: AppParts): App {
  const catalog = parts.catalog ?? createCatalog();
  const flows = new FlowCache(parts.database, catalog, parts.settings.limits);
  const engine = { ...parts, flows, reach: new Reach(parts.database, parts.settings.isolation) };
  return {
    ...engine,
    catalog,
    graphs: createGraphCaches(),
    passwords: new RecentChecks(),
    quotas: new QuotaKeeper(parts),
    stageMeters: new StageMeters(),
    stepper: new Stepper(engine),
  };
}
