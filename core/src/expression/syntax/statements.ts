import { didYouMean } from "../../suggest.ts";
import { excerpt } from "../errors.ts";
import { parseExpression, parseFilter, parseNewName, parseSeparated } from "./expressions.ts";
import { Lexer, type Token } from "./lexer.ts";
import { Markup } from "./markup.ts";
import type { Body, Branch, Expression, Macro, Statement, Tree } from "./tree.ts";

export const OPENING_TAGS = ["if", "for", "set", "macro", "filter", "block", "raw", "verbatim"];
export const CLOSING_TAGS = [
  "elseif",
  "else",
  ...OPENING_TAGS.filter((tag) => tag !== "set").map((tag) => `end${tag}`),
];
// Pebble's tags for other templates, caching, threads and HTML. Kestra switches them off.
const REMOVED_TAGS = ["extends", "include", "import", "from", "embed", "cache", "flush", "parallel", "autoescape"];
const MAX_PARAMETERS = 100;

export function parseTemplate(source: string): Tree {
  return new StatementParser(source).parse();
}

class StatementParser {
  private readonly lexer: Lexer;
  private readonly markup: Markup;
  private readonly macros = new Map<string, Macro>();
  private readonly blocks = new Map<string, Body>();

  constructor(source: string) {
    this.lexer = new Lexer(source);
    this.markup = new Markup(this.lexer);
  }

  parse(): Tree {
    const { body, stop } = this.statements();
    if (stop !== undefined) this.lexer.fail(`this "${stop.text}" has no opening tag`, stop.at);
    return { source: this.lexer.source, body, macros: this.macros, blocks: this.blocks };
  }

  /** Reads to the end of the source, or through the name of a tag that ends a body. */
  private statements(): { body: Body; stop?: Token } {
    const body: Statement[] = [];
    for (let next = this.markup.readText(body); next !== "end"; next = this.markup.readText(body)) {
      if (next === "print") {
        body.push({ kind: "print", value: parseExpression(this.lexer) });
        this.markup.closePrint();
        continue;
      }
      const tag = this.lexer.name("the name of a tag");
      if (CLOSING_TAGS.includes(tag.text)) return { body, stop: tag };
      body.push(this.lexer.nested(() => this.tag(tag)));
      this.markup.closeTag();
    }
    return { body };
  }

  /** Closes the current tag and reads its body, which ends at the matching end tag or one of the `dividers`. */
  private body(tag: Token, ...dividers: string[]): { body: Body; stop: string } {
    const end = `end${tag.text}`;
    this.markup.closeTag();
    const { body, stop } = this.statements();
    if (stop === undefined) return this.lexer.fail(`this "${tag.text}" has no {% ${end} %}`, tag.at);
    if (stop.text !== end && !dividers.includes(stop.text)) {
      this.lexer.fail(`expected "${end}", but found "${stop.text}"`, stop.at);
    }
    return { body, stop: stop.text };
  }

  private tag(tag: Token): Statement {
    switch (tag.text) {
      case "if":
        return this.conditional(tag);
      case "for":
        return this.loop(tag);
      case "set":
        return this.assignment();
      case "macro":
        return this.macro(tag);
      case "filter":
        return this.filter(tag);
      case "block":
        return this.block(tag);
      case "raw":
      case "verbatim":
        return this.lexer.unexpected('"%}"');
      default:
        return this.unknown(tag);
    }
  }

  private unknown({ text, at }: Token): never {
    if (REMOVED_TAGS.includes(text)) this.lexer.fail(`the "${text}" tag can't be used in a flow`, at);
    const hint = didYouMean(text, [...CLOSING_TAGS, ...OPENING_TAGS]);
    return this.lexer.fail(`unknown tag "${excerpt(text)}".${hint}`, at);
  }

  private conditional(tag: Token): Statement {
    const branches: Branch[] = [];
    for (;;) {
      const condition = parseExpression(this.lexer);
      const { body, stop } = this.body(tag, "elseif", "else");
      branches.push({ condition, body });
      if (stop !== "elseif") return { kind: "if", branches, otherwise: stop === "else" ? this.body(tag).body : [] };
    }
  }

  private loop(tag: Token): Statement {
    const name = parseNewName(this.lexer, "the name of the loop's variable").text;
    this.lexer.expect("in");
    const items = parseExpression(this.lexer);
    const { body, stop } = this.body(tag, "else");
    return { kind: "for", name, items, body, otherwise: stop === "else" ? this.body(tag).body : [] };
  }

  private assignment(): Statement {
    const name = parseNewName(this.lexer, "the name of a variable").text;
    this.lexer.expect("=");
    return { kind: "set", name, value: parseExpression(this.lexer) };
  }

  private macro(tag: Token): Statement {
    const { lexer } = this;
    const name = parseNewName(lexer, "the name of the macro");
    lexer.expect("(");
    const parameters = parseSeparated(lexer, ")", () => ({
      name: parseNewName(lexer, "the name of a parameter").text,
      fallback: lexer.take("=") ? parseExpression(lexer) : undefined,
    }));
    if (parameters.length > MAX_PARAMETERS) lexer.fail(`a macro takes at most ${MAX_PARAMETERS} parameters`, name.at);
    const { body } = this.body(tag);
    if (this.macros.has(name.text)) lexer.fail(`the macro "${excerpt(name.text)}" is defined twice`, name.at);
    this.macros.set(name.text, { parameters, body });
    return { kind: "text", text: "" };
  }

  private filter(tag: Token): Statement {
    // The filters are written before the text that they apply to, so their input is filled in afterwards.
    const capture = { kind: "capture" as const, at: tag.at, body: [] as Body };
    let value: Expression = capture;
    do value = parseFilter(this.lexer, value);
    while (this.lexer.take("|"));
    capture.body = this.body(tag).body;
    return { kind: "print", value };
  }

  private block(tag: Token): Statement {
    const name = this.blockName();
    const { body } = this.body(tag);
    if (!this.lexer.peek().text.endsWith("%}")) this.blockName();
    if (this.blocks.has(name)) this.lexer.fail(`the block "${excerpt(name)}" is defined twice`, tag.at);
    this.blocks.set(name, body);
    return { kind: "block", name, body };
  }

  private blockName(): string {
    const name = parseExpression(this.lexer);
    if (name.kind === "variable") return name.name;
    if (name.kind === "literal" && typeof name.value === "string") return name.value;
    return this.lexer.fail("expected the name of the block", name.at);
  }
}
