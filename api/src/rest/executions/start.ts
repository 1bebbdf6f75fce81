import { awaitEnd, may, startExecution } from "@millrace/services";
import { closeSignal } from "../../http/messages.ts";
import { json } from "../answers.ts";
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
  ["labels", "revision", "wait"],
  async (call, actor) => {
    const [{ app, request, query }, [namespace = "", flowId = ""]] = [call, call.path];
    const [wait, revision, labels] = [flagIn(query, "wait"), revisionIn(query), labelsIn(query)];
    const started = await startExecution(app, actor, {
      ...{ namespace, flowId, revision, labels },
      inputs: await readInputs(call, actor, { namespace, flowId }, revision),
      idempotencyKey: request.headersDistinct["idempotency-key"]?.[0],
    });
    const wrap = (one: unknown): unknown => (request.headers["user-agent"] === WANTS_A_LIST ? [one] : one);
    if (!wait || !may(actor, "execution:read", namespace)) return json(wrap(await executionJson(app, started)));
    const execution = await awaitEnd(app, started, { time: WAIT_TIME, signal: closeSignal(request) });
    return json(wrap(await wholeExecutionJson(app, actor, execution)), execution.finished ? 200 : 202);
  },
);
