import { didYouMean, TaskFailure } from "@millrace/core";
import type { Cell } from "../../sql/driver.ts";
import { parseSqlSchema } from "../columns/sql-schema.ts";
import { Mismatch, type Value } from "../columns/value.ts";
import type { Entries, Records } from "./reading.ts";
import type { Column } from "./schema.ts";
import type { SourceFile } from "./topic.ts";
import { transposed, valuesOf } from "./typed-rows.ts";

const FACTS = parseSqlSchema("url STRING, lastModifiedUnixMilli BIGINT, bucket STRING, key STRING, size BIGINT");
const METADATA = FACTS.map((field) => ({ field: { ...field, name: `_${field.name}` } }));

function factsOf({ url, modifiedAt, bucket, key, size }: SourceFile): Entries {
  const integer = (value?: number): Cell => (value === undefined ? null : { kind: "integer", text: String(value) });
  return Object.entries({ url, lastModifiedUnixMilli: integer(modifiedAt), bucket, key, size: integer(size) });
}

/** The columns of the format `list`, among which a schema chooses. */
export function listColumns(columns: readonly Column[] = FACTS.map((field) => ({ field }))): readonly Column[] {
  const names = FACTS.map(({ name }) => name);
  const other = columns.find(({ field, fallback }) => !names.includes(field.name) && fallback === undefined)?.field
    .name;
  if (other === undefined) return columns;
  throw new TaskFailure(`a listing has no column "${other}", but has ${names.join(", ")}.${didYouMean(other, names)}`);
}

export function listedRow(file: SourceFile, columns: readonly Column[]): Value[] {
  try {
    return valuesOf(factsOf(file), columns);
  } catch (error) {
    throw error instanceof Mismatch ? new TaskFailure(`${file.url}: ${error.message}`) : error;
  }
}

/** Adds the facts of their file to records, each under its name with an underscore before it. */
export function withMetadata(records: Records, file: SourceFile): Records {
  const facts = factsOf(file).map(([name, cell]) => [`_${name}`, cell] as const);
  function refuseClash(name: string): void {
    if (name.startsWith("_") && facts.some(([added]) => added === name))
      throw new TaskFailure(`it has a column "${name}" of its own. Rename that, or leave out includeFileMetadata`);
  }
  if (Array.isArray(records)) {
    for (const entries of records) for (const [name] of entries) refuseClash(name);
    return records.map((entries) => [...entries, ...facts]);
  }
  for (const { name } of records.fields) refuseClash(name);
  const { size, fields, vectors } = transposed(
    new Array<Value[]>(records.size).fill(valuesOf(facts, METADATA)),
    METADATA,
  );
  return { size, fields: [...records.fields, ...fields], vectors: [...records.vectors, ...vectors] };
}
