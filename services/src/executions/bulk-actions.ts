import type { Data } from "@millrace/core";
import type { ExecutionBrief } from "@millrace/prisma";
import { type Actor, authorizeSomewhere, may } from "../access/actor.ts";
import type { Permission } from "../access/permissions.ts";
import type { App } from "../app.ts";
import { asRefusal, badInput, notFound, overLimit } from "../errors.ts";
import { deleteExecution } from "./delete-execution.ts";
import { executionFilterOf, type ExecutionSearch } from "./execution-search.ts";
import { replayExecution } from "./replay-execution.ts";
import { resumeExecution } from "./resume-execution.ts";
import {
  killExecution,
  labelExecution,
  pauseExecution,
  restartExecution,
  unqueueExecution,
} from "./steer-execution.ts";

export const MAX_SELECTION = 1000;

export const BULK_ACTIONS = ["KILL", "PAUSE", "RESUME", "UNQUEUE", "RESTART", "REPLAY", "LABEL", "DELETE"] as const;
export type BulkAction = (typeof BULK_ACTIONS)[number];

export interface BulkRequest {
  readonly action: BulkAction;
  readonly filter: ExecutionSearch;
  /** For LABEL. */
  readonly labels?: Data;
  readonly remove?: readonly string[];
}

interface Rule {
  readonly permission: Permission;
  /** Whether it is worth offering. The use case has the last word. */
  readonly suits: (execution: ExecutionBrief) => boolean;
  readonly run: (app: App, actor: Actor, id: string, request: BulkRequest) => Promise<unknown>;
}

const RULES: Record<BulkAction, Rule> = {
  KILL: {
    permission: "execution:kill",
    suits: ({ finished, state }) => !finished && state !== "KILLING",
    run: (app, actor, id) => killExecution(app, actor, id),
  },
  PAUSE: {
    permission: "execution:update",
    suits: ({ finished, state }) => !finished && state !== "KILLING" && state !== "PAUSED",
    run: pauseExecution,
  },
  RESUME: {
    permission: "execution:resume",
    suits: ({ state }) => state === "PAUSED",
    run: (app, actor, id) => resumeExecution(app, actor, id),
  },
  UNQUEUE: { permission: "execution:update", suits: ({ state }) => state === "QUEUED", run: unqueueExecution },
  RESTART: {
    permission: "execution:start",
    suits: ({ finished, state }) => finished && ["FAILED", "KILLED", "CANCELLED"].includes(state),
    run: restartExecution,
  },
  REPLAY: {
    permission: "execution:start",
    suits: ({ finished }) => finished,
    run: (app, actor, id) => replayExecution(app, actor, id),
  },
  LABEL: { permission: "execution:update", suits: () => true, run: labelExecution },
  DELETE: { permission: "execution:delete", suits: ({ finished }) => finished, run: deleteExecution },
};

export interface ExecutionSelection {
  readonly ids: readonly string[];
  readonly hasMore: boolean;
  readonly offers: readonly { readonly action: BulkAction; readonly count: number }[];
}

export interface BulkReport {
  readonly done: string[];
  readonly refused: { readonly id: string; readonly reason: string }[];
}

/** The newest executions that match, as many as one action takes, and what the caller could do to them. */
export async function selectExecutions(app: App, actor: Actor, search: ExecutionSearch): Promise<ExecutionSelection> {
  if (search.ids && search.ids.length > MAX_SELECTION) tooMany();
  const { executions } = app.database.of(actor.tenant);
  const found = await executions.briefs(executionFilterOf(actor, search), MAX_SELECTION + 1);
  const chosen = found.slice(0, MAX_SELECTION);
  const offers = BULK_ACTIONS.map((action) => {
    const { permission, suits } = RULES[action];
    return { action, count: chosen.filter((one) => suits(one) && may(actor, permission, one.namespace)).length };
  });
  return {
    ids: chosen.map(({ id }) => id),
    hasMore: found.length > MAX_SELECTION,
    offers: offers.filter(({ count }) => count > 0),
  };
}

/** Each execution goes through the action's own use case, which checks and audits it. A refusal stops no other. */
export async function actOnExecutions(app: App, actor: Actor, request: BulkRequest): Promise<BulkReport> {
  const { action, filter, labels, remove } = request;
  const { permission, run } = RULES[action];
  authorizeSomewhere(actor, permission);
  if ((action === "LABEL") !== (labels !== undefined || remove !== undefined))
    badInput('LABEL takes "labels" or "remove", and no other action does');
  const { ids, hasMore } = await selectExecutions(app, actor, filter);
  if (hasMore) tooMany();
  const found = new Set(ids);
  const missing = [...new Set(filter.ids)].filter((id) => !found.has(id));
  if (found.size === 0 && missing.length > 0) notFound("such execution");

  const report: BulkReport = {
    done: [],
    refused: missing.map((id) => ({ id, reason: "there is no such execution among those that match" })),
  };
  // Oldest first, so that replays and restarts queue in the order of their originals.
  for (const id of ids.toReversed()) {
    try {
      await run(app, actor, id, request);
      report.done.push(id);
    } catch (error) {
      const refusal = asRefusal(error);
      if (!refusal) app.report(`acting on execution ${id}`, error);
      report.refused.push({ id, reason: refusal?.message ?? "something went wrong in the server" });
    }
  }
  return report;
}

function tooMany(): never {
  overLimit(`one action takes at most ${MAX_SELECTION} executions. Narrow the filter.`);
}
