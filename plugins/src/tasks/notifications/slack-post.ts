import type { ChatPostMessageArguments } from "@slack/web-api";
import { defineTask, formatDuration, isDataMap, TaskFailure, tryParseJson } from "@millrace/core";
import { z } from "zod";
import { slackApi } from "../../slack/api.ts";
import { SlackFailure } from "../../slack/failure.ts";
import { pause } from "../../waiting.ts";
import { payloadOf, slackMessage, WITHOUT_MESSAGE, hasMessage } from "./slack-message.ts";
import { MAX_TRIES, MAX_WAIT_MS } from "./webhook.ts";

const REMEDIES = new Map([
  ["invalid_auth", 'Check "token"'],
  ["channel_not_found", 'Check "channel", and invite the app if it is private'],
  ["not_in_channel", "Invite the app to the channel"],
  ["missing_scope", "Give the app the scope chat:write"],
]);

export const slackPost = defineTask({
  type: "slack.app.chats.Post",
  summary: "Post a message to a Slack channel, with a bot token.",
  properties: z
    .strictObject({
      token: z.string().trim().min(1).describe("The app's bot token. Keep it in a secret."),
      channel: z.string().min(1).describe("A channel's name or id, or a person's id."),
      ...slackMessage,
      timestamp: z.string().optional().describe("That of a message, to reply in its thread."),
      username: z.string().optional().describe("The name to post under."),
      iconUrl: z.string().optional().describe("The address of a picture to post with."),
      iconEmoji: z.string().optional().describe("An emoji in its place."),
      apiUrl: z.url().default("https://slack.com/api/").describe("The address of Slack's API, as for GovSlack."),
    })
    .refine(hasMessage, WITHOUT_MESSAGE),
  outputs: z.object({
    timestamp: z.string().optional().describe("Slack's id for the message."),
    channel: z.string().optional().describe("The channel's id."),
  }),
  examples: [
    {
      title: "Say that a flow is done",
      properties: { token: "{{ inputs.token }}", channel: "#data", messageText: "**{{ flow.id }}** is done" },
    },
  ],

  async run(properties, { http, signal, log }) {
    const { token, apiUrl, channel, timestamp, username, iconUrl, iconEmoji } = properties;
    const payload = payloadOf(properties);
    if (!isDataMap(tryParseJson(payload))) throw new TaskFailure('"payload" must be a JSON object');
    const looks = { thread_ts: timestamp, username, icon_url: iconUrl, icon_emoji: iconEmoji };
    const message = { ...looks, ...(JSON.parse(payload) as object), channel } as ChatPostMessageArguments;
    const call = slackApi({ apiUrl, http, signal }, token);
    for (let tries = 1; ; tries++) {
      try {
        const posted = await call("chat.postMessage", message);
        return { timestamp: posted.ts, channel: posted.channel };
      } catch (cause) {
        signal.throwIfAborted();
        if (!(cause instanceof SlackFailure)) throw cause;
        const { retryAfter: wait = Infinity, code } = cause;
        if (tries === MAX_TRIES || wait > MAX_WAIT_MS)
          throw new TaskFailure([cause.message, REMEDIES.get(code)].filter(Boolean).join(". "), { cause });
        log("WARN", `Slack is limiting its rate. Trying again in ${formatDuration(wait)}.`);
        await pause(wait, signal);
      }
    }
  },
});
