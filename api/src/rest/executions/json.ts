import { type DataMap, formatDuration, type Labels, type State, toDataMap } from "@millrace/core";
import {
  type Actor,
  type App,
  executionUrl,
  listTaskRuns,
  MAX_PAGE_SIZE,
  type ShownExecution,
  type ShownTaskRun,
} from "@millrace/services";

// Executions in Kestra's shape.

interface Timed {
  readonly state: State;
  readonly createdAt: number;
  readonly endedAt?: number;
}

export async function executionJson(app: App, execution: ShownExecution): Promise<DataMap> {
  const { id, tenant, namespace, flowId, revision, inputs, outputs, labels, original, scheduledAt } = execution;
  return toDataMap({
    ...{ tenantId: tenant, id, namespace, flowId, flowRevision: revision, inputs, outputs },
    labels: labelsJson(labels),
    state: stateJson(app, execution),
    originalId: original?.id ?? id,
    trigger: await triggerJson(app, execution),
    deleted: false,
    metadata: {
      attemptNumber: (original?.reruns ?? 0) + 1,
      originalCreatedDate: new Date(original?.createdAt ?? execution.createdAt),
    },
    scheduleDate: scheduledAt === undefined ? undefined : new Date(scheduledAt),
    url: executionUrl(app, tenant, id),
  });
}

/** With one page of task runs. `taskRunCount`, which Kestra lacks, tells whether that is all of them. */
export async function wholeExecutionJson(app: App, actor: Actor, execution: ShownExecution): Promise<DataMap> {
  const page = await listTaskRuns(app, actor, execution, { first: MAX_PAGE_SIZE });
  const taskRuns = toDataMap({
    taskRunList: page.nodes.map((run) => taskRunJson(app, execution, run)),
    taskRunCount: await page.totalCount(),
  });
  return new Map([...(await executionJson(app, execution)), ...taskRuns]);
}

export function labelsJson(labels: Labels): object[] {
  return Array.from(labels, ([key, value]) => ({ key, value }));
}

async function triggerJson(app: App, execution: ShownExecution): Promise<object | undefined> {
  if (!execution.firedBy) return undefined;
  const id = execution.firedBy.triggerId;
  const { flow } = await app.flows.get(execution.tenant, execution);
  const type = flow.triggers.find((trigger) => trigger.id === id)?.definition.type;
  return { id, type: type && `io.kestra.plugin.${type}`, variables: execution.trigger };
}

function taskRunJson(app: App, { namespace, flowId }: ShownExecution, run: ShownTaskRun): object {
  const { id, executionId, taskId, parentId: parentTaskRunId, value, outputs } = run;
  return {
    ...{ id, executionId, namespace, flowId, taskId, parentTaskRunId, value, outputs },
    attempts: run.attempts.map((one) => ({ state: stateJson(app, { ...one, createdAt: one.startedAt }) })),
    state: stateJson(app, run),
  };
}

/** The states between the first and the last are not kept. */
function stateJson(app: App, { state, createdAt, endedAt }: Timed): object {
  // Kestra's clients know no such state.
  const current = state === "UPSTREAM_FAILED" ? "SKIPPED" : state;
  const [startDate, endDate] = [new Date(createdAt), endedAt === undefined ? undefined : new Date(endedAt)];
  const histories = [{ state: "CREATED", date: startDate }, ...(endDate ? [{ state: current, date: endDate }] : [])];
  const duration = formatDuration(Math.max(0, (endedAt ?? app.now()) - createdAt));
  return {
    ...{ current, histories, duration, startDate, endDate },
    // kestrapy's model demands the same under these names.
    ...{ getDuration: duration, getStartDate: startDate, getEndDate: endDate },
  };
}
