import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { compileFlow, DEFAULT_LIMITS, isTestSuiteSource, limitSetting, readTestSuite } from "@millrace/core";
import { createCatalog } from "@millrace/services/catalog";
import { expect, test } from "vitest";
import { SETTING_NAMES } from "../src/settings.ts";
import { ROOT } from "./command.ts";
import { referenceOf } from "./task-reference.ts";

const read = (path: string) => readFileSync(join(ROOT, path), "utf8");
const catalog = createCatalog();
const problemsIn = (source: string) =>
  (isTestSuiteSource(source, DEFAULT_LIMITS)
    ? readTestSuite(source, DEFAULT_LIMITS)
    : compileFlow(source, catalog, DEFAULT_LIMITS)
  ).diagnostics;

test("every setting is documented, and every limit with its default", () => {
  const rows = new Map(
    [
      ...["configuration", "sign-in", "isolation", "runners"]
        .map((page) => read(`docs/${page}.md`))
        .join("")
        .matchAll(/^\| `(MILLRACE_\w+)` +\| (\S*)/gm),
    ].map(([, name, value]) => [name, value]),
  );
  expect([...rows.keys()].sort()).toEqual([...SETTING_NAMES].sort());
  for (const [name, value] of Object.entries(DEFAULT_LIMITS))
    expect(rows.get(limitSetting(name as never)), name).toBe(String(value));
});

test("every whole flow and test suite in the README and the docs is valid", () => {
  const pages = [
    "README.md",
    ...readdirSync(join(ROOT, "docs"))
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ];
  const flows = pages.flatMap((page) =>
    [...read(page).matchAll(/^```yaml\n(id: [^]*?)^```/gm)].map(([, source]) => source),
  );
  expect(flows.length).toBeGreaterThan(0);
  for (const source of flows) expect(problemsIn(source), source).toEqual([]);
});

test.each(catalog.types)("the examples of $type are valid", ({ type, examples }) => {
  expect(examples.length).toBeGreaterThan(0);
  for (const { title, properties } of examples) {
    const source = JSON.stringify({
      id: "example",
      namespace: "examples",
      tasks: [{ id: "example", type, ...properties }],
    });
    expect(
      problemsIn(source).filter(({ severity }) => severity === "ERROR"),
      title,
    ).toEqual([]);
  }
});

test.each(catalog.triggers)("the examples of the trigger $type are valid", ({ type, examples }) => {
  expect(examples.length).toBeGreaterThan(0);
  for (const { title, properties } of examples) {
    const tasks = [{ id: "say", type: "core.log.Log", message: "Hello" }];
    const flow = { id: "example", namespace: "examples", tasks, triggers: [{ id: "example", type, ...properties }] };
    expect(problemsIn(JSON.stringify(flow)), title).toEqual([]);
  }
});

test("the reference is what the schemas say", async () => {
  await expect(referenceOf(catalog)).toMatchFileSnapshot("../../docs/reference.md");
});
