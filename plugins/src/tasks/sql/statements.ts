import type { Data, DataMap } from "@millrace/core";
import type { Statement } from "./driver.ts";

const WORD = String.raw`[\p{L}\p{N}_]`;
const TOKEN = new RegExp(
  [
    String.raw`--|/\*|::|[;"]|[eE]?'`,
    String.raw`\$(?:[\p{L}_]${WORD}*)?\$`,
    // A colon straight after a value belongs to a slice, a struct or an alias: `list[1:n]`, `{'a':b}`.
    String.raw`(?<!${WORD}|['")\]]):${WORD}+`,
    String.raw`${WORD}(?:${WORD}|\$)*`,
    "[^]",
  ].join("|"),
  "uy",
);

/** Splits SQL at its semicolons and binds each `:name` that is in `parameters`, outside quotes and comments. */
export function readStatements(
  sql: string,
  parameters: DataMap,
  placeholder: (position: number) => string,
): Statement[] {
  const statements: Statement[] = [];
  let text = "";
  let values: Data[] = [];
  const finish = (): void => {
    if (text.trim() !== "") statements.push({ text: text.trim(), values });
    [text, values] = ["", []];
  };
  for (let at = 0; at < sql.length;) {
    TOKEN.lastIndex = at;
    const token = TOKEN.exec(sql)?.[0] ?? sql.charAt(at);
    const end = endOf(token, sql, at + token.length);
    const value = token.startsWith(":") ? parameters.get(token.slice(1)) : undefined;
    if (token === ";") finish();
    else if (value !== undefined) text += placeholder(values.push(value));
    else if (token === "--" || (token === "/*" && end !== undefined)) text += " ";
    // What is never closed goes to the database, which says so.
    else text += sql.slice(at, end);
    at = end ?? sql.length;
  }
  finish();
  return statements;
}

/** Where the quote or comment that this token opens is over. Any other token is over at `from`. */
function endOf(token: string, sql: string, from: number): number | undefined {
  if (token === "--") return closing(/(?=[\r\n])|$/g, sql, from, () => true);
  if (token === "/*") {
    let depth = 1;
    return closing(/\/\*|\*\//g, sql, from, (mark) => (depth += mark === "/*" ? 1 : -1) === 0);
  }
  if (/^e'$/i.test(token)) return closing(/\\[^]|''|'/g, sql, from, (mark) => mark === "'");
  if (!/^(['"]|\$.*\$)$/.test(token)) return from;
  const index = sql.indexOf(token, from);
  return index < 0 ? undefined : index + token.length;
}

function closing(marks: RegExp, sql: string, from: number, closes: (mark: string) => boolean): number | undefined {
  marks.lastIndex = from;
  for (const { 0: mark, index } of sql.matchAll(marks)) if (closes(mark)) return index + mark.length;
  return undefined;
}
