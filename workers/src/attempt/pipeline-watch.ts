import { maskMessage, maskText, type PipelineProgress, type PipelineWatch, type StageMeter } from "@millrace/core";
import type { App, Claim } from "@millrace/services";
import { persist } from "./persist.ts";

/** The pause between looks at the counts, in milliseconds. Counts that stand still are not written again. */
const PACE = 1000;

/** Stores the counts of an attempt's record pipeline as it runs, one write at a time, and lends it its meters. */
export class AttemptPipelineWatch implements PipelineWatch {
  private readonly releases: (() => void)[] = [];
  private read?: () => PipelineProgress;
  private stored?: string;
  private writing?: Promise<void>;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly app: App,
    private readonly claim: Claim,
  ) {}

  follow(read: () => PipelineProgress): void {
    this.read = read;
    const look = (): void => {
      this.writing ??= this.store()
        .catch(this.report)
        .finally(() => (this.writing = undefined));
    };
    this.timer ??= setInterval(look, PACE);
    look();
  }

  meter(stage: string): StageMeter {
    const { tenant, snapshot, task } = this.claim;
    const { namespace, flowId: flow } = snapshot.execution;
    const labels = { tenant, namespace, flow, task: task.id, stage: this.mask(stage) };
    const { series, release } = this.app.stageMeters.take(labels);
    this.releases.push(release);
    return series;
  }

  maskError(error: string): string {
    return maskMessage(error, this.claim.secrets);
  }

  /** Stores the last counts. Call it while the lease is held. Counts that can't be stored do not fail the task. */
  async finish(): Promise<void> {
    if (!this.read) return;
    clearInterval(this.timer);
    await this.writing;
    await persist(this.app, "storing the counts of stages", () => this.store()).catch(this.report);
  }

  close(): void {
    clearInterval(this.timer);
    for (const release of this.releases.splice(0)) release();
  }

  private async store(): Promise<void> {
    const progress = this.read?.();
    const text = JSON.stringify(progress);
    if (!progress || text === this.stored) return;
    const stages = progress.stages.map((stage) => ({
      ...stage,
      id: this.mask(stage.id),
      feeds: stage.feeds.map(this.mask),
    }));
    await this.claim.storeProgress({ ...progress, stages });
    this.stored = text;
  }

  /** A whole `dag` may come from a template. */
  private readonly mask = (id: string): string => maskText(id, this.claim.secrets);

  private readonly report = (error: unknown): void => this.app.report("storing the counts of stages", error);
}
