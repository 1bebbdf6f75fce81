import { SlackFailure } from "@millrace/plugins";
import { forbid } from "../access/actor.ts";
import { hashSecret } from "../access/random-secrets.ts";
import type { App } from "../app.ts";
import { asRefusal, badInput, overLimit } from "../errors.ts";
import { answerClick, answerDialog } from "./answering.ts";
import { type Note, sentence } from "./blocks.ts";
import { LINKING_PAGE, obeyCommand } from "./commands.ts";
import { type Reply, submitForm, updateForm } from "./dialogs.ts";
import { Visit } from "./identity.ts";
import { APP_COMMAND } from "./manifest.ts";
import { subjectSchema } from "./modal.ts";
import { type Callback, tryJson } from "./payloads.ts";
import { explain } from "./problems.ts";
import { startDialog } from "./starting.ts";
import type { Workspace } from "./workspace.ts";

/** Longer than a signature is good for, even one that is dated ahead. */
const MEMORY_TIME = 15 * 60_000;

const MAX_PER_MINUTE = 60;

const OUR_FAULT = "Something went wrong in Millrace. Check there whether it was done before you try again.";

/** Does what a callback asks, once however often it comes, and says what to tell its user. It never throws. */
export async function interact(app: App, workspace: Workspace, callback: Callback): Promise<Reply> {
  const visit = new Visit(app, workspace, callback.user);
  const { tallies } = app.database;
  const key = `slack ${hashSecret(`${workspace.tenant} ${callback.triggerId}`)}`;
  try {
    if ((await tallies.add(key, app.now(), MEMORY_TIME)).count > 1) return {};
    await admit(app, workspace, callback);
    const reply = await dispatch(visit, callback);
    // Nothing was done, and answering a repeat with silence would close the form.
    if (reply.form) await tallies.subtract(key);
    return reply;
  } catch (error) {
    const refusal = asRefusal(error);
    if (refusal?.code === "UNAUTHENTICATED") return { note: howToLink(visit, refusal.message) };
    if (refusal && refusal.code !== "LIMIT_EXCEEDED") return { note: { text: sentence(refusal.message) } };
    if (refusal) return forNow(callback, sentence(refusal.message));
    if (error instanceof SlackFailure)
      return forNow(callback, `Millrace could not ask Slack who you are. ${explain(error)} Nothing has been done.`);
    app.report("answering Slack", error);
    return forNow(callback, OUR_FAULT);
  }
}

/** Anyone in Slack can press a button, so no one of them may use up the tenant's quota of requests. */
async function admit(app: App, { tenant, connection }: Workspace, { user }: Callback): Promise<void> {
  if (user.teamId !== connection.teamId) forbid("only people in this workspace may do that");
  const { count } = await app.database.tallies.add(`slack user ${tenant} ${user.id}`, app.now(), 60_000);
  if (count > MAX_PER_MINUTE) overLimit("that was too many at once. Wait a minute");
  await app.quotas.countRequest(tenant);
}

async function dispatch(visit: Visit, callback: Callback): Promise<Reply> {
  if (callback.type === "command") return obeyCommand(visit, callback);
  if (callback.type === "click") return answerClick(visit, callback);
  const subject =
    subjectSchema.safeParse(tryJson(callback.view.private_metadata)).data ?? badInput("this form is out of date");
  const dialog =
    subject.kind === "answer"
      ? await answerDialog(visit, await visit.member(), subject.id, subject.decision)
      : await startDialog(visit, subject);
  return callback.type === "edit" ? updateForm(visit, dialog, callback) : submitForm(dialog, callback);
}

function howToLink(visit: Visit, reason: string): Note {
  return {
    text: `${sentence(reason)} If you are one, get a code on your account page, and type ${APP_COMMAND} link CODE here.`,
    link: { url: visit.urlOf(LINKING_PAGE), label: "Get a code" },
  };
}

/** For what may work at the next try. A form keeps its entries, and shows this under the first. */
function forNow(callback: Callback, text: string): Reply {
  const [first] = callback.type === "submission" ? Object.keys(callback.view.state.values) : [];
  return { note: { text }, errors: first === undefined ? undefined : { [first]: text } };
}
