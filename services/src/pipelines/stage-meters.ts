import { type StageLabels, StageSeries } from "./stage-series.ts";

/** Stages that have series of their own. Flows name them, so without a bound a tenant could fill Prometheus. */
const MOST = { inAll: 1000, ofTenant: 250 };

/** No real name has parentheses. */
const OTHER = "(other)";

interface Entry {
  readonly series: StageSeries;
  users: number;
}

/** The Prometheus series of the stages that have run in this process. */
export class StageMeters {
  /** Those that were used longest ago come first. */
  private readonly entries = new Map<string, Entry>();
  private others?: StageSeries;

  constructor(private readonly most = MOST) {}

  get all(): StageSeries[] {
    return [...Array.from(this.entries.values(), ({ series }) => series), ...(this.others ? [this.others] : [])];
  }

  /** The series are kept at least until `release` is called. With no room, they are those that all the rest share. */
  take(labels: StageLabels): { readonly series: StageSeries; readonly release: () => void } {
    const { tenant, namespace, flow, task, stage } = labels;
    const key = JSON.stringify([tenant, namespace, flow, task, stage]);
    if (!this.entries.has(key) && !this.makeRoom(tenant)) {
      this.others ??= new StageSeries({ tenant: OTHER, namespace: OTHER, flow: OTHER, task: OTHER, stage: OTHER });
      return { series: this.others, release: () => undefined };
    }
    const entry = this.entries.get(key) ?? { series: new StageSeries(labels), users: 0 };
    this.entries.set(key, entry);
    entry.users++;
    const release = (): void => {
      entry.users--;
      this.entries.delete(key);
      this.entries.set(key, entry);
    };
    return { series: entry.series, release };
  }

  private makeRoom(tenant: string): boolean {
    const all = [...this.entries];
    const own = all.filter(([, { series }]) => series.labels.tenant === tenant);
    const crowd = own.length >= this.most.ofTenant ? own : all.length >= this.most.inAll ? all : undefined;
    if (!crowd) return true;
    const [idle] = crowd.find(([, { users }]) => users === 0) ?? [];
    return idle !== undefined && this.entries.delete(idle);
  }
}
