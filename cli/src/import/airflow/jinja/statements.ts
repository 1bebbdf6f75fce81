import { unused } from "../../ids.ts";
import { ExpressionParser, parseExpression } from "../../python/syntax/expressions.ts";
import { Tokens } from "../../python/syntax/tokens.ts";
import { refuse, Untranslatable } from "../../python/syntax/tree.ts";
import { atom, codeOf, commonType, dataOf, filtered, isDate, LEVEL, object, type Term } from "../../python/term.ts";
import { str } from "../../python/text.ts";
import { airflowName } from "./airflow-names.ts";
import type { TemplateContext } from "./context.ts";
import { Translator } from "./expressions.ts";
import type { Piece } from "./syntax/pieces.ts";

type Locals = Map<string, Term>;

/** An `if` or a `for` that has not ended. */
interface Block {
  readonly tag: string;
  readonly written: string;
  readonly before: Locals;
  /** The locals at the end of each branch so far. */
  readonly branches: Locals[];
  /** The variables that its `set`s write to. An `if` shares those of what is around it. */
  readonly names: Map<string, string>;
  /** Where the body of a loop starts in the output. */
  start: number;
  hasElse: boolean;
  isFiltered?: boolean;
}

/** What a variable of ours may not be called, because the translation or our syntax needs the name. */
const RESERVED =
  "inputs outputs vars labels tasks flow namespace execution task taskrun parent parents item trigger envs loop null none true false NULL NONE TRUE FALSE contains equals isIn".split(
    " ",
  );

/** Text that renders as itself. */
export function literalTemplate(text: string): string {
  return text.replace(/\{[{%#]|\{$/g, "{{ '$&' }}");
}

/** Translates a template's pieces in order, and goes on after a problem so as to find them all. */
export class Statements {
  readonly problems: string[] = [];
  private readonly output: string[] = [];
  private readonly blocks: Block[] = [];
  private readonly taken = new Set(RESERVED);
  private readonly outermost = new Map<string, string>();
  private locals: Locals = new Map();
  private text = "";

  constructor(
    private readonly context: TemplateContext,
    private readonly printing: "python" | "native",
  ) {}

  add(piece: Piece): void {
    if (piece.kind === "text") {
      this.text += piece.text;
      return;
    }
    try {
      if (piece.kind === "print") this.print(piece.code);
      else this.tag(new Tokens(piece.code), piece.written);
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      this.problems.push(`${piece.written} can't be translated: ${error.message}`);
    }
  }

  finish(): string {
    for (const { tag, written } of this.blocks) this.problems.push(`${written} has no {% end${tag} %}`);
    this.write("");
    return this.output.join("");
  }

  private get translator(): Translator {
    return new Translator(this.context, this.locals);
  }

  private write(code: string): void {
    this.output.push(literalTemplate(this.text) + code);
    this.text = "";
  }

  private print(code: string): void {
    const term = this.translator.value(parseExpression(code, "jinja"));
    const isPlain = term.type === "int" || (this.printing === "native" && !isDate(term));
    const printed = isPlain ? term : str(term, this.context);
    if (typeof printed.constant === "string") this.text += printed.constant;
    else this.write(`{{ ${codeOf(printed)} }}`);
  }

  private tag(tokens: Tokens, written: string): void {
    const [tag, parser] = [tokens.name(), new ExpressionParser(tokens, "jinja")];
    if (tag === "if" || tag === "for") {
      const names = tag === "if" ? this.names : new Map<string, string>();
      const block: Block = {
        tag,
        written,
        names,
        before: new Map(this.locals),
        branches: [],
        start: 0,
        hasElse: false,
      };
      this.blocks.push(block);
      if (tag === "for") this.loop(tokens, parser, block);
      else this.write(`{% if ${codeOf(this.translator.condition(parser.tuple()))} %}`);
    } else if (tag === "elif") {
      this.branch(["if"]);
      this.write(`{% elseif ${codeOf(this.translator.condition(parser.tuple()))} %}`);
    } else if (tag === "else") {
      const block = this.branch(["if", "for"]);
      if (block.isFiltered) refuse("a loop with both a filter and an else has no counterpart");
      block.hasElse = true;
      this.write("{% else %}");
      block.start = this.output.length - 1;
      if (block.tag === "for") block.names.clear();
    } else if (tag === "endif" || tag === "endfor") this.end(tag.slice(3));
    else if (tag === "set") {
      const name = tokens.name();
      tokens.expect("=");
      this.set(name, this.translator.value(parser.tuple()));
    } else refuse(`the tag ${tag} has no counterpart`);
    tokens.finish();
  }

  private get names(): Map<string, string> {
    return this.blocks.at(-1)?.names ?? this.outermost;
  }

  private branch(tags: string[]): Block {
    const block = this.blocks.at(-1);
    if (!block || !tags.includes(block.tag) || block.hasElse) refuse("it does not belong here");
    block.branches.push(this.locals);
    this.locals = new Map(block.before);
    return block;
  }

  private end(tag: string): void {
    const block = this.blocks.at(-1);
    if (block?.tag !== tag) refuse("it does not belong here");
    this.blocks.pop();
    this.write(`${block.isFiltered ? "{% endif %}" : ""}{% end${tag} %}`);
    const branches = [...block.branches, this.locals, ...(block.hasElse ? [] : [block.before])];
    this.locals = block.before;
    if (tag === "for") return;
    for (const name of new Set(branches.flatMap((locals) => [...locals.keys()]))) {
      const terms = branches.flatMap((locals) => locals.get(name) ?? []);
      const [first] = terms;
      if (!first || (terms.length === branches.length && terms.every((term) => term === first))) continue;
      const variable = block.names.get(name) ?? first.code;
      const type = commonType(terms);
      if (terms.some((term) => term.zone !== first.zone || (type === "any" && isDate(term))))
        refuse(`"${name}" is a date of one kind only in some branches`);
      if (terms.length < branches.length && airflowName(name, this.context))
        refuse(`"${name}" is set only in some branches`);
      this.locals.set(name, { ...atom(variable, type), zone: first.zone, precise: terms.some((term) => term.precise) });
    }
  }

  /** Ours would change a variable outside the loop, where Jinja hides it for one pass: so each scope has its own. */
  private set(name: string, value: Term): void {
    const code = codeOf(value);
    let variable = this.names.get(name);
    if (variable === undefined) {
      this.names.set(name, (variable = unused(name, this.taken)));
      const [loop, outer] = [this.blocks.findLast(({ tag }) => tag === "for"), this.locals.get(name)];
      if (loop && outer && loop !== this.blocks.at(-1))
        this.output[loop.start] += `{% set ${variable} = ${codeOf(outer)} %}`;
    }
    this.write(`{% set ${variable} = ${code} %}`);
    this.locals.set(name, { ...value, code: variable, level: LEVEL.atom, optional: false });
  }

  private loop(tokens: Tokens, parser: ExpressionParser, block: Block): void {
    const [name, second] = [tokens.name(), tokens.take(",") && tokens.name()];
    tokens.expect("in");
    const [source, outer] = [parser.disjunction(), new Translator(this.context, block.before)];
    const variable = unused(second ? "entry" : name, this.taken);
    // These are set first, so that a problem with the list is not followed by one for each use of them.
    this.locals.set("loop", object("loop")).set(name, atom(variable, "any"));
    if (second) this.locals.set(name, atom(`${variable}[0]`, "any")).set(second, atom(`${variable}[1]`, "any"));
    let items: Term;
    if (second && source.kind === "call" && source.callee.kind === "attribute" && source.callee.name === "items") {
      items = outer.value(source.callee.of);
      this.locals.set(name, atom(`${variable}.key`, "str")).set(second, atom(`${variable}.value`, "any"));
    } else {
      items = outer.value(source);
      if (items.type === "str") refuse("a loop over the characters of text has no counterpart");
      if (items.type === "dict") items = { ...filtered(items, "keys", "list"), items: "str" };
      // A map would give its entries, where Python gives its keys. This makes it an error.
      if (items.type === "any") items = filtered(items, "slice", "list");
      if (!second) this.locals.set(name, atom(variable, items.items ?? "any"));
    }
    this.write(`{% for ${variable} in ${dataOf(items)} %}`);
    block.start = this.output.length - 1;
    if (!tokens.take("if")) return;
    this.locals.set("loop", object("the loop variable of a filtered loop"));
    this.write(`{% if ${codeOf(this.translator.condition(parser.expression()))} %}`);
    block.isFiltered = true;
  }
}
