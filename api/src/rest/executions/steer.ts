import { isSystemLabel } from "@millrace/core";
import {
  type Actor,
  deleteExecution,
  getExecution,
  killExecution,
  labelExecution,
  pauseExecution,
  replayExecution,
  restartExecution,
  resumeExecution,
  type ShownExecution,
} from "@millrace/services";
import { z } from "zod";
import { json } from "../answers.ts";
import { type Call, jsonOf, RestError } from "../call.ts";
import { demandFlag, revisionIn } from "../parameters.ts";
import { memberRoute, type RestRoute } from "../router.ts";
import { readAnswers } from "./input-fields.ts";
import { wholeExecutionJson } from "./json.ts";

const DELETED_WITH_IT = ["deleteLogs", "deleteMetrics", "deleteStorage"];

const labelList = z.array(z.object({ key: z.string(), value: z.string() }));

interface Action {
  readonly name: string;
  readonly method?: string;
  readonly parameters?: readonly string[];
  /** What Kestra 1 answers. Under `actions/` it is always 200. */
  readonly olderStatus?: number;
  readonly run: (call: Call, actor: Actor, id: string) => Promise<ShownExecution>;
}

const ACTIONS: readonly Action[] = [
  {
    name: "kill",
    method: "DELETE",
    parameters: ["isOnKillCascade"],
    olderStatus: 202,
    run({ app, query }, actor, id) {
      demandFlag(query, "isOnKillCascade", true, "an execution's subflows are always killed with it");
      return killExecution(app, actor, id);
    },
  },
  { name: "pause", run: ({ app }, actor, id) => pauseExecution(app, actor, id) },
  {
    name: "resume",
    parameters: ["taskRunId"],
    olderStatus: 204,
    async run(call, actor, id) {
      const taskRunId = call.query.get("taskRunId") ?? undefined;
      return resumeExecution(call.app, actor, id, { taskRunId, inputs: await readAnswers(call, actor, id, taskRunId) });
    },
  },
  {
    name: "restart",
    parameters: ["revision"],
    async run({ app, query }, actor, id) {
      const revision = revisionIn(query);
      if (revision !== undefined && revision !== (await getExecution(app, actor, id)).revision)
        throw new RestError(400, 'a restart keeps to its own revision. Replay it with that "revision" instead.');
      return restartExecution(app, actor, id);
    },
  },
  {
    name: "replay",
    parameters: ["taskRunId", "revision"],
    run: ({ app, query }, actor, id) =>
      replayExecution(app, actor, id, { taskRunId: query.get("taskRunId") ?? undefined, revision: revisionIn(query) }),
  },
  {
    name: "labels",
    async run(call, actor, id) {
      const { labels: had } = await getExecution(call.app, actor, id);
      const list = await jsonOf(call, labelList, '[{"key":"team","value":"data"}]');
      const given = new Map(list.map(({ key, value }) => [key, value]));
      // The list replaces the labels. Callers send back the system labels that they read, which is no change.
      const labels = new Map([...given].filter(([key, value]) => had.get(key) !== value));
      const remove = [...had.keys()].filter((key) => !given.has(key) && !isSystemLabel(key));
      return labelExecution(call.app, actor, id, { labels, remove });
    },
  },
];

export const steerRoutes = [
  ...ACTIONS.flatMap((action) => [routeOf(action, "", action.olderStatus), routeOf(action, "actions/")]),
  memberRoute("DELETE", "executions/{executionId}", DELETED_WITH_IT, async ({ app, query, path: [id = ""] }, actor) => {
    for (const name of DELETED_WITH_IT)
      demandFlag(query, name, true, "logs, metrics and files go with their execution");
    await deleteExecution(app, actor, id);
    return { status: 204 };
  }),
];

function routeOf({ name, method = "POST", parameters = [], run }: Action, prefix: string, status = 200): RestRoute {
  return memberRoute(method, `executions/{executionId}/${prefix}${name}`, parameters, async (call, actor) => {
    const execution = await run(call, actor, call.path[0] ?? "");
    return status === 204 ? { status } : json(await wholeExecutionJson(call.app, actor, execution), status);
  });
}
