import { cut, cutQuote } from "@millrace/core";

/** Somebody else's text, for a message. A cut is marked, so that it can be masked if it went through a secret. */
export function quoted(text: string, most: number): string {
  return text.length <= most ? text : cutQuote(cut(text, most).slice(0, -1));
}
