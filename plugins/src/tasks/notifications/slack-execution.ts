import { cut, defineTask } from "@millrace/core";
import { z } from "zod";
import { COLORS, composeNotice, type Notice, noticeProperties, overwritten } from "./notice.ts";
import { postToWebhook, webhookProperties } from "./webhook.ts";

const MAX_TEXT = 3000;
const MAX_FIELD = 2000;
const FIELDS_PER_SECTION = 10;

export const slackExecution = defineTask({
  type: "slack.notifications.SlackExecution",
  summary: "Tell a Slack channel how an execution went, through an incoming webhook.",
  properties: webhookProperties.extend({
    ...noticeProperties.shape,
    channel: z.string().optional().describe("The channel, if the webhook lets a message choose."),
    username: z.string().optional().describe("The sender's name, likewise."),
    iconUrl: z.string().optional().describe("The address of the sender's picture, likewise."),
    iconEmoji: z.string().optional().describe("An emoji in place of that picture."),
    payload: overwritten,
    messageText: overwritten,
  }),
  outputs: z.object({}),
  examples: [
    {
      title: "Report a failure, from errors",
      properties: { url: "{{ inputs.webhook }}", customFields: { Team: "Data" } },
    },
  ],

  async run(properties, abilities) {
    const { channel, username, iconUrl, iconEmoji } = properties;
    const message = messageOf(await composeNotice(properties, abilities));
    const payload = { channel, username, icon_url: iconUrl, icon_emoji: iconEmoji, ...message };
    return postToWebhook(properties, JSON.stringify(payload), abilities);
  },
});

/** Users' text goes only into `plain_text`, where Slack reads no mention and no link. */
function messageOf({ headline, tone, link, message, facts }: Notice): object {
  const plain = (text: string, max: number): object => ({ type: "plain_text", text: cut(text, max), emoji: false });
  const fields = facts.map(([name, value]) => plain(`${cut(name, 200)}: ${value}`, MAX_FIELD));
  const sections = Array.from({ length: Math.ceil(fields.length / FIELDS_PER_SECTION) }, (_, index) => ({
    type: "section",
    fields: fields.slice(index * FIELDS_PER_SECTION, (index + 1) * FIELDS_PER_SECTION),
  }));
  const title = { type: "mrkdwn", text: link ? `*<${link}|${headline}>*` : `*${headline}*`, verbatim: true };
  return {
    text: headline,
    blocks: [
      { type: "section", text: title },
      ...(message ? [{ type: "section", text: plain(message, MAX_TEXT) }] : []),
    ],
    attachments: [{ color: COLORS[tone], blocks: sections }],
  };
}
