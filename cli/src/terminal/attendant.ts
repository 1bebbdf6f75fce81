import { setTimeout as sleep } from "node:timers/promises";
import {
  type Actor,
  type App,
  killExecution,
  listExecutions,
  resumeExecution,
  ServiceError,
  type ShownExecution,
  type ShownTaskRun,
} from "@millrace/services";
import { CommandFailure } from "../failure.ts";
import { warn } from "./output.ts";
import type { Progress } from "./progress.ts";
import { onStopRequest } from "./signals.ts";
import { type Watched, watchExecution } from "./watch-execution.ts";

const LOOK_TIME = 50;

/**
 * Stands in for the people around a local run. Ctrl-C kills the execution, and a second one its `finally` tasks too. A
 * pause with no end is resumed with its defaults, since there is no server to resume it through.
 */
export class Attendant {
  private stopRequests = 0;
  private kill?: () => void;
  private readonly stop = new AbortController();
  readonly stopped = this.stop.signal;

  constructor(private readonly progress: Progress) {
    onStopRequest((times) => {
      this.stopRequests = times;
      this.kill?.();
      this.stop.abort();
    });
  }

  async attend(app: App, actor: Actor, start: () => Promise<ShownExecution>, outdated?: AbortSignal): Promise<Watched> {
    if (this.stopRequests > 0) throw new CommandFailure("stopped before the flow had started");
    const first = await start();
    outdated?.addEventListener("abort", () => this.kill?.());
    for (let { id } = first; ;) {
      // It may have finished meanwhile, which is just as good.
      const kill = (force: boolean): void => void killExecution(app, actor, id, { force }).catch(() => undefined);
      this.kill = () => kill(this.stopRequests > 1);
      if (this.stopRequests > 0 || outdated?.aborted) this.kill();
      const watched = await watchExecution(app, actor, id, this.progress, (run) =>
        answer(app, actor, run).catch(() => kill(false)),
      );
      if (watched.execution.state !== "RETRIED") return watched;
      id = await successorOf(app, actor, watched.execution);
    }
  }
}

async function answer(app: App, actor: Actor, run: ShownTaskRun): Promise<void> {
  if (run.state !== "PAUSED") return;
  const hasEnd = run.pending.wake ?? run.pending.timeout;
  if (run.type.endsWith(".Approval")) {
    warn(`task "${run.taskId}" waits for an approval, which nobody can give without a server`);
    if (!hasEnd) throw new Error("it would wait for ever");
  }
  if (hasEnd) return;
  try {
    await resumeExecution(app, actor, run.executionId, { taskRunId: run.id });
  } catch (error) {
    if (error instanceof ServiceError && error.code === "CONFLICT") return;
    warn(`task "${run.taskId}" is paused, and can't be resumed with its defaults: ${(error as Error).message}`);
    throw error;
  }
}

async function successorOf(app: App, actor: Actor, { id, namespace, flowId }: ShownExecution): Promise<string> {
  for (; ; await sleep(LOOK_TIME)) {
    const { nodes } = await listExecutions(app, actor, { namespace, flowId }, {});
    const next = nodes.findLast((one) => one.id > id);
    if (next) return next.id;
  }
}
