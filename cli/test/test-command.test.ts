import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { DEFAULT_LIMITS } from "@millrace/core";
import { createCatalog } from "@millrace/services/catalog";
import { expect, test } from "vitest";
import { needs } from "../../plugins/test/needs.ts";
import { readProject } from "../src/testing/read-project.ts";
import { folderWith, millrace } from "./command.ts";
import { command } from "./in-process.ts";

const flow = (id: string, body = "tasks: [{ id: t, type: core.debug.Return }]") =>
  `id: ${id}\nnamespace: shop\n${body}`;
const suite = (id: string, flowId: string, cases = "[{ id: a, assertions: [{ value: 1, equalTo: 1 }] }]") =>
  `id: ${id}\nnamespace: shop\nflowId: ${flowId}\ntestCases: ${cases}`;

function tree(files: Record<string, string>) {
  const root = folderWith();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return root;
}

const ORDERS = `tasks:
  - { id: call, type: core.flow.Subflow, namespace: shop, flowId: child }
  - { id: shared, type: core.flow.Template, namespace: shop, templateId: part }
  - { id: say, type: core.log.Log, message: "{{ read('own.txt') }} and {{ read('given.txt') }}" }
errors: [{ id: alarm, type: core.log.Log, message: oh }]`;

const CASES = String.raw`
  - id: holds
    assertions:
      - { value: "{{ outputs.call.outputs.n }}{{ outputs.inner.value }}", equalTo: 41laid }
  - id: fails
    assertions:
      - { value: 1, equalTo: 1 }
      - value: "<a> & ]]>"
        equalTo: other
        errorMessage: "\0\e[2J \"<&\uFFFF\nmore"
  - id: broken
    assertions: [{ value: "{{ nothing }}", equalTo: 1 }]
  - { id: off, disabled: true, assertions: [{ value: 1, equalTo: 2 }] }`;

test("test runs a deployable folder, and reports in words, JSON and JUnit", async (context) => {
  needs("python3", context);
  const root = tree({
    "shop/orders.yaml": flow("orders", ORDERS),
    "shop/child.yaml": flow(
      "child",
      "tasks: [{ id: t, type: core.debug.Return }]\noutputs: [{ id: n, type: INT, value: 41 }]",
    ),
    "shop/_templates/part.yaml": flow("part", "tasks: [{ id: inner, type: core.debug.Return, format: laid }]"),
    "shop/_files/own.txt": "mine",
    "shop/_tests/orders.yaml": suite("checks", "orders", CASES),
    "more/given.txt": "yours",
    "compose.yaml": "services: {}",
  });
  const { code, stdout, stderr } = await millrace(
    ["test", ".", "--files", "more", "--json", "--junit", "out/junit.xml"],
    root,
  ).ended;
  expect(code, stderr).toBe(1);
  expect(stderr).toContain("shop/_tests/orders.yaml:11  ");
  expect(stderr).toContain('expected  equalTo "other"\n        actual    "<a> & ]]>"');
  expect(stderr).toContain("│ INFO say: mine and yours");
  expect(stderr).toMatch(
    /shop\/orders: tasks that no case reached \(1 of \d\): alarm\n4 cases in 1 suite: 1 passed, 1 failed, 1 with an error, 1 skipped/,
  );
  expect(stderr).not.toContain("\x1b");
  const { state, suites, flows } = JSON.parse(stdout);
  expect([state, flows[0].unreachedTasks]).toEqual(["ERROR", ["alarm"]]);
  expect(suites[0].cases[1].assertions[1]).toMatchObject({
    line: 11,
    expected: "other",
    actual: "<a> & ]]>",
    passed: false,
  });

  const script = `import json, sys, xml.etree.ElementTree as xml
root = xml.parse(sys.argv[1]).getroot()
print(json.dumps([root.attrib, [[inner.tag for inner in case] for case in root.iter("testcase")], root.find(".//failure").get("message")]))`;
  expect(
    JSON.parse(execFileSync("python3", ["-c", script, join(root, "out/junit.xml")], { encoding: "utf8" })),
  ).toEqual([
    { name: "millrace", tests: "4", failures: "1", errors: "1", skipped: "1" },
    [[], ["failure", "system-out"], ["error", "system-out"], ["skipped"]],
    '\uFFFD\uFFFD[2J "<&\uFFFD\nmore',
  ]);
});

test("a path picks the suites under it, or those of the flow that it is", async () => {
  const root = tree({
    "shop/a.yaml": flow("a"),
    "shop/b.yaml": flow("b"),
    "shop/_tests/a.yaml": suite("of_a", "a"),
    "shop/_tests/b.yaml": suite("of_b", "b"),
    "apart/c.yaml": suite("apart", "a"),
  });
  const picked = async (path: string, elsewhere = []) => {
    const { suites, problems } = await readProject([join(root, path)], elsewhere, DEFAULT_LIMITS, createCatalog());
    return [...suites.map((one) => one.suite.id), ...problems.map(({ message }) => message)];
  };
  expect(await picked("shop/_tests")).toEqual(["of_a", "of_b"]);
  expect(await picked("shop/_tests/b.yaml")).toEqual(["of_b"]);
  expect(await picked("shop/a.yaml")).toEqual(["of_a"]);
  expect(await picked("apart")).toEqual([expect.stringContaining("--flows")]);
  expect(await picked("apart", [join(root, "shop")])).toEqual(["apart"]);
});

test.each([
  [{}, [], "there are no test suites"],
  [{ "s.yaml": suite("s", "a") }, ["--filter", "absent"], 'no case has "absent"'],
  [{ "s.yaml": suite("s", "a").replace("testCases", "testcases") }, [], "s.yaml:4:1"],
  [{ "s.yaml": suite("s", "a"), "t.yaml": suite("s", "a") }, [], "has the same namespace and id"],
  [{ "s.yaml": suite("s", "a"), "b.yaml": flow("a") }, [], "its flow is in both"],
  [{ "s.yaml": suite("s", "a"), "a.yaml": flow("a", "tasks: [{ id: t, type: nope }]") }, [], "a.yaml:3:"],
  [
    {
      "s.yaml": suite(
        "s",
        "a",
        "[{ id: a, fixtures: { tasks: [{ id: u }] }, assertions: [{ value: 1, equalTo: 1 }] }]",
      ),
    },
    [],
    'no task "u"',
  ],
])("test exits with 2, and leaves no passing report: %#", async (files, options, said) => {
  const root = tree({ "a.yaml": flow("a"), ...files });
  const { code, stderr } = await command(["test", root, "--junit", join(root, "junit.xml"), ...options]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(said)]);
  expect(readFileSync(join(root, "junit.xml"), "utf8")).toContain("<error ");
});

test("validate checks a suite against its flow, and run refuses one", async () => {
  const mocking = "[{ id: a, fixtures: { tasks: [{ id: u }] }, assertions: [{ value: 1, equalTo: 1 }] }]";
  const root = tree({
    "z.yaml": flow("a"),
    "good.yaml": suite("s", "a"),
    "bad.yaml": suite("t", "a", mocking),
    "_files/data.yaml": "a: 1",
  });
  const [checked, run] = await Promise.all([
    millrace(["validate", "."], root).ended,
    millrace(["run", "good.yaml"], root).ended,
  ]);
  expect([checked.code, run.code]).toEqual([2, 2]);
  expect(checked.stdout).toMatch(/^bad.yaml:4:.*no task "u".*\n1 flow and 2 test suites checked, 1 invalid.\n$/);
  expect(run.stderr).toContain("millrace test");
});
