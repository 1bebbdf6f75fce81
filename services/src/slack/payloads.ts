// What we read of Slack's callbacks. A tenant's admin can sign anything, so none of it is taken on trust.
import { cut, VERDICTS } from "@millrace/core";
import { z } from "zod";
import { hashSecret } from "../access/random-secrets.ts";
import { wellFormed } from "./blocks.ts";

const id = z.string().regex(/^\w{1,64}$/);
const token = z.string().min(1).max(255).transform(wellFormed);
const name = z
  .string()
  .default("")
  .transform((text) => cut(wellFormed(text), 100));

/** Slack's clients stop well short of this. */
const MAX_COMMAND_TEXT = 12_000;

const command = z
  .object({
    ...{ team_id: id, user_id: id, user_name: name, channel_id: id, channel_name: name },
    ...{ trigger_id: token, response_url: z.string(), command: token },
    text: z.string().max(MAX_COMMAND_TEXT).default("").transform(wellFormed),
  })
  .transform((given) => ({
    type: "command" as const,
    teamId: given.team_id,
    user: { id: given.user_id, name: given.user_name, teamId: given.team_id },
    triggerId: given.trigger_id,
    responseUrl: given.response_url,
    command: given.command,
    text: given.text,
    channel: { id: given.channel_id, name: given.channel_name },
  }));

const option = z.object({ value: z.string() });
const elementState = z.object({
  value: z.string().nullish(),
  selected_option: option.nullish(),
  selected_options: z.array(option).nullish(),
  selected_date: z.string().nullish(),
  selected_time: z.string().nullish(),
  selected_date_time: z.int().min(0).max(1e11).nullish(),
});
const view = z.object({
  id,
  hash: token,
  private_metadata: z.string(),
  state: z.object({ values: z.record(z.string(), z.record(z.string(), elementState)) }),
});

const interaction = z.object({
  team: z.object({ id }),
  user: z.object({ id, username: name, team_id: id.optional() }),
  trigger_id: token,
});

function originOf({ team, user, trigger_id }: z.output<typeof interaction>): Origin {
  const teamId = user.team_id ?? team.id;
  return { teamId: team.id, user: { id: user.id, name: user.username, teamId }, triggerId: trigger_id };
}

const click = interaction
  .extend({
    type: z.literal("block_actions"),
    response_url: z.string(),
    actions: z.tuple([z.object({ action_id: z.enum(VERDICTS), value: token })]),
  })
  .transform(({ response_url: responseUrl, actions: [action], ...rest }) => ({
    type: "click" as const,
    ...originOf(rest),
    responseUrl,
    decision: action.action_id,
    approvalId: action.value,
  }));

// Slack sends a trigger id with a submission, but does not promise to.
const inModal = interaction
  .extend({ type: z.enum(["block_actions", "view_submission"]), view, trigger_id: token.optional() })
  .transform((given) => ({
    type: given.type === "view_submission" ? ("submission" as const) : ("edit" as const),
    ...originOf({ ...given, trigger_id: given.trigger_id ?? hashSecret(JSON.stringify([given.type, given.view])) }),
    view: given.view,
  }));

interface Origin {
  /** The workspace that the app is in. In a shared channel, the user's may be another. */
  readonly teamId: string;
  readonly user: { readonly id: string; readonly name: string; readonly teamId: string };
  /** Each thing that a user does has its own. */
  readonly triggerId: string;
}

export type TypedCommand = z.output<typeof command>;
export type Click = z.output<typeof click>;
export type InModal = z.output<typeof inModal>;
export type ElementState = z.output<typeof elementState>;
export type Callback = TypedCommand | Click | InModal;

const callback = z.union([command, inModal, click]);

/** Undefined for anything that our app does not ask Slack for. */
export function readCallback(payload: unknown): Callback | undefined {
  return callback.safeParse(payload).data;
}

/** A command comes as the fields of a form, and anything else as JSON in one of them. */
export function payloadOf(body: Buffer): unknown {
  const form = new URLSearchParams(body.toString());
  return form.has("payload") ? tryJson(form.get("payload") ?? "") : Object.fromEntries(form);
}

export function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
