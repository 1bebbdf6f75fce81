import { javaText } from "../values/print.ts";
import { trimControls } from "../values/value.ts";
import type { Filter, Filters } from "./builtin.ts";
import type { Call } from "./call.ts";
import { replaceText } from "./search.ts";

const ELLIPSIS = "...";
const LINE_BREAKS = ["\r\n", "\n\r", "\n", "\r"];

export const textFilters = {
  upper: { apply: (input, { budget }) => javaText(input, budget).toUpperCase() },
  lower: { apply: (input, { budget }) => javaText(input, budget).toLowerCase() },
  trim: { apply: (input, call) => trimControls(call.asText(input)) },
  capitalize: { apply: (input, call) => call.asText(input).replace(/\S/u, upperLetter) },
  title: { apply: (input, call) => byCharacter(call.asText(input), call).replace(/(?<!\S)\S/gu, upperLetter) },
  slugify: { apply: (input, call) => slugify(byCharacter(call.asText(input), call)) },
  abbreviate: { required: ["length"], apply: (input, call) => abbreviate(call.asText(input), call) },
  nl2br: {
    apply: (input, call) => replaceText(call.asText(input).replace(/\r\n?/g, "\n"), "\n", "<br />", call.budget),
  },
  indent: indenting((text) => text),
  nindent: indenting((text, lineBreak) => lineBreak + text),
} satisfies Filters;

/** Pays for text that is worked on a character at a time, which is far slower than the host's own passes. */
export function byCharacter(text: string, call: Call): string {
  call.budget.spend(text.length / 4);
  return text;
}

/** A letter whose capital is two letters, such as ß, is left alone. */
function upperLetter(letter: string): string {
  const upper = letter.toUpperCase();
  return upper.length === letter.length ? upper : letter;
}

function slugify(text: string): string {
  return text
    .replace(/[ \t-\r_]/g, "-")
    .normalize("NFD")
    .replace(/[^\w-]/g, "")
    .replace(/-+/g, "-")
    .replace(/^-|-$/g, "")
    .toLowerCase();
}

function abbreviate(text: string, call: Call): string {
  const length = call.integer("length");
  if (length < 0) call.fail("needs a length of at least 0");
  // Text of exactly this length is shortened too, as in Pebble.
  if (text.length < length || text.length <= ELLIPSIS.length) return text;
  return length <= ELLIPSIS.length ? text.slice(0, length) : text.slice(0, length - ELLIPSIS.length) + ELLIPSIS;
}

/** Indents after each line break, of the kind that the text already uses. */
function indenting(prepare: (text: string, lineBreak: string) => string): Filter {
  return {
    required: ["amount"],
    optional: ["prefix"],
    apply(input, call) {
      const text = javaText(input, call.budget);
      if (text === "") return text;
      const [amount, prefix] = [call.integer("amount"), call.text("prefix", " ")];
      if (amount < 0) call.fail("needs an amount of at least 0");
      call.budget.fit(Math.max(1, prefix.length) * amount);
      const lineBreak = LINE_BREAKS.find((candidate) => text.includes(candidate)) ?? "\n";
      return replaceText(prepare(text, lineBreak), lineBreak, lineBreak + prefix.repeat(amount), call.budget);
    },
  };
}
