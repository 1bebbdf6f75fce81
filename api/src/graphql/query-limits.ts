import { describeLimit, type Limits } from "@millrace/core";
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from "@millrace/services";
import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  GraphQLError,
  isObjectType,
  Kind,
  type OperationDefinitionNode,
  type SelectionSetNode,
  valueFromASTUntyped,
  type ValueNode,
} from "graphql";
import { schema } from "./schema.ts";

/** Validation takes quadratic time in the worst case, so the size of a query is bounded before it. */
export const MAX_TOKENS = 5000;

/** Read from the schema, so that a new list can't be forgotten. */
const PAGED_FIELDS = new Set(
  Object.values(schema.getTypeMap())
    .flatMap((type) => (isObjectType(type) ? Object.values(type.getFields()) : []))
    .filter(({ args }) => args.some(({ name }) => name === "first"))
    .map(({ name }) => name),
);

/** Lists with no pages, and how long each may be. */
const LIST_SIZES = new Map([
  ["revisions", DEFAULT_PAGE_SIZE],
  ["namespaces", DEFAULT_PAGE_SIZE],
  ["backfills", 20],
  ["taskSummaries", DEFAULT_PAGE_SIZE],
  ["versions", 100],
  ["periods", 90],
  ["latestFailures", 5],
  ["nextSchedules", 5],
  ["lastLines", 6],
  ["waitingFor", 10],
  ["entries", 200],
  ["links", 1000],
]);

/** These have no pages, and read all of a tenant's members, bindings or namespaces, so an operation may ask only a few times. */
const READS_DIRECTORY = new Set(["members", "groups", "roles", "bindings", "whoCanDoWhat", "namespaces"]);

/** A namespace's settings take a query, and may hold thousands of values. */
const SETTINGS_COST = 5000;

/** A namespace file's text is a read from storage, of up to 1 MiB. */
const FILE_TEXT_COST = 50_000;

/** Each takes several queries for one execution, so a long list of executions can't ask for them. */
const INSPECTS_EXECUTION = new Set([
  "timeline",
  "timelinePlace",
  "waitingFor",
  "failureCause",
  "taskOutputs",
  "metricSummaries",
]);
const INSPECTION_COST = 1000;

type Variables = Readonly<Record<string, unknown>>;

/**
 * The reason to refuse a valid operation, if it is too deep or could return too much. Its cost is the number of fields
 * that it would return if every page were full.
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

  const visit = (set: SelectionSetNode | undefined, depth: number, times: number): keyof Limits | undefined => {
    for (const node of set?.selections ?? []) {
      cost += node.kind === Kind.FIELD ? times * weight(node, depth === 1, variables, limits) : 1;
      if (cost > limits.queryCost) return "queryCost";
      if (node.kind === Kind.FIELD && depth > limits.queryDepth) return "queryDepth";
      const passed =
        node.kind === Kind.FIELD
          ? visit(node.selectionSet, depth + 1, times * pageSize(node, variables))
          : visit(
              (node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value))?.selectionSet,
              depth,
              times,
            );
      if (passed) return passed;
    }
    return undefined;
  };

  const passed = visit(operation.selectionSet, 1, 1);
  if (!passed) return undefined;
  const finding = passed === "queryDepth" ? "is too deep" : "asks for too much";
  return new GraphQLError(`the query ${finding}: ${describeLimit(limits, passed)}`, {
    extensions: { code: "LIMIT_EXCEEDED", http: { status: 400 } },
  });
}

/** Compiling a flow costs its length. Hashing a password costs over half of the limit, so an operation tries only one. */
function weight(field: FieldNode, isRoot: boolean, variables: Variables, limits: Limits): number {
  const argument = (wanted: string): ValueNode | undefined =>
    field.arguments?.find(({ name }) => name.value === wanted)?.value;
  if (argument("password")) return limits.queryCost / 2 + 1;
  if (isRoot && READS_DIRECTORY.has(field.name.value)) return limits.queryCost / 20;
  // It may judge the conditions of 10,000 dates.
  if (["backfillPreview", "startBackfill"].includes(field.name.value)) return limits.queryCost / 4;
  // Each starts many executions, and waits for them.
  if (["runTestSuite", "runTestSuites"].includes(field.name.value)) return limits.queryCost / 4;
  // It may compile hundreds of flows.
  if (field.name.value === "flowDependencies") return limits.queryCost / 4;
  // A flow may have thousands of tasks.
  if (field.name.value === "topology") return limits.queryCost / 200;
  // Each of these is hundreds of kilobytes, which an alias would repeat.
  if (["catalogue", "flowSchema"].includes(field.name.value)) return limits.queryCost / 10;
  // These read every execution of a range, and up to a hundred schedules.
  if (["dashboard", "nextSchedules"].includes(field.name.value)) return limits.queryCost / 4;
  // These may read a whole log, or many, to fill one page.
  if (field.name.value === "searchLogs") return limits.queryCost / 4;
  if (field.name.value === "logs" && argument("filter")) return limits.queryCost / 50;
  // One may use all of a template's budget, and the other read an image of several megabytes.
  if (["evaluateExpression", "filePreview"].includes(field.name.value)) return limits.queryCost / 4;
  // A preview is read once, but each alias of these repeats megabytes. A timeline's rows are objects.
  if (field.name.value === "content") return limits.queryCost / 10;
  if (field.name.value === "rows" && !field.selectionSet) return FILE_TEXT_COST;
  // It compiles a source that the query does not hold.
  if (field.name.value === "setFlowDisabled") return limits.queryCost / 20;
  if (["actOnExecutions", "executionSelection"].includes(field.name.value)) return limits.queryCost / 4;
  // A schedule's `waitingFor` is a plain value.
  if (INSPECTS_EXECUTION.has(field.name.value) && field.selectionSet) return INSPECTION_COST;
  if (field.name.value === "settings") return SETTINGS_COST;
  if (field.name.value === "text") return FILE_TEXT_COST;
  const source = argument("source");
  const text = source && valueFromASTUntyped(source, variables);
  // One source that is too long is better refused by the limit on sources.
  return typeof text === "string" ? Math.min(text.length, limits.flowSourceBytes) : 1;
}

function pageSize(field: FieldNode, variables: Variables): number {
  if (!PAGED_FIELDS.has(field.name.value)) return LIST_SIZES.get(field.name.value) ?? 1;
  const first = field.arguments?.find(({ name }) => name.value === "first")?.value;
  if (!first) return DEFAULT_PAGE_SIZE;
  const size = first.kind === Kind.VARIABLE ? variables[first.name.value] : "value" in first && Number(first.value);
  return typeof size === "number" ? Math.min(Math.max(size, 1), MAX_PAGE_SIZE) : MAX_PAGE_SIZE;
}
