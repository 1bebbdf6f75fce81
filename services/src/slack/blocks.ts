// Users' text goes only into `plain_text`, where Slack reads no mention and no link, or is escaped.
import { cut } from "@millrace/core";
import type { KnownBlock, PlainTextElement } from "@millrace/plugins";

export const MAX_TEXT = 3000;
const MAX_FIELD = 2000;
const MAX_FALLBACK = 300;

export interface Message {
  /** What a notification or a screen reader gets. */
  readonly text: string;
  readonly blocks: KnownBlock[];
}

/** An address of ours, with words of ours. */
export interface Link {
  readonly url: string;
  readonly label: string;
}

/** Something to tell one person. */
export interface Note {
  readonly text: string;
  readonly link?: Link;
}

/** With every message that is posted, so that Slack finds nothing of its own in the fallback text. */
export const INERT = {
  parse: "none",
  link_names: false,
  mrkdwn: false,
  unfurl_links: false,
  unfurl_media: false,
} as const;

/** Slack refuses empty text, and half a character can't be sent. */
export function plain(text: string, max = MAX_TEXT): PlainTextElement {
  return { type: "plain_text", text: cut(wellFormed(text).trim() || "–", max), emoji: false };
}

export function wellFormed(text: string): string {
  return text.replace(/\p{Cs}|\0/gu, "\uFFFD");
}

export function section(text: string): KnownBlock {
  return { type: "section", text: plain(text) };
}

export function fields(texts: readonly string[]): KnownBlock {
  return { type: "section", fields: texts.map((text) => plain(text, MAX_FIELD)) };
}

export function aside(text: string): KnownBlock {
  return { type: "context", elements: [plain(text)] };
}

/** For what we wrote ourselves, and nothing else. */
export function markup(...parts: readonly string[]): KnownBlock {
  return { type: "context", elements: parts.map((text) => ({ type: "mrkdwn", text, verbatim: true })) };
}

export function linkTo({ url, label }: Link): string {
  return `<${escape(url)}|${label}>`;
}

export function fallback(text: string): string {
  // A word joiner keeps "@channel" from being read as a mention, even where names are looked for.
  return escape(plain(text, MAX_FALLBACK).text).replace(/(?<!\w)@/g, "@\u2060");
}

export function noteMessage({ text, link }: Note): Message {
  return { text: fallback(text), blocks: [section(text), ...(link ? [markup(linkTo(link))] : [])] };
}

/** Refusals begin in lower case and have no full stop. */
export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.?!]$/.test(text) ? "" : ".");
}

function escape(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
