import {
  type Catalog,
  compileFlow,
  type CompileOptions,
  type ExecutionSeed,
  type Flow,
  formatDiagnostic,
  type Limits,
  type SettingsPins,
} from "@millrace/core";
import type { Database, RevisionKey, StoredRevision } from "@millrace/prisma";
import { LRUCache } from "lru-cache";
import { badInput, notFound } from "../errors.ts";
import { inOrder, SettingsCache } from "../namespaces/settings-cache.ts";

/** Its `settings` are those that `flow` was compiled with. */
export interface FlowRevision extends StoredRevision {
  readonly flow: Flow;
}

/** An execution is one of these. Without `settings`, it means those that the revision was saved with. */
type Pinned = RevisionKey & Pick<ExecutionSeed, "templates" | "settings">;

/** Counted in characters of source, which a compiled flow's size follows. */
const CACHE_SIZE = 8_000_000;

/** Revisions never change, so each is read and compiled once. */
export class FlowCache {
  private readonly revisions = new LRUCache<string, FlowRevision>({
    maxSize: CACHE_SIZE,
    sizeCalculation: ({ source }) => source.length + 1000,
  });
  private readonly limits: Limits;
  readonly settings: SettingsCache;

  constructor(
    private readonly database: Pick<Database, "of">,
    private readonly catalog: Catalog,
    limits: Limits,
  ) {
    // A flow that was within the limits when it was saved still opens after they are lowered.
    this.limits = { ...limits, flowSourceBytes: Infinity, flowNesting: Infinity, flowValues: Infinity };
    this.settings = new SettingsCache(database, this.limits);
  }

  async get(tenant: string, pinned: Pinned): Promise<FlowRevision> {
    const saved = await this.asSaved(tenant, pinned);
    const { templates = {}, settings = saved.settings } = pinned;
    if (Object.keys(templates).length === 0 && isSame(settings, saved.settings)) return saved;
    const key = cacheKey(tenant, { ...pinned, settings });
    return (
      this.revisions.get(key) ??
      this.add(tenant, key, { ...saved, settings }, await this.templateSources(tenant, pinned))
    );
  }

  put(tenant: string, saved: FlowRevision): FlowRevision {
    this.revisions.set(cacheKey(tenant, { ...saved, settings: undefined }), saved);
    return saved;
  }

  private async asSaved(tenant: string, { namespace, flowId, revision }: RevisionKey): Promise<FlowRevision> {
    const named = { namespace, flowId, revision };
    const key = cacheKey(tenant, named);
    const cached = this.revisions.get(key);
    if (cached) return cached;
    const stored = (await this.database.of(tenant).flows.revision(named)) ?? notFound(nameOf(named));
    return this.add(tenant, key, stored);
  }

  /** `templates` is given for any but the revision as it was saved, which is the only one that is sure to compile. */
  private async add(
    tenant: string,
    key: string,
    stored: StoredRevision,
    templates?: Map<string, string>,
  ): Promise<FlowRevision> {
    const settings = await this.settings.layers(tenant, stored.settings);
    // Someone else may have compiled it while these were read.
    const compiled = this.revisions.get(key) ?? { ...stored, flow: this.compile(stored, { templates, settings }) };
    this.revisions.set(key, compiled);
    return compiled;
  }

  private async templateSources(tenant: string, { templates = {} }: Pinned): Promise<Map<string, string>> {
    const sources = new Map<string, string>();
    for (const [address, revision] of Object.entries(templates)) {
      const [namespace = "", id = ""] = address.split("/");
      sources.set(
        address,
        ((await this.database.of(tenant).templates.find(namespace, id, revision)) ?? notFound(`template ${address}`))
          .source,
      );
    }
    return sources;
  }

  private compile(stored: StoredRevision, options: CompileOptions): Flow {
    const { flow, diagnostics } = compileFlow(stored.source, this.catalog, this.limits, { ...options, isSaved: true });
    if (flow) return flow;
    const errors = diagnostics.filter(({ severity }) => severity === "ERROR");
    if (!options.templates)
      throw new Error(`${nameOf(stored)} no longer compiles: ${errors.map((one) => formatDiagnostic(one)).join("; ")}`);
    const other = options.templates.size > 0 ? "its templates" : "the plugin defaults of its namespace";
    badInput(`${nameOf(stored)} does not fit with ${other}: ${errors.map(({ message }) => message).join("; ")}`);
  }
}

function nameOf({ namespace, flowId, revision }: RevisionKey): string {
  return `revision ${revision} of flow ${namespace}/${flowId}`;
}

function isSame(a: SettingsPins, b: SettingsPins): boolean {
  return String(inOrder(a)) === String(inOrder(b));
}

function cacheKey(tenant: string, { namespace, flowId, revision, templates = {}, settings }: Pinned): string {
  return JSON.stringify([tenant, namespace, flowId, revision, templates, settings && inOrder(settings)]);
}
