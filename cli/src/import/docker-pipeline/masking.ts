import type { Respelled } from "../document.ts";

// docker-pipeline renders its file with Jinja and then reads the YAML. We read the YAML first, so that params can
// become inputs: each piece of Jinja is replaced by a mark that YAML takes for plain text, wherever it stands.

/** Unicode sets these characters aside for a program's own use. */
const MARK = /\uFDD0(\d+)\uFDD1/g;
const JINJA =
  /\{%[-+]?\s*raw\s*-?%\}|\{#.*?#\}|\{\{(?:'[^'\n]*'|"[^"\n]*"|[^'"])*?\}\}|\{%(?:'[^'\n]*'|"[^"\n]*"|[^'"])*?%\}/gs;
const END_RAW = /\{%[-+]?\s*endraw\s*[-+]?%\}/g;

export interface Code {
  /** With its delimiters. */
  readonly written: string;
  /** Such as `if` or `endfor`. One that prints has none. */
  readonly tag?: string;
  readonly line: number;
}

export class Masking {
  readonly codes: Code[] = [];

  /** Comments go, and so do the tags around `raw` text. */
  mask(source: string): Required<Respelled> {
    let [text, at, line] = ["", 0, 1];
    const lines = [1];
    const keep = (end: number): void => {
      const kept = source.slice(at, end);
      for (let count = kept.split("\n").length; count > 1; count--) lines.push(++line);
      [text, at] = [text + kept, end];
    };
    const drop = (written: string): void => {
      [at, line] = [at + written.length, line + written.split("\n").length - 1];
    };
    const next = (pattern: RegExp): RegExpExecArray | null => Object.assign(pattern, { lastIndex: at }).exec(source);
    for (let found; (found = next(JINJA));) {
      const [written] = found;
      const tag = /^\{%[-+]?\s*(\w*)/.exec(written)?.[1];
      keep(found.index);
      if (tag !== "raw" && !written.startsWith("{#")) text += this.markFor({ written, tag, line });
      drop(written);
      if (tag !== "raw") continue;
      const end = next(END_RAW);
      keep(end?.index ?? source.length);
      drop(end?.[0] ?? "");
    }
    keep(source.length);
    return { text, lines };
  }

  markFor(code: Code): string {
    return `\uFDD0${this.codes.push(code) - 1}\uFDD1`;
  }

  codesIn(text: string): Code[] {
    return [...text.matchAll(MARK)].flatMap(([, index]) => this.codes[Number(index)] ?? []);
  }

  /** The text as the file has it. */
  unmask(text: string): string {
    return text.replace(MARK, (mark, index: string) => this.codes[Number(index)]?.written ?? mark);
  }

  /** A Jinja template of the text. The pieces that are not `wanted` stay marks. */
  jinjaOf(text: string, wanted: (code: Code) => boolean = () => true): string {
    return text.replace(/\{(?=[{%#\uFDD0]|$)/g, "{{ '{' }}").replace(MARK, (mark, index: string) => {
      const code = this.codes[Number(index)];
      return code && wanted(code) ? code.written : mark;
    });
  }
}

/** The words of a piece that may be variables. */
export function namesIn({ written }: Code): string[] {
  return written.replace(/'[^']*'|"[^"]*"/g, "").match(/(?<![\w.])[A-Za-z_]\w*/g) ?? [];
}
