import { type Data, LOG_LEVELS, MAX_JSON_DEPTH, parseJson, STATES } from "@millrace/core";
import SchemaBuilder from "@pothos/core";
import { GraphQLError, Kind, type ValueNode } from "graphql";
import { exactValue, mark } from "../exact-json.ts";
import type { Context } from "./context.ts";

export interface SchemaTypes {
  Context: Context;
  DefaultFieldNullability: false;
  Scalars: {
    ID: { Input: string; Output: string };
    JSON: { Input: Data; Output: Data };
    DateTime: { Input: never; Output: Date | number };
  };
}

export const builder = new SchemaBuilder<SchemaTypes>({ defaultFieldNullability: false });

builder.queryType({ description: "Reads. Each is in the caller's tenant, and shows only what they may see." });
builder.mutationType({ description: "Changes. Those of one operation run in turn, and each commits by itself." });
builder.subscriptionType({ description: "Live events, over a WebSocket with the graphql-ws protocol." });

builder.scalarType("JSON", {
  description: "Any JSON value. Integers keep all their digits, and 1.0 stays apart from 1.",
  serialize: mark,
  parseValue: exactValue,
  parseLiteral: fromLiteral,
});

builder.scalarType("DateTime", {
  description: "An instant in ISO 8601, in UTC.",
  serialize: (instant) => new Date(instant).toISOString(),
});

export const StateType = builder.enumType("State", {
  description: "Where an execution, a task run or an attempt has got to.",
  values: STATES,
});
export const LogLevelType = builder.enumType("LogLevel", {
  description: "How severe a log line is.",
  values: LOG_LEVELS,
});

function fromLiteral(node: ValueNode, variables?: Readonly<Record<string, unknown>> | null, depth = 0): Data {
  if (depth > MAX_JSON_DEPTH) throw new GraphQLError(`JSON is nested deeper than ${MAX_JSON_DEPTH} levels`);
  const inner = (child: ValueNode): Data => fromLiteral(child, variables, depth + 1);
  switch (node.kind) {
    case Kind.NULL:
      return null;
    case Kind.INT:
    case Kind.FLOAT:
      return parseJson(node.value);
    case Kind.LIST:
      return node.values.map(inner);
    case Kind.OBJECT:
      return new Map(node.fields.map(({ name, value }) => [name.value, inner(value)]));
    case Kind.VARIABLE:
      return exactValue(variables?.[node.name.value]);
    default:
      return node.value;
  }
}
