import {
  allSecrets,
  type DataMap,
  type Execution,
  type Executions,
  type ExecutionSummary,
  instant,
  isSystemLabel,
  type LogLine,
  maskData,
  maskMessage,
  maskText,
  type ScheduledExecution,
  type ScheduledSearch,
  TaskFailure,
  taskOf,
  type TaskRun,
} from "@millrace/core";
import type { App } from "../app.ts";
import type { Claim } from "../engine/attempts.ts";
import { refusalToReach } from "../namespaces/flow-reach.ts";
import { executionUrl } from "./execution-url.ts";
import { findScheduled } from "./find-scheduled.ts";

const LOG_PAGE = 1000;

type Standing = Pick<ExecutionSummary, "state" | "failure">;

/** Executions for a task to tell about: its own, and those of its tenant that its flow's authors may read. */
export class FlowExecutions implements Executions {
  constructor(
    private readonly app: App,
    private readonly claim: Claim,
  ) {}

  async summary(id: string = this.claim.executionId): Promise<ExecutionSummary> {
    const execution = await this.load(id);
    const { namespace, flowId, createdAt, endedAt = this.app.now() } = execution;
    const { state, failure } = (id === this.claim.executionId && (await this.local(execution))) || standing(execution);
    // What was stored was masked only for the secrets that were known by then.
    const secrets = allSecrets(execution.secrets, this.claim.secrets);
    return {
      ...{ id, namespace, flowId, state },
      startedAt: createdAt,
      duration: Math.max(0, endedAt - createdAt),
      labels: maskData(new Map([...execution.labels].filter(([key]) => !isSystemLabel(key))), secrets),
      failure: failure && { ...failure, message: maskText(failure.message, secrets) },
      link: this.app.settings.baseUrl ? executionUrl(this.app, execution.tenant, id) : undefined,
    };
  }

  logicalDate(): number {
    const { firedBy, inputs, createdAt } = this.claim.snapshot.execution;
    const given = inputs.get("logical_date");
    return firedBy?.date ?? instant.safeParse(given).data ?? createdAt;
  }

  scheduled(search: ScheduledSearch): Promise<ScheduledExecution | undefined> {
    return findScheduled(this.app, this.claim.snapshot.execution, search);
  }

  async *logs(id: string): AsyncGenerator<readonly LogLine[]> {
    const execution = await this.load(id);
    const secrets = allSecrets(execution.secrets, this.claim.secrets);
    const { logs } = this.app.database.of(this.claim.tenant);
    for (let after: number | undefined = 0; after !== undefined;) {
      const { items, cut } = await logs.list(id, LOG_PAGE, after);
      yield items.map((line) => ({ ...line, message: maskMessage(line.message, secrets) }));
      after = cut || items.length === LOG_PAGE ? items.at(-1)?.number : undefined;
    }
  }

  async outputsOf(taskId: string, paths: readonly (readonly string[])[]): Promise<(DataMap | undefined)[]> {
    const { tenant, executionId, run, secrets } = this.claim;
    const needs = paths.map((rest) => ({ kind: "latest" as const, taskId, path: [...run.path, ...rest] }));
    const { taskRuns } = await this.app.database.of(tenant).steps.load(executionId, needs);
    const byPath = new Map(
      taskRuns.map(({ path, outputs }) => [JSON.stringify(path), outputs && maskData(outputs, secrets)]),
    );
    return needs.map(({ path }) => byPath.get(JSON.stringify(path)));
  }

  private async load(id: string): Promise<Execution> {
    const { tenant, executionId, snapshot } = this.claim;
    const { executions, steps } = this.app.database.of(tenant);
    const execution = /^\w+$/.test(id) ? await executions.find(id) : undefined;
    if (execution?.id === executionId) return execution;
    if (execution && !(await refusalToReach(steps, snapshot.execution, "execution:read", execution.namespace)))
      return execution;
    // The reason for a refusal would name the namespace, and so tell that the execution exists.
    throw new TaskFailure(
      `execution "${id}" was not found. To read one in another namespace, this flow's authors need the permission ` +
        `execution:read there, and its "allowedNamespaces" must admit ${snapshot.execution.namespace}`,
    );
  }

  /** The failure that the attempt is handling, if it is in the `errors` or a hook of a task and not of the flow. */
  private async local(execution: Execution): Promise<Standing | undefined> {
    if (execution.root.phase !== "main" || execution.killed) return undefined;
    const around = await this.ancestors();
    const at = around.findIndex(({ outcome }) => outcome === "FAILED");
    const failed = around[at];
    if (!failed) return undefined;
    const isAllowed = around.slice(at).some(({ taskId }) => taskOf(this.claim.snapshot.flow, taskId).allowFailure);
    return {
      state: isAllowed ? execution.state : "FAILED",
      failure: failureIn(failed.error ?? "failed", failed.taskId),
    };
  }

  /** Nearest first, without the flow itself. */
  private async ancestors(): Promise<TaskRun[]> {
    const { executions } = this.app.database.of(this.claim.tenant);
    const ancestors: TaskRun[] = [];
    for (let number = this.claim.run.parent; number;) {
      const [run] = (await executions.taskRuns(this.claim.executionId, 1, number - 1)).items;
      if (run) ancestors.push(run);
      number = run?.parent;
    }
    return ancestors;
  }
}

function standing({ state, endedAt, killed, verdict, root, error }: Execution): Standing {
  // The state is RUNNING until `errors` and `finally` are done, though the outcome is known by then.
  const ending = verdict ?? root;
  const isFailing = endedAt === undefined && !killed && ending.outcome === "FAILED";
  const cause = isFailing ? ending.error : error;
  return { state: isFailing ? "FAILED" : state, failure: cause === undefined ? undefined : failureIn(cause) };
}

/** An error that came up from a task further in starts by naming it. */
function failureIn(error: string, taskId?: string): ExecutionSummary["failure"] {
  const [start = "", blamed = taskId] = /^task "([\w-]+)": /.exec(error) ?? [];
  return { taskId: blamed, message: error.slice(start.length) };
}
