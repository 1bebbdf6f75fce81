import type { Cell } from "../driver.ts";

// The server has checked what these read, so they only take it apart. Unlike `CellParser`, they take any depth and length.

/** An array as PostgreSQL prints it, such as `{1,NULL,"a b"}`. */
export function readArray(text: string, item: (text: string) => Cell): Cell {
  const open: Cell[][] = [[]];
  for (const token of tokensOf(text.slice(text.indexOf("{")), /[{}"]|[^{},"]+/g)) {
    if (token === "{") open.push([]);
    else {
      const value = token.startsWith('"') ? token.slice(1, -1).replace(/\\([^])/g, "$1") : token;
      const cell: Cell =
        token === "}" ? { kind: "list", items: open.pop() ?? [] } : token === "NULL" ? null : item(value);
      open.at(-1)?.push(cell);
    }
  }
  return open[0]?.[0] ?? null;
}

export function readJson(text: string): Cell {
  const open: Cell[][] = [[]];
  for (const token of tokensOf(text, /[{}[\]"]|[\w.+-]+/g)) {
    if (token === "{" || token === "[") open.push([]);
    else {
      const cell = token === "]" || token === "}" ? closed(token, open.pop() ?? []) : scalar(token);
      open.at(-1)?.push(cell);
    }
  }
  return open[0]?.[0] ?? null;
}

function closed(bracket: string, items: readonly Cell[]): Cell {
  if (bracket === "]") return { kind: "list", items };
  const entries: [string, Cell][] = [];
  for (let at = 0; at < items.length; at += 2) entries.push([items[at] as string, items[at + 1] ?? null]);
  return { kind: "map", entries };
}

function scalar(token: string): Cell {
  // Snowflake's JSON has these too.
  if (token === "undefined") return null;
  if (token === "NaN" || token.endsWith("Infinity")) return { kind: "float", text: token };
  if (!/^[\d-]/.test(token)) return JSON.parse(token) as Cell;
  return { kind: /e/i.test(token) ? "float" : token.includes(".") ? "decimal" : "integer", text: token.toLowerCase() };
}

/** Where `marks` finds a double quote, the token is the whole string. */
function* tokensOf(text: string, marks: RegExp): Generator<string> {
  for (let match; (match = marks.exec(text));) {
    if (match[0] === '"') {
      let at = marks.lastIndex;
      while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
      marks.lastIndex = at + 1;
    }
    yield text.slice(match.index, marks.lastIndex);
  }
}
