import type { Log } from "@millrace/core";
import type { Cell } from "../../sql/driver.ts";
import type { Columns } from "../columns/vector.ts";
import type { FsSource } from "./properties.ts";
import type { Column } from "./schema.ts";

/** What a format's reader is given for one file. */
export interface FileReading {
  readonly meta: FsSource["meta"];
  readonly columns?: readonly Column[];
  /** It names the file. */
  readonly log: Log;
  /** Sets a record aside, or fails the reading. `problem` starts with the line. */
  readonly refuse: (problem: string, payload: string) => Promise<void>;
}

export type Entries = readonly (readonly [name: string, value: Cell])[];

/** Some of a file's records. JSON without a schema stays in rows, which need not have the same fields. */
export type Records = Columns | Entries[];
