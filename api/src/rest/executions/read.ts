import { type Actor, followExecution, getExecution, getTaskRun, openFile } from "@millrace/services";
import { sendFile } from "../../http/files.ts";
import { events, json } from "../answers.ts";
import type { Call } from "../call.ts";
import { textIn } from "../parameters.ts";
import { memberRoute } from "../router.ts";
import { wholeExecutionJson } from "./json.ts";

export const readRoutes = [
  memberRoute("GET", "executions/{executionId}", [], async ({ app, path: [id = ""] }, actor) =>
    json(await wholeExecutionJson(app, actor, await getExecution(app, actor, id))),
  ),
  memberRoute("GET", "executions/{executionId}/follow", [], (call) => {
    const [{ app }, [id = ""]] = [call, call.path];
    return events(call, id, async function* (actor, signal) {
      for await (const execution of followExecution(app, actor, id, signal))
        yield [{ id: execution.finished ? "end" : "progress", data: await wholeExecutionJson(app, actor, execution) }];
    });
  }),
  memberRoute("GET", "executions/{executionId}/file", ["path"], async (call, actor) => {
    const file = await fileOf(call, actor);
    return (response) => sendFile(response, file);
  }),
  memberRoute("GET", "executions/{executionId}/file/metas", ["path"], async (call, actor) =>
    json({ size: (await fileOf(call, actor)).size }),
  ),
  // Kestra 2 gives outputs only here.
  memberRoute("GET", "outputs/executions/{executionId}", [], async ({ app, path: [id = ""] }, actor) =>
    json((await getExecution(app, actor, id)).outputs ?? {}),
  ),
  memberRoute("GET", "outputs/tasks/{executionId}/{taskRunId}", [], async ({ app, path }, actor) => {
    const [id = "", taskRunId = ""] = path;
    return json((await getTaskRun(app, actor, await getExecution(app, actor, id), taskRunId)).outputs ?? {});
  }),
];

/** It may be another execution's, such as a subflow's output. The service asks whether the caller may read that one. */
async function fileOf({ app, query, path: [id = ""] }: Call, actor: Actor): ReturnType<typeof openFile> {
  await getExecution(app, actor, id);
  return openFile(app, actor, textIn(query, "path"));
}
