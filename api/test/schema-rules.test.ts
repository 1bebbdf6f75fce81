import { readFileSync } from "node:fs";
import {
  buildSchema,
  findBreakingChanges,
  getNullableType,
  type GraphQLSchema,
  isListType,
  isScalarType,
  print,
  printSchema,
} from "graphql";
import { expect, test } from "vitest";
import { schema } from "../src/graphql/schema.ts";

/** These say it all, wherever they are. A query, a mutation or a subscription is described whatever its name. */
const SELF_EVIDENT = new Set(
  `id namespace flowId taskId triggerId templateId executionId taskRunId roleId memberId groupId tenantId
  nodes pageInfo filter input name email password description message state status
  createdAt startedAt endedAt updatedAt savedAt expiresAt createdBy savedBy updatedBy`.split(/\s+/),
);

/** Queries that give a list and have no pages, each with what bounds it. */
const BOUNDED = {
  exampleFlows: "the files in examples/",
  nextSchedules: "five",
  permissions: "fixed by the release",
  validateFlow: "the size of the source",
  validateNamespaceSettings: "the size of the source",
  validateTemplate: "the size of the source",
  validateTestSuite: "the size of the source",
};

/** Every type, field and argument, by a name such as Query.flow.revision. */
function partsOf(given: GraphQLSchema) {
  const types = Object.values(given.getTypeMap()).filter((type) => !type.name.startsWith("__") && !isScalarType(type));
  return types.flatMap((type) => [
    [type.name, type],
    ...Object.values(type.getFields?.() ?? {}).flatMap((field) => [
      [`${type.name}.${field.name}`, field],
      ...(field.args ?? []).map((argument) => [`${type.name}.${field.name}.${argument.name}`, argument]),
    ]),
  ]);
}

function undescribed(given: GraphQLSchema) {
  const isExempt = (path, name) => SELF_EVIDENT.has(name) && !/^(Query|Mutation|Subscription)\.\w+$/.test(path);
  return partsOf(given)
    .filter(([path, { name, description }]) => !description?.trim() && !isExempt(path, name))
    .map(([path]) => path);
}

function breakingChanges(before: string, after: string) {
  const [old, current] = [buildSchema(before), buildSchema(after)];
  const parts = new Map(partsOf(current));
  const defaultOf = (part) => part?.astNode.defaultValue && print(part.astNode.defaultValue);
  const defaults = partsOf(old).filter(
    ([path, part]) => defaultOf(part) && defaultOf(part) !== defaultOf(parts.get(path)),
  );
  return [
    ...findBreakingChanges(old, current).map(({ description }) => description),
    ...defaults.map(([path]) => `${path} lost its default.`),
  ];
}

test("everything is described, unless its name says it all", () => {
  expect(undescribed(schema)).toEqual([]);
  const bare = buildSchema("type Query { namespace(id: ID, depth: Int): Int }");
  expect(undescribed(bare)).toEqual(["Query", "Query.namespace", "Query.namespace.depth"]);
});

test("a query that gives a list has pages beside it, or a bound", () => {
  const queries = schema.getQueryType().getFields();
  const isPaged = (field) => ["first", "after"].every((wanted) => field?.args.some(({ name }) => name === wanted));
  const unpaged = Object.values(queries).filter(({ name, type }) =>
    type.toString().endsWith("Connection!")
      ? !isPaged(queries[name])
      : isListType(getNullableType(type)) && !isPaged(queries[`${name}Connection`]),
  );
  expect(unpaged.map(({ name }) => name).sort()).toEqual(Object.keys(BOUNDED).sort());
});

test("nothing that was released has been broken", () => {
  const released = readFileSync(new URL("../released-schema.graphql", import.meta.url), "utf8");
  expect(breakingChanges(released, printSchema(schema))).toEqual([]);
});

test.each([
  ["a field is removed", "size: Int!", "other: Int", "Query.size was removed."],
  ["a field may now be null", "size: Int!", "size: Int", "Query.size changed type from Int! to Int."],
  ["an argument is now required", "by: By", "by: By!", "has changed type from By to By!"],
  ["an argument's default is removed", "first: Int = 5", "first: Int", "Query.list.first lost its default."],
  ["an input's default is changed", "up: Boolean = true", "up: Boolean = false", "By.up lost its default."],
])("it is a breaking change when %s", (_, before, after, finding) => {
  const released = "input By { up: Boolean = true } type Query { size: Int!, list(first: Int = 5, by: By): [Int] }";
  expect(breakingChanges(released, released.replace(before, after))).toEqual([expect.stringContaining(finding)]);
});
