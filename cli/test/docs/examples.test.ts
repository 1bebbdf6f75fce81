import { compileTemplate } from "@millrace/core";
import { expect, test } from "vitest";
import { print, render } from "../../../core/test/expression/render.ts";
import { loadCatalog } from "../../src/plugins/load-catalog.ts";
import { folderWith } from "../command.ts";
import { hasPython, problemsInBlock } from "./blocks.ts";
import { blocksIn, findInPages, pageAt, PAGES } from "./pages.ts";
import { idleProgram, problemsInMention, withInner } from "./shell.ts";
import { catalog } from "./yaml.ts";

/** The reference is made from examples that have a test of their own. */
const WRITTEN = PAGES.filter(({ path }) => path !== "docs/reference.md");
const rowsUnder = (path: string, head: string) => pageAt(path).tables.find((table) => table.head.join() === head).rows;
const codeIn = (cell: string) => [...cell.matchAll(/`([^`]+)`/g)].map(([, code]) => code);

function withGuidesPlugin() {
  const folder = folderWith({ "slug.mjs": blocksIn("docs/plugins.md", "js")[0] });
  return loadCatalog({ plugins: { listed: ["./slug.mjs"], folder } });
}

test.each(WRITTEN.filter(({ blocks }) => blocks.length > 0))("the code in $path is valid", async ({ path, blocks }) => {
  const known = path === "docs/plugins.md" ? await withGuidesPlugin() : catalog;
  for (const { lang = "", text } of blocks) expect.soft(problemsInBlock(lang, text, known), text).toEqual([]);
});

test.each([
  ["", "anything", "no check covers"],
  ["toml", "a = 1", "no check covers"],
  ["yaml", "id: a\nnamespace: b\ntasks: [{ id: c, type: core.log.Lug }]", "core.log.Lug"],
  ["yaml", "id: a\nnamespace: b\nflowId: c\ntestCases: [{ id: d, assertion: [] }]", "assertion"],
  ["yaml", "- { id: c, type: core.log.Log, mesage: Hi }", "mesage"],
  ["yaml", "- { id: c, type: print, colour: red }", "colour"],
  ["yaml", "- { task: { id: c, type: core.log.Log, message: Hi }, triggerRule: often }", "triggerRule"],
  ["yaml", "hmac: { secrte: a }", "secrte"],
  ["yaml", "input: []", "input"],
  ["yaml", "allowedNamespaces: []\nvariable: {}", "variable"],
  ["yaml github-actions", "jobs: { a: { steps: [{ run: millrace deploi flows }] } }", "deploi"],
  ["graphql", "{ flowz }", "flowz"],
  ["json", "{ a: 1 }", "SyntaxError"],
  ["sh", "id=$(npx millrace exec a/b --folow)", "--folow"],
  ["sh", "millrace kv set", "missing required argument"],
  ["sh", "npm start -- --prot 1", "--prot"],
  ["sh", "npm run bnech", "bnech"],
  ["sh", "npx vitest run core/test/nothing", "core/test/nothing"],
  ["sh", `curl -d '{"query": "{ flowz }"}'`, "flowz"],
  ["sh", "if true; then", "syntax error"],
  ["js", "const a: number = 1;", "Error"],
  ["ts", "const = 1;", "Error"],
  ["ini", "Delegate memory", "can't read"],
  ["mermaid", "stateDiagram-v2\n  CREATED --> ASLEEP", "ASLEEP"],
])("a mistake in a block of %j is found: %j", (language, source, found) => {
  expect(problemsInBlock(language, source).join()).toContain(found);
});

test.skipIf(!hasPython).each([
  ["yaml", "- { id: c, type: scripts.python.Script, script: 'def a(:' }"],
  ["python", "def a(:"],
])("a mistake in the Python of a block of %j is found", (language, source) => {
  expect(problemsInBlock(language, source).join()).toContain("SyntaxError");
});

test("the commands and options that sentences name exist", () => {
  expect(problemsInMention("millrace kv sett")).toHaveLength(1);
  expect(problemsInMention("millrace run --wach")).toHaveLength(1);
  expect(findInPages(({ spans }) => spans.flatMap(problemsInMention))).toEqual([]);
});

test("the docs name every command and option, and their tables of options no other", () => {
  const commands = withInner(idleProgram()).filter((command) => !command.name().startsWith("__"));
  const options = commands.flatMap((command) => command.options.map(({ long }) => long));
  const code = WRITTEN.flatMap(({ spans, blocks }) => [...spans, ...blocks.map(({ text }) => text)]);
  const words = new Set(code.join(" ").split(/[^\w-]+/));
  expect([...commands.map((command) => command.name()), ...options].filter((name) => !words.has(name))).toEqual([]);
  const tabled = WRITTEN.flatMap(({ tables }) => tables.flatMap(({ rows }) => rows.map(([first]) => first)));
  const listed = tabled.flatMap((cell) => cell.match(/(?<=^`)--[\w-]+/) ?? []);
  expect(listed.filter((option) => !options.includes(option))).toEqual([]);
});

test("the templates within sentences compile", () => {
  // These show Jinja, or stand for any template.
  const isOurs = (path: string) => !/airflow-templates|from-docker-pipeline/.test(path);
  const templates = PAGES.filter(({ path }) => isOurs(path))
    .flatMap(({ spans }) => spans.filter((span) => span.includes("{{")))
    .flatMap((span) => span.match(/\{\{.*\}\}/) ?? [])
    .filter((template) => !/^\{\{ (\.\.\. )?\}\}$/.test(template));
  expect(templates.length).toBeGreaterThan(20);
  for (const template of templates) expect.soft(() => compileTemplate(template), template).not.toThrow();
});

test("expressions give the results that are stated", () => {
  for (const row of rowsUnder("docs/expressions.md", "Template,Gives")) {
    const [template, result] = row.flatMap(codeIn);
    expect.soft(render(template, { inputs: {} })).toBe(result);
  }
  const stated = PAGES.filter(({ path }) => path.startsWith("docs/expression")).flatMap(({ text }) => [
    ...text.matchAll(/`([^`]* [^`]*)`\s+gives\s+`([^`]+)`/g),
  ]);
  expect(stated.length).toBeGreaterThan(2);
  for (const [, expression, result] of stated) expect.soft(print(expression)).toBe(result);
});

test("each date format that is shown writes its example", () => {
  const shown = rowsUnder("docs/expressions.md", "Names,Example").map((row) => row.map(codeIn));
  for (const [names, examples] of shown)
    for (const [index, example] of examples.entries()) {
      if (example === "existingFormat") continue;
      expect.soft(print(`'2024-03-05T08:30:00Z' | date('${names[index]}', timeZone='Europe/Paris')`)).toBe(example);
    }
});
