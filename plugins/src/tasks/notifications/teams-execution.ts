import { cut, defineTask, ignored, shrinkToFit } from "@millrace/core";
import { z } from "zod";
import { composeNotice, type Notice, noticeProperties, overwritten } from "./notice.ts";
import { postToWebhook, webhookProperties } from "./webhook.ts";

/** Teams takes 28 KB, some of which its own envelope uses. */
const MAX_BYTES = 24_000;
const TEXT_COLORS = { good: "Good", warning: "Warning", bad: "Attention", neutral: "Default" };

export const teamsExecution = defineTask({
  type: "microsoft365.teams.TeamsExecution",
  summary: "Tell a Microsoft Teams channel how an execution went, in an Adaptive Card.",
  properties: webhookProperties.extend({
    ...noticeProperties.shape,
    activityTitle: z.string().optional().describe("A line at the top of the card."),
    activitySubtitle: z.string().optional().describe("A line under that."),
    themeColor: ignored("an Adaptive Card has no theme colour, so its headline takes the colour of the state"),
    payload: overwritten,
  }),
  outputs: z.object({}),
  examples: [
    {
      title: "Report a failure, from errors",
      properties: { url: "{{ inputs.webhook }}", activityTitle: "Nightly load" },
    },
  ],

  async run(properties, abilities) {
    const notice = await composeNotice(properties, abilities);
    const payload = shrinkToFit(
      (cap) => {
        const content = cardOf(notice, properties.activityTitle, properties.activitySubtitle, cap);
        const attachment = { contentType: "application/vnd.microsoft.card.adaptive", content };
        return JSON.stringify({ type: "message", attachments: [attachment] });
      },
      (json) => Buffer.byteLength(json) <= MAX_BYTES,
    );
    return postToWebhook(properties, payload, abilities);
  },
});

/** All text is in TextRuns. A TextBlock or a FactSet would read it as Markdown. */
function cardOf(notice: Notice, title: string | undefined, subtitle: string | undefined, cap: number): object {
  const { headline, tone, link, message, facts } = notice;
  const run = (text: string, style?: object): object => ({ type: "TextRun", text: cut(text, cap), ...style });
  const line = (text: string | undefined, style?: object): object[] =>
    text ? [{ type: "RichTextBlock", inlines: [run(text, style)] }] : [];
  return {
    type: "AdaptiveCard",
    version: "1.2",
    body: [
      ...line(title, { weight: "Bolder", size: "Large" }),
      ...line(subtitle, { isSubtle: true }),
      ...line(headline, { weight: "Bolder", size: "Medium", color: TEXT_COLORS[tone] }),
      ...line(message),
      ...facts.map(([name, value]) => ({
        type: "RichTextBlock",
        spacing: "Small",
        inlines: [run(`${name}: `, { weight: "Bolder" }), run(value)],
      })),
    ],
    actions: link ? [{ type: "Action.OpenUrl", title: "Open the execution", url: link }] : [],
  };
}
