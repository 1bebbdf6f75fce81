import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { catalogueEntries, compileFlow, DEFAULT_LIMITS, flowJsonSchema, printJson, successOf } from "@millrace/core";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { HANDED } from "../src/plugins/handed.ts";
import { loadCatalog } from "../src/plugins/load-catalog.ts";
import { folderWith, millrace, ROOT } from "./command.ts";

const read = (path: string) => readFileSync(join(ROOT, path), "utf8");
const [GUIDE, DEMO] = [read("docs/plugins.md"), read("examples/plugin/demo.flow")];

function load(listed: string[], files: Record<string, string> = {}) {
  const folder = folderWith();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return loadCatalog({ plugins: { listed, folder } });
}

const plugin = (more = "") => `({ defineTask, z }) => ({ tasks: [defineTask({
  type: "acme.Thing", summary: "", properties: z.strictObject({ size: z.int() }), outputs: z.object({}),
  examples: [], run: async () => ({}), ${more} })] })`;
const esm = (more = "") => `export default ${plugin(more)}`;

test("the interface has these names, which the guide lists, and these types", () => {
  const names = `TaskFailure condition data dataMap definePollingTrigger defineRealtimeTrigger defineRunner defineTask
    duration instant isHandedOver toData z`.split(/\s+/);
  expect(Object.keys(HANDED).sort()).toEqual(names);
  for (const name of names) expect(GUIDE).toContain(`| \`${name}\` `);
  const types = `Abilities Command Data DataMap Defined Description FailureDetails Files HttpRequest HttpResponse Job
    JobResult KeyValues ListenAbilities Metric Millrace Origin Plugin PluginTypes PollingTriggerDefinition
    RealtimeTriggerDefinition RunnerDefinition StoredValue TaskDefinition TcpTarget TriggerEvent WatchAbilities`;
  expect(
    read("cli/dist/plugin.d.ts")
      .match(/(?<=^export \w+ )\w+/gm)
      .sort(),
  ).toEqual(types.split(/\s+/));
  const { resolve } = createRequire(join(ROOT, "package.json"));
  expect(resolve("millrace/plugin")).toBe(join(ROOT, "cli/dist/plugin.js"));
  expect(resolve("millrace/package.json")).toBe(join(ROOT, "package.json"));
});

test("a plugin's types are in validation, the JSON Schema and the catalogue, and in no other catalog", async () => {
  const catalog = await load([join(ROOT, "examples/plugin")]);
  const added = catalogueEntries(catalog).filter((entry) => entry.plugin !== undefined);
  expect(added.map(({ kind, type, plugin }) => `${kind} ${type} ${plugin}`)).toEqual([
    "TASK example.files.Checksum millrace-plugin-example",
    "TRIGGER example.http.Changed millrace-plugin-example",
    "RUNNER example.runner.Nice millrace-plugin-example",
  ]);
  const problems = (source, known = catalog) =>
    compileFlow(source, known, DEFAULT_LIMITS).diagnostics.map(({ message }) => message);
  const misspelt = DEMO.replace("adjustment", "adjustmen");
  expect(problems(DEMO)).toEqual([]);
  expect(problems(misspelt)).toEqual([expect.stringContaining('Did you mean "adjustment"?')]);
  expect(problems(DEMO, await load([]))).toHaveLength(2);
  const accepts = new Ajv({ strict: false, inlineRefs: false, code: { optimize: false } }).compile(
    flowJsonSchema(catalog),
  );
  expect([accepts(parse(DEMO)), accepts(parse(misspelt))]).toEqual([true, false]);
});

test.each([
  ["only for import", { exports: { ".": { types: "./no.d.ts", import: "./a.mjs" } } }, "a.mjs", esm()],
  ["CommonJS", { main: "a.cjs" }, "a.cjs", `module.exports = ${plugin()}`],
  ["compiled to CommonJS", {}, "index.js", `exports.default = ${plugin()}`],
])("a package that is %s is found", async (_, manifest, file, text) => {
  const catalog = await load(["@acme/things"], {
    "node_modules/@acme/things/package.json": JSON.stringify({ name: "@acme/things", ...manifest }),
    [`node_modules/@acme/things/${file}`]: text,
  });
  expect(catalog.pluginOf("acme.Thing")).toBe("@acme/things");
});

test.each([
  ['throw new Error("no licence")', "threw as it was loaded: Error: no licence"],
  ['export default async () => { throw new Error("no key") }', "threw as it was loaded: Error: no key"],
  ["export const tasks = []", "its default export must be a function"],
  ["export default () => {}", "it gives no tasks, triggers or runners"],
  ["export default () => ({ task: [] })", 'Unrecognized key: "task"'],
  ["export default () => ({ triggers: [{}] })", "use definePollingTrigger or defineRealtimeTrigger"],
  [esm("run: undefined"), "tasks[0].run: must be a function"],
  [esm("properties: { size: z.int() }"), "tasks[0].properties: must be made by z.object"],
  [esm("properties: z.object({ id: z.int() })"), `can't have "id" or "type"`],
  [esm('type: "Thing"'), "must be words with dots between"],
  [esm('type: "io.kestra.core.tasks.log.Log"'), "is taken by Millrace"],
  [esm('type: "core.acme.Thing"'), "is kept for Millrace"],
  [esm('type: "io.kestra.plugin.acme.Thing"'), "flows can then write either"],
  [esm('examples: [{ title: "Big", properties: { size: "big" } }]'), 'the example "Big" of acme.Thing is invalid'],
  [`export const interfaceVersion = 2; ${esm()}`, "needs version 2 of the plugin interface"],
])("a faulty plugin is refused: %#", async (text, reason) => {
  await expect(load(["./a.mjs"], { "a.mjs": text })).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringContaining(reason),
  });
});

test("a task may return nothing, or ordinary objects as data, but not a bare value", async () => {
  const outputsOf = async (code: string) => {
    const text = esm(`outputs: z.object({ v: data }), run: () => (${code})`).replace(
      "{ defineTask,",
      "{ data, defineTask,",
    );
    const task = (await load(["./a.mjs"], { "a.mjs": text })).find("acme.Thing");
    return printJson(successOf(task, await task.run({}, {}), DEFAULT_LIMITS).outputs);
  };
  expect(await outputsOf("undefined")).toBe("{}");
  expect(await outputsOf("{ v: [{ a: 1 }, 2n] }")).toBe('{"v":[{"a":1},2]}');
  await expect(outputsOf('"done"')).rejects.toThrow("acme.Thing must return an object of its outputs");
});

test("a plugin that is absent, unbuilt or has another's type is refused", async () => {
  await expect(load(["acme-things"])).rejects.toThrow(
    /plugin acme-things .* not installed .* "npm install acme-things"/,
  );
  await expect(load(["./a.mjs"])).rejects.toThrow("there is no file or folder");
  await expect(load(["./a"], { "a/package.json": '{ "main": "dist/a.js" }' })).rejects.toThrow("Has it been built?");
  await expect(load(["./a.mjs", "./b.mjs"], { "a.mjs": esm(), "b.mjs": esm() })).rejects.toThrow(
    /plugin \.\/b\.mjs .* acme\.Thing is taken by a\.mjs/,
  );
});

test("the guide's task and the packed example run in a folder that has no Millrace", async () => {
  const block = (language: string) => new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "m").exec(GUIDE)[1];
  const flow = parse(block("yaml"));
  flow.tasks.push(...parse(DEMO).tasks, { id: "empty", type: "acme.text.Slug", text: "?", allowFailure: true });
  const folder = folderWith({ "slug.mjs": block("js"), "post.yaml": JSON.stringify(flow) });
  const home = join(folder, "node_modules/millrace-plugin-example");
  mkdirSync(home, { recursive: true });
  const pack = ["pack", "--silent", "--offline", "--no-update-notifier", join(ROOT, "examples/plugin")];
  const tarball = execFileSync("npm", pack, { cwd: folder, encoding: "utf8" }).trim();
  execFileSync("tar", ["-xzf", tarball, "-C", home, "--strip-components=1"], { cwd: folder });

  const settings = { MILLRACE_PLUGINS: "./slug.mjs, millrace-plugin-example" };
  const { code, stdout, stderr } = await millrace(["run", "post.yaml"], folder, settings).ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toMatch(/\/posts\/ten-minutes-acme[^]*niceness 19[^]*2cf24dba\w+ {2}greeting\.txt/);
  // With another copy of the class, the failure would be called unexpected.
  expect(stdout).toContain('"?" has no letters or digits');
  expect(stdout).not.toContain("unexpected");
});
