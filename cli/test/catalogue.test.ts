import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { catalogueEntries, compileFlow, DEFAULT_LIMITS, expressionWords, flowJsonSchema } from "@millrace/core";
import { createCatalog } from "@millrace/services/catalog";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { ROOT } from "./command.ts";

const catalog = createCatalog();
const entries = catalogueEntries(catalog);
const validate = new Ajv({ strict: false, inlineRefs: false, code: { optimize: false } }).compile(
  flowJsonSchema(catalog),
);
const LOG = { id: "first", type: "core.log.Log", message: "hi" };
const flowWith = (more: object) => ({ id: "example", namespace: "examples", tasks: [LOG], ...more });
const refusals = (flow: unknown) => (validate(flow) ? [] : validate.errors.map(({ instancePath }) => instancePath));

const HOSTS = {
  RUNNER: (part) => ({ tasks: [{ id: "t", type: "scripts.shell.Commands", commands: ["ls"], ...part }] }),
  CONDITION: (part) => ({ triggers: [{ id: "t", type: "core.trigger.Flow", ...part }] }),
};

test("every type has a summary and examples, which the compiler and the JSON Schema both accept", () => {
  expect(new Set(entries.map(({ kind }) => kind)).size).toBe(5);
  for (const { kind, type, summary, examples } of entries) {
    expect(summary && examples.length, type).toBeTruthy();
    for (const { yaml } of examples) {
      const flow = flowWith(HOSTS[kind]?.(parse(yaml)) ?? parse(yaml));
      expect.soft(refusals(flow), yaml).toEqual([]);
      // The docs' test compiles the examples of plugins, some of which read tasks and inputs that they don't show.
      if (kind === "CONDITION" || kind === "INPUT")
        expect.soft(compileFlow(JSON.stringify(flow), catalog, DEFAULT_LIMITS).flow, yaml).toBeDefined();
    }
  }
});

test("every alias of a task leads to it", () => {
  for (const { type, aliases } of entries.filter(({ kind }) => kind === "TASK"))
    expect(new Set(aliases.map((alias) => catalog.find(alias)?.type))).toEqual(new Set([type]));
});

test("the JSON Schema accepts the example flows, old spellings and templates", () => {
  const files = readdirSync(join(ROOT, "examples"), { recursive: true, encoding: "utf8" }).filter(
    (name) => /\.ya?ml$/.test(name) && !name.startsWith("_tests"),
  );
  expect(files.length).toBeGreaterThan(0);
  for (const name of files)
    expect.soft(refusals(parse(readFileSync(join(ROOT, "examples", name), "utf8"), { merge: true })), name).toEqual([]);
  const old = { ...LOG, type: "io.kestra.core.tasks.log.Log", level: "{{ inputs.level }}", disabled: "no", message: 1 };
  expect(refusals(flowWith({ tasks: [old], inputs: [{ name: "b", type: "BOOLEAN" }], taskDefaults: [] }))).toEqual([]);
});

test.each([
  [{ ...LOG, mesage: "hi" }, "/tasks/0"],
  [{ ...LOG, type: "core.log.Lag" }, "/tasks/0/type"],
  [{ ...LOG, level: "LOUD" }, "/tasks/0/level"],
  [{ ...LOG, retry: { type: "constant" } }, "/tasks/0/retry"],
  [{ id: "s", type: "core.flow.Sequential", tasks: [{ ...LOG, disabled: 3 }] }, "/tasks/0/tasks/0/disabled"],
])("the JSON Schema refuses %j", (task, where) => {
  expect(refusals(flowWith({ tasks: [task] }))).toContain(where);
});

test("functions are listed with their signatures, but not those that can only fail", () => {
  const signatures = new Map(expressionWords().map(({ name, signature }) => [name, signature]));
  expect(signatures.get("kv")).toBe("kv(key, namespace?, errorOnMissing?)");
  expect(signatures.has("appLink")).toBe(false);
});
