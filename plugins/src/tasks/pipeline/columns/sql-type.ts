export const INTERVAL_UNITS = ["YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND"] as const;
export type IntervalUnit = (typeof INTERVAL_UNITS)[number];

/** A column's type. No schema can name `json`, which is for values of mixed or nested types that came without one. */
export type SqlType =
  | { readonly kind: "boolean" | "float" | "double" | "string" | "binary" | "json" }
  | { readonly kind: "date" | "timestamp" | "timestamp_ntz" }
  | { readonly kind: "integer"; readonly bits: 8 | 16 | 32 | 64 }
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "months" | "duration"; readonly from: IntervalUnit; readonly to: IntervalUnit }
  | { readonly kind: "array"; readonly item: SqlType }
  | { readonly kind: "map"; readonly key: SqlType; readonly value: SqlType }
  | { readonly kind: "struct"; readonly fields: readonly SqlField[] };

export interface SqlField {
  readonly name: string;
  readonly type: SqlType;
  readonly notNull?: boolean;
}

export const MAX_PRECISION = 38;
const INTEGERS = { 8: "TINYINT", 16: "SMALLINT", 32: "INT", 64: "BIGINT" };

export function printSqlType(type: SqlType): string {
  switch (type.kind) {
    case "integer":
      return INTEGERS[type.bits];
    case "decimal":
      return `DECIMAL(${type.precision},${type.scale})`;
    case "months":
    case "duration":
      return `INTERVAL ${type.from}${type.from === type.to ? "" : ` TO ${type.to}`}`;
    case "array":
      return `ARRAY<${printSqlType(type.item)}>`;
    case "map":
      return `MAP<${printSqlType(type.key)}, ${printSqlType(type.value)}>`;
    case "struct":
      return `STRUCT<${type.fields.map((field) => `${field.name}: ${printSqlType(field.type)}`).join(", ")}>`;
    default:
      return type.kind.toUpperCase();
  }
}

/** The types of a vector's children. As in Arrow, a map is a list of structs of a key and a value. */
export function childTypes(type: SqlType): SqlType[] {
  if (type.kind === "array") return [type.item];
  if (type.kind === "struct") return type.fields.map((field) => field.type);
  if (type.kind !== "map") return [];
  const fields = [
    { name: "key", type: type.key },
    { name: "value", type: type.value },
  ];
  return [{ kind: "struct", fields }];
}

/** The bytes that one value takes, for the types where that is fixed. */
export function widthOf(type: SqlType): number | undefined {
  if (type.kind === "integer") return type.bits / 8;
  return WIDTHS[type.kind];
}

const WIDTHS: Partial<Record<SqlType["kind"], number>> = {
  ...{ float: 4, date: 4, months: 4 },
  ...{ double: 8, timestamp: 8, timestamp_ntz: 8, duration: 8, decimal: 16 },
};
