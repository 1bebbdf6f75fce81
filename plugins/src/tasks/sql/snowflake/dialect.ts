import { exactJson } from "../../serdes/cell-text.ts";
import { type Cell, type Dialect, doubleQuoted } from "../driver.ts";

export const snowflakeDialect: Dialect = {
  syntax: {
    quotes: `'"`,
    backslashIn: "'",
    dollarQuotes: true,
    lineComment: /--|\/\//,
    barePaths: /(?:[Ff][Ii][Ll][Ee]:\/\/|@)(?:"[^"]*"|[^\s;,()'"])*/,
    scripting: true,
  },
  placeholder: () => "?",
  typed: (placeholder, { kind, type }) =>
    kind === "text" || kind === "other" ? placeholder : `CAST(${placeholder} AS ${type})`,
  quote: doubleQuoted,
  // CREATE and the like commit. After BEGIN, each later statement would then commit too.
  transaction: {
    begin: ["ALTER SESSION SET AUTOCOMMIT = FALSE"],
    commit: ["COMMIT", "ALTER SESSION SET AUTOCOMMIT = TRUE"],
    rollback: ["ROLLBACK", "ALTER SESSION SET AUTOCOMMIT = TRUE"],
  },
};

/** A value as Snowflake's protocol binds it. Text is converted to whatever type it meets. */
export function bindingOf(cell: Cell): { type: string; value: string | null } {
  if (cell === null || typeof cell === "string") return { type: "TEXT", value: cell };
  if (typeof cell === "boolean") return { type: "BOOLEAN", value: String(cell) };
  switch (cell.kind) {
    case "integer":
      return { type: "FIXED", value: cell.text };
    case "float":
      return { type: "REAL", value: cell.text };
    case "bytes":
      return { type: "BINARY", value: Buffer.from(cell.text, "base64").toString("hex") };
    case "list":
    case "map":
      return { type: "TEXT", value: exactJson(cell) };
    default:
      return { type: "TEXT", value: cell.text };
  }
}
