import { backQuoted, type ColumnKind, type Dialect } from "../driver.ts";

const CASTS: Readonly<Partial<Record<ColumnKind, string>>> = {
  ...{ date: "DATE", time: "TIME(6)", local: "DATETIME(6)", instant: "DATETIME(6)" },
};
const ROUTINE =
  /^(CREATE|ALTER) (OR REPLACE )?(DEFINER = (\S+ ){1,9}?)?(AGGREGATE )?(PROCEDURE|FUNCTION|TRIGGER|EVENT) /;

/** What a backslash means depends on the session's `sql_mode`. */
export function mysqlDialect(sqlMode: string): Dialect {
  return {
    syntax: {
      quotes: "'\"`",
      backslashIn: sqlMode.includes("NO_BACKSLASH_ESCAPES") ? "" : sqlMode.includes("ANSI_QUOTES") ? "'" : `'"`,
      lineComment: /#|--(?!\S)/,
      compound: new RegExp(`${ROUTINE.source}|^(BEGIN NOT ATOMIC|IF|CASE|LOOP|WHILE|REPEAT) `),
      controlFlow: true,
      delimiterLines: true,
    },
    placeholder: () => "?",
    typed(placeholder, { kind, type }) {
      const target = kind === "decimal" || kind === "float" ? type : CASTS[kind];
      return target ? `CAST(${placeholder} AS ${target})` : placeholder;
    },
    quote: backQuoted,
    // At any lower level an UPDATE sees the newest rows. At this one, a SELECT makes their writers wait.
    isolate: "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE",
    // CREATE and the like commit. After BEGIN, each later statement would then commit too.
    transaction: {
      begin: ["SET autocommit = 0"],
      commit: ["COMMIT", "SET autocommit = 1"],
      rollback: ["ROLLBACK", "SET autocommit = 1"],
    },
  };
}
