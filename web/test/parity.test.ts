import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSchema, Kind, parse } from "graphql";
import { expect, test } from "vitest";

const SOURCE = join(import.meta.dirname, "../src");

/** Mutations that no page needs, each with the reason. */
const EXCEPTIONS: Record<string, string> = {
  deploy: "It is for folders and CI. The pages save each flow, template, suite and file by itself.",
};

const read = (ending: RegExp) =>
  readdirSync(SOURCE, { recursive: true, encoding: "utf8" })
    .filter((path) => ending.test(path) && !path.startsWith("generated"))
    .map((path) => readFileSync(join(SOURCE, path), "utf8"))
    .join("\n");

test("whatever the API can change, some page can", () => {
  const schema = buildSchema(readFileSync(join(SOURCE, "../../api/schema.graphql"), "utf8"));
  const documents = new Set(read(/\.tsx?$/).match(/\w+Document\b/g));
  const used = parse(read(/\.graphql$/))
    .definitions.filter((node) => node.kind === Kind.OPERATION_DEFINITION)
    .filter(({ operation, name }) => operation === "mutation" && documents.has(`${name.value}Document`))
    .flatMap(({ selectionSet }) => selectionSet.selections)
    .flatMap((field) => (field.kind === Kind.FIELD ? field.name.value : []));

  const unused = Object.keys(schema.getMutationType().getFields()).filter((name) => !used.includes(name));
  expect(unused).toEqual(Object.keys(EXCEPTIONS));
});
