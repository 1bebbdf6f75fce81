import { describeLimit, type Limits } from "@millrace/core";
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from "@millrace/services";
import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  getNamedType,
  GraphQLError,
  type GraphQLField,
  type GraphQLNamedType,
  isObjectType,
  Kind,
  type OperationDefinitionNode,
  type SelectionSetNode,
  valueFromASTUntyped,
} from "graphql";
import { type Cost, costOf } from "./costs.ts";
import { schema } from "./schema.ts";

/** Validation takes quadratic time in the worst case, so the size of a query is bounded before it. */
export const MAX_TOKENS = 5000;

type Variables = Readonly<Record<string, unknown>>;
/** Undefined for those of introspection, which cost 1 each. */
type Field = GraphQLField<unknown, unknown> | undefined;

/**
 * The reason to refuse a valid operation, if it is too deep or could return too much. Its cost is the number of fields
 * that it would return if every page were full, each weighed as it declares with `costs`.
 */
export function checkQueryLimits(
  document: DocumentNode,
  operation: OperationDefinitionNode,
  given: Variables,
  limits: Limits,
): GraphQLError | undefined {
  const fragments = new Map<string, FragmentDefinitionNode>();
  for (const node of document.definitions)
    if (node.kind === Kind.FRAGMENT_DEFINITION) fragments.set(node.name.value, node);
  const defaults = (operation.variableDefinitions ?? []).map(({ variable, defaultValue }) => {
    return [variable.name.value, defaultValue && valueFromASTUntyped(defaultValue)] as const;
  });
  const variables = { ...Object.fromEntries(defaults), ...given };
  let cost = 0;

  const visit = (
    set: SelectionSetNode | undefined,
    type: GraphQLNamedType | null | undefined,
    depth: number,
    times: number,
  ): keyof Limits | undefined => {
    for (const node of set?.selections ?? []) {
      let passed: keyof Limits | undefined;
      if (node.kind === Kind.FIELD) {
        const field = isObjectType(type) ? type.getFields()[node.name.value] : undefined;
        cost += times * weight(node, costOf(field), variables, limits);
        if (cost > limits.queryCost) return "queryCost";
        if (depth > limits.queryDepth) return "queryDepth";
        const items = times * listSize(node, field, variables);
        passed = visit(node.selectionSet, getNamedType(field?.type), depth + 1, items);
      } else {
        if (++cost > limits.queryCost) return "queryCost";
        const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value);
        const narrowed = fragment?.typeCondition ? schema.getType(fragment.typeCondition.name.value) : type;
        passed = visit(fragment?.selectionSet, narrowed, depth, times);
      }
      if (passed) return passed;
    }
    return undefined;
  };

  const passed = visit(operation.selectionSet, schema.getRootType(operation.operation), 1, 1);
  if (!passed) return undefined;
  const finding = passed === "queryDepth" ? "is too deep" : "asks for too much";
  return new GraphQLError(`the query ${finding}: ${describeLimit(limits, passed)}`, {
    extensions: { code: "LIMIT_EXCEEDED", http: { status: 400 } },
  });
}

/** Compiling a flow costs its length. Hashing a password costs over half of the limit, so an operation tries only one. */
function weight(node: FieldNode, cost: Cost, variables: Variables, limits: Limits): number {
  const given = Object.fromEntries(
    (node.arguments ?? []).map(({ name, value }) => [name.value, valueFromASTUntyped(value, variables)]),
  );
  if ("password" in given) return limits.queryCost / 2 + 1;
  const declared = cost.share === undefined ? cost.weight : limits.queryCost / cost.share;
  if (declared !== undefined && (cost.when?.(given) ?? true)) return declared;
  // One source that is too long is better refused by the limit on sources.
  return typeof given.source === "string" ? Math.min(given.source.length, limits.flowSourceBytes) : 1;
}

function listSize(node: FieldNode, field: Field, variables: Variables): number {
  if (!field?.args.some(({ name }) => name === "first")) return costOf(field).items ?? 1;
  const first = node.arguments?.find(({ name }) => name.value === "first")?.value;
  if (!first) return DEFAULT_PAGE_SIZE;
  const size = first.kind === Kind.VARIABLE ? variables[first.name.value] : "value" in first && Number(first.value);
  return typeof size === "number" ? Math.min(Math.max(size, 1), MAX_PAGE_SIZE) : MAX_PAGE_SIZE;
}
