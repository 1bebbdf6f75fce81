import type { Abilities, DataMap, TaskExample } from "@millrace/core";
import type { z } from "zod";
import type { Syntax } from "./script/syntax.ts";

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
  | { readonly kind: "map"; readonly entries: readonly (readonly [name: string, value: Cell])[] };

/** `local` is a date and time with no zone, and `instant` one with an offset. Dates and times are in ISO 8601. */
export type ColumnKind =
  "boolean" | "integer" | "decimal" | "float" | "text" | "date" | "time" | "local" | "instant" | "bytes" | "other";

export interface Column {
  readonly name: string;
  /** As the database calls it. Empty where it does not say. */
  readonly type: string;
  readonly kind: ColumnKind;
}

/**
 * One cell for each column. A string stands for a value of its column's kind, such as "12" for an integer, so that
 * most rows need no object but the array. `cellOf` gives a cell that stands alone.
 */
export type Row = readonly Cell[];

export interface ResultSet {
  readonly columns: readonly Column[];
  /** The database is held back until the next batch is asked for. */
  readonly batches: AsyncIterable<readonly Row[]>;
}

export interface Reader {
  /** No more rows of a result set than this are wanted. */
  readonly maxRows?: number;
  /** Called for each result set in turn. Rows that it leaves are dropped. If it throws, the session is of no more use. */
  read(result: ResultSet): Promise<void>;
}

export interface Statement {
  /** With the dialect's placeholders. */
  readonly text: string;
  /** The first is for placeholder 1. */
  readonly values: readonly Cell[];
}

export interface Dialect {
  readonly syntax: Syntax;
  /** What stands in a statement for the value at this position, from 1. */
  placeholder(position: number): string;
  /** An expression of exactly the column's type, for a placeholder whose value came from that column by `cellOf`. */
  typed(placeholder: string, column: Column): string;
  /** One part of a name, whatever characters it has. */
  quote(name: string): string;
  /** The statements for each, where they are not just BEGIN, COMMIT and ROLLBACK. */
  readonly transaction?: Readonly<Record<"begin" | "commit" | "rollback", readonly string[]>>;
  /** Run first in a transaction, it keeps an UPDATE from meeting rows that came after a SELECT of the same ones. */
  readonly isolate?: string;
  /** An upsert of several rows silently drops one whose key came earlier in the same statement. */
  readonly upsertsKeyOnce?: boolean;
}

/** One connection, on which statements run one after another. Use it through `withSession`. */
export interface Session {
  readonly dialect: Dialect;
  /** What no message may show. */
  readonly secrets?: readonly string[];
  /** A rollback has left changes in a table that has no transactions. */
  readonly hasKeptChanges?: boolean;
  /** Gives how many rows it changed, unless it had a result set. It throws the database's reason as an `Error`. */
  run(statement: Statement, reader?: Reader): Promise<number | undefined>;
  /** Called once all has gone well. Gives the outputs that are this database's own. */
  finish?(): Promise<object>;
  /** Always called. It cancels what is still running, and what was not committed is lost. */
  close(): Promise<void>;
}

/** What a task and a trigger both have, and so all that a driver may count on. */
export interface SessionAbilities extends Pick<
  Abilities,
  "tcp" | "http" | "signal" | "log" | "now" | "runner" | "workingDir" | "outputLimit"
> {
  readonly origin: Pick<Abilities["origin"], "trusted">;
  readonly files: Pick<Abilities["files"], "open" | "save">;
}

/** All that a kind of database adds to the SQL tasks. `Needs` are the abilities that a session takes. */
export interface Driver<Schema extends z.ZodObject = z.ZodObject, Needs = Abilities, Own extends Session = Session> {
  /** As in a type's name: `jdbc.NAME.Query`. */
  readonly name: string;
  readonly title: string;
  /** Those that say which database to open, and how. */
  readonly properties: Schema;
  /** Those that `finish` and `stage` add. */
  readonly outputs?: z.ZodObject;
  /** Values of `properties`, for examples. */
  readonly example: TaskExample["properties"];
  /** The same for a trigger, if `example` reads inputs for more than a password. */
  readonly triggerExample?: TaskExample["properties"];
  /** The session stops when the signal aborts. */
  open(properties: z.output<Schema>, abilities: Needs): Promise<Own>;
  /** Puts a task's files in place before its SQL is rendered. */
  stage?(properties: z.output<Schema>, abilities: SessionAbilities): Promise<Staged>;
}

export interface Staged {
  /** What the SQL's templates see besides the flow's variables. */
  readonly variables: DataMap;
  /** Gives outputs, once the session is closed. */
  collect?(): Promise<object>;
}

export function defineDriver<Schema extends z.ZodObject, Needs, Own extends Session>(
  driver: Driver<Schema, Needs, Own>,
): Driver<Schema, Needs, Own> {
  return driver;
}

/** A name as standard SQL quotes it. */
export function doubleQuoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A name as MySQL quotes it. */
export function backQuoted(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}
