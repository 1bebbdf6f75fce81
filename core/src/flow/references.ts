import type { DataMap } from "../data/data.ts";
import { compileTemplate, isTemplate, type Template, TemplateSyntaxError } from "../expression/index.ts";
import { suggester } from "../suggest.ts";
import type { ScalarNode, Span } from "../yaml/tree.ts";
import { type Place, quote } from "./schema/place.ts";

/** A template's use of `outputs.ID` or the like, to be checked once every name is known. */
interface Reference {
  readonly path: readonly string[];
  /** The whole template. */
  readonly text: string;
  readonly span: Span;
  readonly place: Place;
}

/** Compiles the templates in one flow's source, and keeps track of what they read. */
export class References {
  private readonly found: Reference[] = [];
  /** Aliases and defaults give the same text to many tasks. */
  private readonly compiled = new Map<string, Template>();

  constructor(private readonly source: string) {}

  /** Adds the tasks whose outputs it reads to `reads`. Undefined for a template that it has reported. */
  compile(node: ScalarNode, place: Place, reads: Set<string>): Template | undefined {
    try {
      const template = this.compiled.get(node.text) ?? compileTemplate(node.text);
      this.compiled.set(node.text, template);
      place.reading.charge?.(template.reads.length, node.span);
      for (const path of template.reads) {
        if (path[0] === "outputs" && path[1] !== undefined) reads.add(path[1]);
        this.found.push({ path, text: node.text, span: node.span, place });
      }
      return template;
    } catch (error) {
      if (!(error instanceof TemplateSyntaxError)) throw error;
      place.say(`in "${place.name}": ${error.message}`, this.narrow(node, error.offset));
      return undefined;
    }
  }

  /** For templates that are about another flow, whose tasks and inputs can't be known here. */
  apart(): References {
    return new References(this.source);
  }

  /** The entries of a variable that templates name. */
  namesUnder(variable: string): Set<string> {
    return new Set(this.found.flatMap(({ path: [root, name] }) => (root === variable ? (name ?? []) : [])));
  }

  /** Only a warning: a template may well guard the name with `??` or `is defined`. */
  warnOfUnknown(variable: string, noun: string, known: ReadonlySet<string>): void {
    const suggest = suggester(known);
    for (const { path, span, place } of this.found) {
      const name = path[1];
      if (path[0] !== variable || name === undefined || known.has(name)) continue;
      place.say(`the flow has no ${noun} ${quote(name)}.${suggest(name)}`, span, "WARNING");
    }
  }

  /** Such a variable gives the same text every time, which is rarely meant and fails nothing. */
  warnOfUnrendered(variables: DataMap): void {
    for (const { path, text, span, place } of this.found) {
      const [root, name = ""] = path;
      const value = root === "vars" ? variables.get(name) : undefined;
      if (typeof value !== "string" || !isTemplate(value) || text.includes("render")) continue;
      place.say(
        `variable ${quote(name)} holds a template, which stays text. Did you mean render(vars.${name})?`,
        span,
        "WARNING",
      );
    }
  }

  /** The place in the source of an offset into a scalar's text, if quoting has left that line as it was. */
  private narrow({ text, span }: ScalarNode, offset: number): Span {
    const lineStart = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
    const [line = ""] = text.slice(lineStart).split("\n", 1);
    const found = line === "" ? -1 : this.source.slice(span[0], span[1]).indexOf(line, lineStart);
    if (found < 0) return span;
    const end = span[0] + found + line.length;
    return [Math.min(span[0] + found + offset - lineStart, end - 1), end];
  }
}
