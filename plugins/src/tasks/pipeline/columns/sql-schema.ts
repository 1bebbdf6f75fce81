import { didYouMean, TaskFailure } from "@millrace/core";
import { verbatimText } from "../properties.ts";
import { INTERVAL_UNITS, type IntervalUnit, MAX_PRECISION, type SqlField, type SqlType } from "./sql-type.ts";

const MAX_DEPTH = 32;
const TOKEN = /--.*|`(?:[^`]|``)*`|"(?:[^"]|"")*"|'(?:[^']|'')*'|[\p{L}\p{N}_]+|\S/gu;
const WORD = /^[\p{L}\p{N}_]/u;

const spelled = (names: string, type: SqlType): [string, SqlType][] => names.split(" ").map((name) => [name, type]);
const SIMPLE = new Map([
  ...spelled("BYTE TINYINT", { kind: "integer", bits: 8 }),
  ...spelled("SHORT SMALLINT", { kind: "integer", bits: 16 }),
  ...spelled("INT INTEGER", { kind: "integer", bits: 32 }),
  ...spelled("LONG BIGINT", { kind: "integer", bits: 64 }),
  ...spelled("FLOAT REAL", { kind: "float" }),
  ...spelled("DOUBLE", { kind: "double" }),
  ...spelled("BOOLEAN", { kind: "boolean" }),
  ...spelled("STRING", { kind: "string" }),
  ...spelled("BINARY", { kind: "binary" }),
  ...spelled("DATE", { kind: "date" }),
  ...spelled("TIMESTAMP TIMESTAMP_LTZ", { kind: "timestamp" }),
  ...spelled("TIMESTAMP_NTZ", { kind: "timestamp_ntz" }),
]);
const DECIMALS = ["DECIMAL", "DEC", "NUMERIC"];
const NAMES = [...SIMPLE.keys(), ...DECIMALS, "INTERVAL", "ARRAY", "MAP", "STRUCT"];

/** Reads columns such as `id BIGINT NOT NULL, tags ARRAY<STRING>`. It throws a `TaskFailure` that names the column. */
export function parseSqlSchema(text: string): SqlField[] {
  if (text.trimStart().startsWith("{"))
    throw new TaskFailure('it is JSON. Write it in SQL syntax, such as "id INT, name STRING"');
  return new Parser(text).fields(undefined, 0);
}

/** A `schema` property, which is parsed when the flow is saved. */
export const sqlSchemaText = verbatimText.superRefine((text, context) => {
  try {
    parseSqlSchema(text);
  } catch (error) {
    if (!(error instanceof TaskFailure)) throw error;
    context.addIssue({ code: "custom", message: `can't be read: ${error.message}` });
  }
});

class Parser {
  private readonly tokens: readonly string[];
  private at = 0;
  private readonly path: string[] = [];

  constructor(text: string) {
    this.tokens = (text.match(TOKEN) ?? []).filter((token) => !token.startsWith("--"));
  }

  fields(end: ">" | undefined, depth: number): SqlField[] {
    const fields = new Map<string, SqlField>();
    do {
      if (fields.size > 0 && this.tokens[this.at] === end) break;
      const name = this.name();
      this.path.push(name);
      if (fields.has(name)) this.refuse("it is named twice");
      this.accept(":");
      const type = this.type(depth);
      const notNull = this.accept("NOT") && this.expect("NULL");
      if (this.accept("COMMENT") && !this.tokens[this.at++]?.startsWith("'")) this.refuse("a comment must be quoted");
      if (this.tokens[this.at] !== end && this.tokens[this.at] !== ",") this.missing(end ? '"," or ">"' : "a comma");
      fields.set(name, { name, type, ...(notNull && { notNull }) });
      this.path.pop();
    } while (this.accept(","));
    return [...fields.values()];
  }

  private name(): string {
    const token = this.tokens[this.at] ?? "";
    const quote = /^[`"](?=.{2})/s.exec(token)?.[0];
    if (!quote && !WORD.test(token)) this.missing("a column's name");
    this.at++;
    return quote ? token.slice(1, -1).replaceAll(quote + quote, quote) : token;
  }

  private type(depth: number): SqlType {
    if (depth > MAX_DEPTH) this.refuse(`types are nested more than ${MAX_DEPTH} deep`);
    const word = this.tokens[this.at]?.toUpperCase() ?? "";
    if (!WORD.test(word)) this.missing("a type");
    this.at++;
    if (!NAMES.includes(word))
      this.refuse(`${word} is not a type.${/CHAR|TEXT/.test(word) ? " Use STRING." : didYouMean(word, NAMES)}`);
    const simple = SIMPLE.get(word);
    if (simple) return simple;
    if (DECIMALS.includes(word)) return this.decimal();
    if (word === "INTERVAL") return this.interval();
    this.expect("<");
    const type = this.nested(word, depth + 1);
    this.expect(">");
    return type;
  }

  private nested(word: string, depth: number): SqlType {
    if (word === "ARRAY") return { kind: "array", item: this.type(depth) };
    if (word === "STRUCT") return { kind: "struct", fields: this.fields(">", depth) };
    const key = this.type(depth);
    if (["array", "map", "struct"].includes(key.kind)) this.refuse("a map's key can't be an array, a map or a struct");
    this.expect(",");
    return { kind: "map", key, value: this.type(depth) };
  }

  private decimal(): SqlType {
    if (!this.accept("(")) return { kind: "decimal", precision: 10, scale: 0 };
    const precision = this.number();
    const scale = this.accept(",") ? this.number() : 0;
    this.expect(")");
    if (precision < 1 || precision > MAX_PRECISION || scale > precision)
      this.refuse(`a decimal's precision must be from 1 to ${MAX_PRECISION}, and its scale no more than that`);
    return { kind: "decimal", precision, scale };
  }

  private interval(): SqlType {
    const from = this.unit(INTERVAL_UNITS);
    const kind = from === "YEAR" || from === "MONTH" ? "months" : "duration";
    const later = INTERVAL_UNITS.slice(INTERVAL_UNITS.indexOf(from) + 1, kind === "months" ? 2 : undefined);
    return { kind, from, to: later.length > 0 && this.accept("TO") ? this.unit(later) : from };
  }

  private unit(units: readonly IntervalUnit[]): IntervalUnit {
    return units.find((unit) => this.accept(unit)) ?? this.missing(units.join(" or "));
  }

  private number(): number {
    return /^\d+$/.test(this.tokens[this.at] ?? "") ? Number(this.tokens[this.at++]) : this.missing("a number");
  }

  private accept(token: string): boolean {
    const isThere = this.tokens[this.at]?.toUpperCase() === token;
    if (isThere) this.at++;
    return isThere;
  }

  private expect(token: string): true {
    return this.accept(token) || this.missing(`"${token}"`);
  }

  private missing(wanted: string): never {
    const found = this.tokens[this.at];
    this.refuse(`expected ${wanted}, but found ${found === undefined ? "the end" : `"${found}"`}`);
  }

  private refuse(problem: string): never {
    throw new TaskFailure(this.path.length === 0 ? problem : `column "${this.path.join(".")}": ${problem}`);
  }
}
