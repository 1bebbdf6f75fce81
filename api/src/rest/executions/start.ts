import { authorize, awaitEnd, instant, may, startExecution } from "@millrace/services";
import { closeSignal } from "../../http/messages.ts";
import { json } from "../answers.ts";
import { contextOf } from "../call.ts";
import { flagIn, labelsIn, revisionIn } from "../parameters.ts";
import { memberRoute } from "../router.ts";
import { readInputs } from "./input-fields.ts";
import { executionJson, wholeExecutionJson } from "./json.ts";

const WAIT_TIME = 3_600_000;

/** This release of the JavaScript client reads the answer as a list, and throws on anything else. */
const WANTS_A_LIST = "OpenAPI-Generator/v0.24.1/Javascript";

export const startRoute = memberRoute(
  "POST",
  "executions/{namespace}/{flowId}",
  ["labels", "revision", "scheduleDate", "wait"],
  async (call, actor) => {
    const [{ app, request, query }, [namespace = "", flowId = ""]] = [call, call.path];
    const [wait, revision, labels] = [flagIn(query, "wait"), revisionIn(query), labelsIn(query)];
    const scheduledAt = scheduleDateIn(query);
    const started = await startExecution(app, actor, {
      ...{ namespace, flowId, revision, labels, scheduledAt },
      inputs: await readInputs(call, actor, { namespace, flowId }, revision),
      idempotencyKey: request.headersDistinct["idempotency-key"]?.[0],
    });
    const wrap = (one: unknown): unknown => (request.headers["user-agent"] === WANTS_A_LIST ? [one] : one);
    if (!wait || !may(actor, "execution:read", namespace)) return json(wrap(await executionJson(app, started)));
    const execution = await awaitEnd(app, started, { time: WAIT_TIME, signal: closeSignal(request) });
    // The caller may have lost their access while they waited.
    authorize(await contextOf(call).checkAgain(), "execution:read", namespace);
    return json(wrap(await wholeExecutionJson(app, actor, execution)), execution.finished ? 200 : 202);
  },
);

/** Java writes the zone's name after the offset, and Python a space for the T. */
function scheduleDateIn(query: URLSearchParams): string | undefined {
  const written = query
    .get("scheduleDate")
    ?.replace(/\[[\w/+-]+\]$/, "")
    .replace(/^(.{10}) /, "$1T");
  const time = instant("scheduleDate", written);
  return time === undefined ? undefined : new Date(time).toISOString();
}
