import { expect, test } from "vitest";
import { z } from "zod";
import { graphNodes } from "../../src/engine/graph.ts";
import { defineControlTask } from "../../src/engine/control.ts";
import { Catalog, compileFlow, DEFAULT_LIMITS, linksOf, sequence, topologyOf } from "../../src/index.ts";
import { flowOf, HEAD, work } from "../flows.ts";

const task = (id: string, more = "") => `{ id: ${id}, type: test.Work${more} }`;
const shapeOf = (body: string, templates = {}) => topologyOf(flowOf(body, DEFAULT_LIMITS, templates), HEAD + body);
const arrows = ({ edges }) => edges.map(({ from, to, onFailure }) => `${from} ${onFailure ? "!" : ">"} ${to}`).sort();
const nesting = ({ nodes }) => nodes.map(({ id, parentId }) => (parentId ? `${id} in ${parentId}` : id));

test("triggers lead to the tasks, and those to the handlers in the order that they run", () => {
  const shape = shapeOf(`afterExecution: [${task("report")}]
finally: [${task("tidy")}]
errors: [${task("alert")}]
tasks: [${task("a")}, ${task("off", ", disabled: true")}, ${task("b", `, onRetry: [${task("reset")}]`)}]
triggers:
  - { id: a, type: core.trigger.Schedule, cron: "0 0 * * *" }
  - { id: never, type: core.trigger.Schedule, cron: "0 0 * * *", disabled: true }`);
  expect(nesting(shape)).toEqual([
    ...["trigger:a", "a", "b", "b/onRetry in b", "reset in b/onRetry", "/errors", "alert in /errors"],
    ...["/finally", "tidy in /finally", "/afterExecution", "report in /afterExecution"],
  ]);
  expect(arrows(shape)).toEqual(
    [
      "trigger:a > a",
      "a > b",
      "b ! /errors",
      "b > /finally",
      "/errors > /finally",
      "/finally > /afterExecution",
    ].sort(),
  );
});

test("branches are named, parallel tasks are not ordered, and a Dag's edges pass over a disabled task", () => {
  const shape = shapeOf(`tasks:
  - { id: if, type: core.flow.If, condition: "{{ 1 }}", then: [${task("yes")}], else: [${task("no")}] }
  - { id: pick, type: core.flow.Switch, value: x, cases: { errors: [${task("one")}] }, defaults: [${task("other")}] }
  - { id: both, type: core.flow.Parallel, tasks: [${task("left")}, ${task("right")}] }
  - id: dag
    type: core.flow.Dag
    tasks:
      - { task: ${task("load")}, dependsOn: [off, y] }
      - { task: ${task("off", ", disabled: true")}, dependsOn: [x] }
      - { task: ${task("x")} }
      - { task: ${task("y")} }`);
  const branches = shape.nodes.filter(({ kind }) => kind === "BRANCH");
  expect(branches.map(({ label }) => label)).toEqual(["then", "else", "case errors", "defaults"]);
  expect(nesting(shape)).toEqual(expect.arrayContaining(["no in if/else", "right in both", "load in dag"]));
  expect(arrows(shape)).toEqual(["both > dag", "if > pick", "pick > both", "x > load", "y > load"]);
});

test("a type that it has never heard of is drawn from its properties", () => {
  const properties = z.strictObject({ steps: graphNodes, undo: sequence });
  const saga = defineControlTask({ ...work, type: "test.Saga", properties, start: () => ({}) });
  const source = `${HEAD}tasks:
  - id: saga
    type: test.Saga
    steps: [{ task: ${task("a")} }, { task: ${task("b")}, dependsOn: [a] }]
    undo: [${task("c")}, ${task("d")}]`;
  const { flow } = compileFlow(source, new Catalog([work, { ...saga, kind: "control" }]), DEFAULT_LIMITS);
  const shape = topologyOf(flow, source);
  expect(arrows(shape)).toEqual(["a > b", "c > d"]);
  expect(nesting(shape)).toEqual(expect.arrayContaining(["b in saga/steps", "d in saga/undo"]));
});

test("each node has its lines, whatever the line ends, and a template's tasks have those of its task", () => {
  const body = `tasks:
  - id: each
    type: core.flow.ForEach
    values: [1]
    tasks:
      - id: inner
        type: test.Work

  - { id: shared, type: core.flow.Template, namespace: tests, templateId: part }`.replaceAll("\n", "\r\n");
  const { nodes } = shapeOf(body, { "tests/part": `tasks: [${task("borrowed")}]` });
  expect(nodes).toMatchObject([
    { id: "each", line: 4, endLine: 9, loops: true },
    { id: "inner", line: 8, endLine: 9, loops: false, generated: false },
    { id: "shared", line: 11, endLine: 11 },
    { id: "borrowed", line: 11, endLine: 11, generated: true },
  ]);
});

test("links are the calls and the flow triggers that are written out and not disabled", () => {
  const call = (id: string, flowId: string) =>
    `{ id: ${id}, type: core.flow.Subflow, namespace: "{{ flow.namespace }}", flowId: "${flowId}" }`;
  const flow = flowOf(`tasks:
  - ${call("one", "child")}
  - ${call("computed", "{{ execution.id }}")}
  - { id: off, type: core.flow.Sequential, disabled: true, tasks: [${call("inside", "unused")}] }
  - { id: many, type: core.flow.ForEachItem, items: x, namespace: other, flowId: batch }
triggers:
  - { id: new, type: core.trigger.Flow, dependsOn: [{ namespace: up, flowId: a }, { namespace: all }] }
  - id: old
    type: core.trigger.Flow
    conditions:
      - { type: core.condition.ExecutionNamespace, namespace: up }
      - { type: core.condition.ExecutionFlow, namespace: up, flowId: b }`);
  const name = ({ namespace, flowId = "*" }) => `${namespace}/${flowId}`;
  expect(linksOf(flow).map(({ kind, via, from, to }) => `${kind} ${via}: ${name(from)} > ${name(to)}`)).toEqual([
    "SUBFLOW one: tests/test > tests/child",
    "FOR_EACH_ITEM many: tests/test > other/batch",
    "TRIGGER new: up/a > tests/test",
    "TRIGGER new: all/* > tests/test",
    "TRIGGER old: up/b > tests/test",
  ]);
});
