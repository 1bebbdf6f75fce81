import { type Diagnostic, formatDiagnostic } from "@millrace/core";
import { type Actor, type App, deleteFlow, getFlow, may, saveFlow, validateFlow } from "@millrace/services";
import { json } from "../answers.ts";
import { type Call, RestError, textOf } from "../call.ts";
import { demandFlag } from "../parameters.ts";
import { memberRoute } from "../router.ts";
import { flowJson, keyIn } from "./json.ts";
import { keyOf, latestOf } from "./read.ts";

const MAX_DOCUMENTS = 1000;

export const writeRoutes = [
  memberRoute("POST", "flows", ["draft"], async (call, actor) => {
    const [{ app }, source] = [call, await sourceOf(call)];
    const { namespace, flowId } = keyIn(app, source);
    if (
      namespace &&
      flowId &&
      may(actor, "flow:write", namespace) &&
      (await latestOf(app, actor, { namespace, flowId }))
    )
      // Deploy scripts look for these very words, and then update the flow.
      throw new RestError(422, `Flow id already exists: change it with PUT flows/${namespace}/${flowId}`);
    return json(flowJson(app, await saveFlow(app, actor, source, 0), { source }));
  }),
  memberRoute("PUT", "flows/{namespace}/{flowId}", ["draft"], async (call, actor) => {
    const [{ app }, key, source] = [call, keyOf(call), await sourceOf(call)];
    await getFlow(app, actor, key);
    const { namespace = key.namespace, flowId = key.flowId } = keyIn(app, source);
    if (namespace !== key.namespace || flowId !== key.flowId)
      throw new RestError(
        422,
        `the source is of ${namespace}/${flowId}, and an update can't change an id or a namespace`,
      );
    return json(flowJson(app, await saveFlow(app, actor, source), { source }));
  }),
  memberRoute("DELETE", "flows/{namespace}/{flowId}", [], async (call, actor) => {
    await deleteFlow(call.app, actor, keyOf(call));
    return { status: 204 };
  }),
  memberRoute("POST", "flows/validate", [], async (call, actor) => {
    const text = await textOf(call);
    const documents = text.split(/^---[ \t]*(?:\r?\n|$)/m).filter((one) => /^[ \t]*[^\s#]/m.test(one));
    if (documents.length > MAX_DOCUMENTS) throw new RestError(422, `send at most ${MAX_DOCUMENTS} flows at a time`);
    const verdicts = [];
    for (const [index, source] of (documents.length > 0 ? documents : [text]).entries())
      verdicts.push({ index, ...(await verdictOn(call.app, actor, source)) });
    return json(verdicts);
  }),
];

function sourceOf(call: Call): Promise<string> {
  demandFlag(call.query, "draft", false, "Millrace has no drafts");
  return textOf(call);
}

async function verdictOn(app: App, actor: Actor, source: string): Promise<object> {
  const diagnostics = await validateFlow(app, actor, source);
  const said = (severity: Diagnostic["severity"]): string[] =>
    diagnostics.filter((one) => one.severity === severity).map((one) => formatDiagnostic(one));
  const { namespace, flowId: flow } = keyIn(app, source);
  const constraints = said("ERROR").join("\n") || undefined;
  return { namespace, flow, constraints, warnings: said("WARNING"), infos: [], deprecationPaths: [] };
}
