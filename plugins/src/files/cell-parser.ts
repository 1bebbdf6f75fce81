import type { Cell } from "../tasks/sql/driver.ts";

// Flows have no decimals, timestamps or bytes, so their readers would round or flatten what a file must keep.

export type Notation = "Ion" | "JSON";
export class Unexpected extends Error {}

const [MAX_DEPTH, MAX_EXPONENT] = [200, 1000];
const JSON_NUMBER = /-?(?:0|[1-9]\d{0,999})(?:\.\d{1,1000})?(?:[eE][+-]?\d{1,9})?(?![\w.:+-])/y;
const ION_NUMBER =
  /(?:[+-]inf|-?(?:0[xX][\da-fA-F][\da-fA-F_]{0,999}|0[bB][01][01_]{0,999}|\d[\d_]{0,999}(?:\.[\d_]{0,1000})?(?:[eEdD][+-]?\d{1,9})?))(?![\w.:+-])/y;
const TIMESTAMP =
  /\d{4}(?:T|-\d\dT|-\d\d-\d\d(?:T(?:\d\d:\d\d(?::\d\d(?:\.\d{1,30})?)?(?:Z|[+-]\d\d:\d\d))?)?)(?![\w.:])/y;
const [WORD, NULL_TYPE, BLOB] = [/[A-Za-z_$][\w$]*/y, /\.[a-z]+/y, /[\w+/=\s]*/y];
/** Ion forbids them, and so do the formats that a number is written to. */
const LEADING_ZEROS = /(?<=^-?)0+(?=\d)/;
const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$)/y;
const PLAIN_STRING = /"[ !#-[\]-\uffff]*"/y;
const ESCAPE = /\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|U(00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|(\r\n|[^]))/g;
const ESCAPED = new Map([..."0abtnfrv\"'?\\/"].map((letter, at) => [letter, "\0\x07\b\t\n\f\r\v"[at] ?? letter]));

/** Reads values from `at`. After an `Unexpected`, that is where the text went wrong. */
export class CellParser {
  at = 0;
  private readonly ion: boolean;

  constructor(
    readonly text: string,
    notation: Notation,
  ) {
    this.ion = notation === "Ion";
  }

  /** The next character that is not space, or nothing at the end. */
  peek(): string {
    for (;;) {
      const code = this.text.charCodeAt(this.at);
      if (code === 32 || (code >= 9 && code <= 13)) this.at++;
      else if (code !== 47 || !this.ion || !this.match(COMMENT)) return this.text.charAt(this.at);
    }
  }

  take(token: string): boolean {
    if (this.peek() !== token[0] || (token.length > 1 && !this.text.startsWith(token, this.at))) return false;
    this.at += token.length;
    return true;
  }

  fail(expected: string): never {
    throw new Unexpected(`expected ${expected}`);
  }

  value(depth = 0): Cell {
    if (depth > MAX_DEPTH) this.fail(`at most ${MAX_DEPTH} levels of nesting`);
    const first = this.peek();
    if (first === '"') return this.string();
    if (first === "{") return this.ion && this.take("{{") ? this.bytes() : this.map(depth + 1);
    if (first === "[") return this.list(depth + 1);
    if (first === "-" || first === "+" || (first >= "0" && first <= "9"))
      return this.ion ? this.ionNumber() : numberCell(this.match(JSON_NUMBER) ?? this.fail("a number"));
    const word = this.match(WORD);
    if (word === "true" || word === "false") return word === "true";
    if (word === "null" && this.ion) this.match(NULL_TYPE);
    if (word === "null") return null;
    if (!this.ion) return this.fail("a value");
    if (word === "nan") return { kind: "float", text: "NaN" };
    const symbol = word ?? this.singleQuoted("a value");
    return this.take("::") ? this.value(depth + 1) : symbol;
  }

  private list(depth: number): Cell {
    const items: Cell[] = [];
    this.at++;
    if (!this.take("]"))
      do items.push(this.value(depth));
      while (this.goesOn("]"));
    return { kind: "list", items };
  }

  private map(depth: number): Cell {
    const entries: [string, Cell][] = [];
    this.at++;
    if (this.take("}")) return { kind: "map", entries };
    do {
      const name = this.name();
      if (!this.take(":")) this.fail('":"');
      entries.push([name, this.value(depth)]);
    } while (this.goesOn("}"));
    return { kind: "map", entries };
  }

  private goesOn(closing: string): boolean {
    if (this.take(",")) return !(this.ion && this.take(closing));
    return this.take(closing) ? false : this.fail(`"," or "${closing}"`);
  }

  private name(): string {
    if (this.peek() === '"') return this.string();
    return this.ion ? (this.match(WORD) ?? this.singleQuoted("a field name")) : this.fail("a key in double quotes");
  }

  private bytes(): Cell {
    const isText = this.peek() === '"' || this.peek() === "'";
    const text = isText ? Buffer.from(this.name(), "latin1").toString("base64") : (this.match(BLOB) ?? "");
    return this.take("}}") ? { kind: "bytes", text: text.replace(/\s/g, "") } : this.fail('"}}"');
  }

  private ionNumber(): Cell {
    const written = this.match(ION_NUMBER)?.replaceAll("_", "").toLowerCase();
    if (written === undefined) {
      const text = (this.match(TIMESTAMP) ?? this.fail("a number or a timestamp")).replace(/T$/, "");
      return text.length < 10 ? text : { kind: "timestamp", text };
    }
    const sign = written.startsWith("-") ? "-" : "";
    if (written.endsWith("inf")) return { kind: "float", text: `${sign}Infinity` };
    if (/^-?0[xb]/.test(written)) return { kind: "integer", text: sign + String(BigInt(written.slice(sign.length))) };
    if (written.includes("e")) return { kind: "float", text: String(Number(written)) };
    if (!written.includes("d") && !written.endsWith(".")) return numberCell(written.replace(LEADING_ZEROS, ""));
    return { kind: "decimal", text: plainDigits(written) ?? this.fail("a smaller exponent") };
  }

  private string(): string {
    const start = this.at;
    PLAIN_STRING.lastIndex = start;
    if (PLAIN_STRING.test(this.text)) return this.text.slice(start + 1, (this.at = PLAIN_STRING.lastIndex) - 1);
    const written = this.upTo('"');
    if (this.ion) return this.unescape(written);
    try {
      return JSON.parse(`"${written}"`) as string;
    } catch {
      this.at = start;
      return this.fail("a string with valid escapes and no line break");
    }
  }

  /** A symbol, or long strings, which are one when they follow one another. */
  private singleQuoted(expected: string): string {
    let joined: string | undefined;
    while (this.peek() === "'" && this.text.startsWith("'''", this.at))
      joined = (joined ?? "") + this.unescape(this.upTo("'''"));
    return joined ?? (this.peek() === "'" ? this.unescape(this.upTo("'")) : this.fail(expected));
  }

  private upTo(quote: string): string {
    const start = (this.at += quote.length);
    while (this.text[this.at] !== quote[0] || !this.text.startsWith(quote, this.at)) {
      if (this.at >= this.text.length) this.fail(`the closing ${quote}`);
      this.at += this.text[this.at] === "\\" ? 2 : 1;
    }
    return this.text.slice(start, (this.at += quote.length) - quote.length);
  }

  private unescape(written: string): string {
    return written.replace(ESCAPE, (_, byte?: string, unit?: string, point?: string, other: string = "") => {
      const code = byte ?? unit ?? point;
      if (code !== undefined) return String.fromCodePoint(parseInt(code, 16));
      return /^[\r\n]/.test(other) ? "" : (ESCAPED.get(other) ?? this.fail("a valid escape in the string"));
    });
  }

  private match(shape: RegExp): string | undefined {
    shape.lastIndex = this.at;
    return shape.test(this.text) ? this.text.slice(this.at, (this.at = shape.lastIndex)) : undefined;
  }
}

/** A number as JSON writes it. One with an exponent is a float, unless a float would round it. */
export function numberCell(text: string): Cell {
  if (!text.includes("e") && !text.includes("E")) return { kind: text.includes(".") ? "decimal" : "integer", text };
  const float = String(Number(text));
  if (significantDigits(float) === significantDigits(text)) return { kind: "float", text: float };
  const plain = plainDigits(text);
  return plain === undefined ? text : { kind: "decimal", text: plain };
}

export const significantDigits = (number: string): string => number.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "");

/** A number without its exponent. Undefined if it is no number, or would be too long. */
export function plainDigits(number: string): string | undefined {
  const [, sign, whole = "", fraction = "", exponent = "0"] =
    /^([+-]?)(\d{0,1000})(?:\.(\d{0,1000}))?(?:[ed]([+-]?\d+))?$/i.exec(number) ?? [];
  if (whole + fraction === "" || Math.abs(Number(exponent)) > MAX_EXPONENT) return undefined;
  const scale = Math.max(0, fraction.length - Number(exponent));
  const digits = (whole + fraction + "0".repeat(Math.max(0, Number(exponent) - fraction.length)))
    .replace(/^0+/, "")
    .padStart(scale + 1, "0");
  return (sign === "-" ? sign : "") + (scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`);
}
