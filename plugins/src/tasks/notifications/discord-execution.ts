import { cut, defineTask, shrinkToFit } from "@millrace/core";
import { z } from "zod";
import { COLORS, composeNotice, type Notice, noticeProperties } from "./notice.ts";
import { checkedPayload, postToWebhook, webhookProperties } from "./webhook.ts";

/** In characters. `embeds` is for all the text of a message's embeds together. */
const MAX = { content: 2000, name: 256, value: 1024, description: 4096, footer: 2048, embeds: 6000 };

const writtenEmbed = z.strictObject({
  title: z.string().optional(),
  websiteUrl: z.string().optional(),
  description: z.string().optional(),
  thumbnail: z.string().optional(),
  authorName: z.string().optional(),
  color: z.array(z.int().min(0).max(255)).min(3).optional(),
  footer: z.string().optional(),
});

interface Embed {
  readonly title?: string;
  readonly url?: string;
  readonly description?: string;
  readonly color?: number;
  readonly thumbnail?: { readonly url: string };
  readonly author?: { readonly name: string; readonly url?: string; readonly icon_url?: string };
  readonly footer?: { readonly text: string };
  readonly fields?: readonly { readonly name: string; readonly value: string; readonly inline: boolean }[];
}

export const discordExecution = defineTask({
  type: "discord.DiscordExecution",
  summary: "Tell a Discord channel how an execution went, through a webhook.",
  properties: webhookProperties.extend({
    ...noticeProperties.shape,
    username: z.string().optional().describe("The sender's name."),
    avatarUrl: z.string().optional().describe("The address of the sender's picture."),
    content: z.string().optional().describe("Text above the notice, in which Markdown and mentions work."),
    embedList: z
      .array(writtenEmbed)
      .max(10)
      .default([])
      .describe(
        "Embeds, each with any of `title`, `websiteUrl`, `description`, `thumbnail`, `authorName`, `footer` and `color` (red, green, blue). The notice joins the first.",
      ),
    payload: z.string().optional().describe("A whole message as JSON, to send in place of the notice."),
  }),
  outputs: z.object({}),
  examples: [
    { title: "Report a failure, from errors", properties: { url: "{{ inputs.webhook }}", username: "Millrace" } },
  ],

  async run(properties, abilities) {
    const { payload, username, avatarUrl, content, embedList } = properties;
    if (payload?.trim()) return postToWebhook(properties, checkedPayload(payload), abilities);
    const notice = await composeNotice(properties, abilities);
    const embeds = shrinkToFit(
      (cap) => {
        const [first = {}, ...rest] = embedList.map((written) => embedOf(written, avatarUrl, cap));
        return [withNotice(first, notice, cap), ...rest];
      },
      (all) => all.flatMap(textsOf).join("").length <= MAX.embeds,
    );
    // Only `content` can notify anyone, and that is the author's own.
    const lead = content ? { content: cut(content, MAX.content) } : { allowed_mentions: { parse: [] } };
    return postToWebhook(properties, JSON.stringify({ username, avatar_url: avatarUrl, ...lead, embeds }), abilities);
  },
});

function embedOf(written: z.output<typeof writtenEmbed>, avatarUrl: string | undefined, cap: number): Embed {
  const { title, websiteUrl: url, description, thumbnail, authorName, color, footer } = written;
  const fit = (text: string, max: number): string => cut(text, Math.min(cap, max));
  return {
    title: title && fit(title, MAX.name),
    url,
    description: description && fit(description, MAX.description),
    color: color?.slice(0, 3).reduce((rgb, part) => rgb * 256 + part),
    thumbnail: thumbnail ? { url: thumbnail } : undefined,
    author: authorName ? { name: fit(authorName, MAX.name), url, icon_url: avatarUrl } : undefined,
    footer: footer ? { text: fit(footer, MAX.footer) } : undefined,
  };
}

function withNotice(embed: Embed, { headline, tone, link, message = "", facts }: Notice, cap: number): Embed {
  // Cut twice, so that no long text is escaped only to be thrown away.
  const literal = (text: string, max: number): string => cut(escapeMarkdown(cut(text, max)), Math.min(cap, max));
  const title = link ? `**[${headline}](${link})**` : `**${escapeMarkdown(headline)}**`;
  const paragraphs = [title, embed.description, literal(message, MAX.description)];
  return {
    ...embed,
    description: cut(paragraphs.filter(Boolean).join("\n\n"), MAX.description),
    color: embed.color ?? parseInt(COLORS[tone].slice(1), 16),
    fields: facts.map(([name, value]) => ({
      name: literal(name, MAX.name),
      value: literal(value, MAX.value),
      inline: value.length <= 40,
    })),
  };
}

function escapeMarkdown(text: string): string {
  return text.replace(/[\\*_~`|[\]()<>#@:-]/g, "\\$&");
}

function textsOf({ title, description, author, footer, fields = [] }: Embed): (string | undefined)[] {
  return [title, description, author?.name, footer?.text, ...fields.flatMap(({ name, value }) => [name, value])];
}
