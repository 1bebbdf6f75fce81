import { type DataMap, toDataMap } from "@millrace/core";
import type { StoredExecution } from "@millrace/prisma";
import { type Actor, authorize, may } from "../access/actor.ts";
import { hashSecret } from "../access/random-secrets.ts";
import type { App } from "../app.ts";
import { SYSTEM_KEY } from "../engine/errands/errand.ts";
import { asRefusal, conflict } from "../errors.ts";
import { createExecution, prepareExecution } from "../executions/create-execution.ts";
import { executionUrl } from "../executions/execution-url.ts";
import { subflowCalls } from "../executions/subflow-calls.ts";
import { personReader } from "../files/find-file.ts";
import type { FlowRevision } from "../flows/flow-cache.ts";
import { inputForm } from "../flows/input-form.ts";
import { findRunnableFlow } from "../flows/read-flows.ts";
import { fireTrigger, type Firing } from "../triggers/fire.ts";
import { openForm, type Reply } from "./dialogs.ts";
import type { Visit } from "./identity.ts";
import { type Dialog, isAskable, type Subject } from "./modal.ts";
import { findOwnCommand, type OwnCommand } from "./own-commands.ts";

export type Start = Exclude<Subject, { kind: "answer" }>;

interface StartDialog extends Dialog {
  /** Whether the flow has this input, and if so whether it can be given in Slack. */
  takes(id: string): boolean | undefined;
}

/** Starts the flow if what was typed is enough, and otherwise asks for the rest. */
export async function startOrAsk(visit: Visit, triggerId: string, start: Start, inputs: DataMap): Promise<Reply> {
  const dialog = await startDialog(visit, start);
  const barred = [...inputs.keys()].find((id) => dialog.takes(id) === false);
  if (barred) return { note: { text: `"${barred}" can't be given in Slack. Use the browser.`, link: dialog.page } };
  try {
    return { note: await dialog.finish({ inputs }, triggerId) };
  } catch (error) {
    const { diagnostics = [] } = asRefusal(error) ?? {};
    const isMendable = diagnostics.every(({ input }) => input !== undefined && dialog.takes(input) !== undefined);
    if (diagnostics.length === 0 || !isMendable) throw error;
    return openForm(visit, triggerId, dialog, await dialog.fields(inputs), inputs);
  }
}

/** It throws the reason if they can't start the flow. */
export async function startDialog(visit: Visit, start: Start): Promise<StartDialog> {
  const { app, workspace } = visit;
  const [{ tenant }, { namespace, flowId }] = [workspace, start];
  const own = start.kind === "command" ? await commandOf(visit, start) : undefined;
  const actor = await starterOf(visit, namespace, own);
  const revision = await findRunnableFlow(app, tenant, { namespace, flowId });
  // Whoever may start it may see its form. That lets its inputs start no other flow.
  const reader = { ...actor, grants: [...actor.grants, { namespace, permissions: ["flow:read"] }] };
  return {
    subject: start,
    heading: own?.description ?? `${namespace}.${flowId}`,
    action: "Start",
    page: { url: visit.urlOf(`/flows/${namespace}/${flowId}`), label: "Start it in Millrace" },
    takes(id) {
      const input = revision.flow.inputs.find((declared) => declared.id === id);
      return input && isAskable(input);
    },
    fields: async (inputs) => (await inputForm(app, reader, revision, inputs)).fields,
    async finish({ inputs }, key) {
      const firing = {
        key: `${visit.user.id} ${key}`,
        inputs,
        by: actor,
        callSubflow: subflowCalls(app, actor, "start"),
      };
      const execution = own
        ? (await fireTrigger(app, own.armed, { ...firing, variables: variablesOf(visit, start) }))?.execution
        : await startOnce(app, revision, firing);
      if (!execution) return { text: `${namespace}.${flowId} was not started: its trigger's conditions do not hold.` };
      const link = { url: executionUrl(app, tenant, execution.id), label: "Follow it in Millrace" };
      const text = `${execution.state === "QUEUED" ? "Queued" : "Started"} ${namespace}.${flowId}.`;
      const isRefused = execution.state === "FAILED" || execution.state === "CANCELLED";
      return {
        text: isRefused ? `${namespace}.${flowId} was started, and is ${execution.state}.` : text,
        link: may(actor, "execution:read", namespace) ? link : undefined,
      };
    },
  };
}

async function startOnce(
  app: App,
  revision: FlowRevision,
  { key, inputs, by, callSubflow }: Required<Pick<Firing, "key" | "inputs" | "by" | "callSubflow">>,
): Promise<StoredExecution> {
  const idempotencyKey = `${SYSTEM_KEY}slack ${hashSecret(key)}`;
  const earlier = await app.database.of(by.tenant).executions.findByKey(revision, idempotencyKey);
  if (earlier) return earlier;
  const giver = personReader(by, revision.namespace);
  const prepared = await prepareExecution(app, revision, inputs, { tenant: by.tenant, giver, callSubflow });
  return createExecution(app, prepared, { startedBy: by.email, idempotencyKey }, by);
}

/** It may have changed while a form was open. */
async function commandOf({ app, workspace }: Visit, start: Extract<Start, { kind: "command" }>): Promise<OwnCommand> {
  const own = await findOwnCommand(app, workspace.tenant, start.command);
  const isSame = own?.namespace === start.namespace && own.flowId === start.flowId;
  return isSame ? own : conflict(`${start.command} has been disabled or changed`);
}

async function starterOf(visit: Visit, namespace: string, own: OwnCommand | undefined): Promise<Actor> {
  if (own?.openToWorkspace) return (await visit.memberIfAny()) ?? visit.guest();
  const member = await visit.member();
  authorize(member, "execution:start", namespace);
  return member;
}

function variablesOf({ user: { id, name } }: Visit, start: Start): DataMap | undefined {
  if (start.kind !== "command") return undefined;
  const { command, text, channel } = start;
  return toDataMap({ command, text, user: { id, name }, channel });
}
