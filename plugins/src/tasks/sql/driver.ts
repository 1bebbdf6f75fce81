import type { Abilities, Data } from "@millrace/core";

/** A database's value with nothing lost, in a form that JSON can carry. A type that is not here is text. */
export type Cell =
  | null
  | boolean
  | string
  | { readonly kind: "integer" | "decimal" | "float"; readonly text: string }
  /** In ISO 8601: a date, or a date and time with an offset. */
  | { readonly kind: "timestamp"; readonly text: string }
  /** In Base64. */
  | { readonly kind: "bytes"; readonly text: string }
  | { readonly kind: "list"; readonly items: readonly Cell[] }
  | { readonly kind: "map"; readonly entries: Row };

export type Row = readonly (readonly [name: string, value: Cell])[];

export interface Statement {
  /** With the driver's placeholders, and without comments. */
  readonly text: string;
  /** The first is for placeholder 1. */
  readonly values: readonly Data[];
}

export interface QueryRequest {
  /** They run in order on one connection, and only the last one's rows are wanted. */
  readonly statements: readonly Statement[];
  readonly timeZone: string;
  /** No more rows than this will be read. */
  readonly maxRows?: number;
  /** Rows that take more than this as JSON will be refused, so a driver may stop anywhere past it. */
  readonly maxBytes?: number;
}

/** All that a kind of database adds to the SQL tasks. `Properties` say which database to open. */
export interface Driver<Properties> {
  /** What stands in a statement for the value at this position, from 1. */
  placeholder(position: number): string;
  /**
   * Runs the statements and calls `read` with the rows, some at a time, unless the last statement is no query. It
   * gives the outputs that are this database's own. It stops when the signal aborts, and fails with a `TaskFailure`.
   */
  query(
    request: QueryRequest,
    read: (rows: AsyncIterable<readonly Row[]>) => Promise<void>,
    properties: Properties,
    abilities: Abilities,
  ): Promise<{ readonly databaseUri?: string }>;
}
