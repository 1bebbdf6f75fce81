import {
  builtInTriggers,
  Catalog,
  catalogueEntries,
  compileFlow,
  DEFAULT_LIMITS,
  engineTasks,
  expressionWords,
  flowJsonSchema,
  settingsJsonSchema,
  testSuiteJsonSchema,
} from "@millrace/core";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { pipelineRun } from "../../plugins/src/tasks/pipeline/run.ts";
import { searchEntries } from "@/catalogue/search";
import { createAssistant, languageOf } from "@/editor/assist";
import type { Language } from "@/editor/assist/language";
import { placeExample } from "@/editor/assist/place-example";

const catalog = new Catalog([...engineTasks, pipelineRun], builtInTriggers);
const language = {
  schema: flowJsonSchema(catalog),
  entries: catalogueEntries(catalog),
  words: expressionWords(),
} as never as Language;
const assistant = createAssistant(language, async (what, namespace) => [`${what}_of_${namespace}`]);

/** The cursor is at the ‸. */
const split = (text: string) => [text.replace("‸", ""), text.indexOf("‸")] as const;
const offered = async (text: string) => (await assistant.complete(...split(text)))?.suggestions ?? [];
const labels = async (text: string) => (await offered(text)).map(({ label }) => label);
const snippet = async (text: string, label: string) =>
  (await offered(text)).find((one) => one.label === label)?.snippet;

const LOG = "tasks:\n  - id: a\n    type: io.kestra.plugin.core.log.Log\n";
const DAG =
  "tasks:\n  - id: d\n    type: core.flow.Dag\n    tasks:\n      - task: { id: x }\n      - task: { id: y }\n      - task: { id: z }\n";
const GRAPH = `tasks:
  - id: g
    type: core.flow.Graph
    tasks:
      - { task: { id: tiles, type: core.debug.Return }, multiplicity: 2 }
      - { task: { id: crop, type: core.debug.Return }, dependsOn: [tiles], staticOutput: { size: 2 } }
      - { task: { id: last, type: core.log.Log }, dependsOn: [here] }
      - dependsOn: [crop]
        staticInput: { depth: 3 }
        task:
          id: here
`;

const PIPELINE = `tasks:
  - id: p
    type: pipeline.Run
    dag:
      - { id: read, type: nats-source, addr: a, topics: t, out: [log] }
      - { id: log, type: print }
      - id: more
`;

test("in a pipeline, a stage's type brings its properties, and mistakes have a line and a column", async () => {
  expect(await snippet(`${PIPELINE}        type: ‸`, "nats-source")).toMatch(/^nats-source\naddr: \$1\ntopics: \$2$/);
  const stage = `${PIPELINE}        type: nats-source\n        addr: a\n        topics: t\n        `;
  expect(assistant.hover(...split(`${stage}group‸Id: g`))?.markdown).toContain("consumer");
  expect(assistant.hover(...split(`${PIPELINE}        type: nats-‸source`))?.markdown).toMatch(/\n\n.*JetStream/);
  const problems = (last: string) =>
    compileFlow(`id: f\nnamespace: n\n${stage}${last}`, catalog, DEFAULT_LIMITS).diagnostics;
  expect(problems("out: [lgo]")).toMatchObject([{ line: 13, column: 15, message: expect.stringContaining('"log"?') }]);
  expect(problems("out: [log]\n        fromat: json")).toMatchObject([
    { line: 14, column: 9, message: expect.stringContaining('"format"?') },
  ]);
});

test("in a Graph, hovering over a node's id or property explains it", () => {
  const hover = (text: string) => assistant.hover(...split(text))?.markdown;
  expect(hover(`${GRAPH}        follow: ti‸les`)).toMatch(/core.debug.Return[^]*runs as replicas/);
  expect(hover(`${GRAPH}        trigger‸Rule: all_done`)).toContain("all_success");
  expect(hover(`${GRAPH}          message: "{{ prede‸cessors }}"`)).toContain("dependsOn");
});

test.each([
  [`${PIPELINE}        ‸`, "out", "retry"],
  [`${PIPELINE}        type: ‸`, "nats-source", "core.log.Log"],
  [`${PIPELINE}        type: nats-source\n        ‸`, "topics", "dag"],
  [`${PIPELINE}        type: nats-source\n        format: ‸`, "avro", "print"],
  [`${PIPELINE}        type: print\n        globalConfig:\n          ‸`, "sideStream", "nats"],
  [`${PIPELINE}        out: [‸]`, "log", "read"],
  [`${PIPELINE}        sideOuts:\n          - out:\n              - ‸`, "log", "more"],
  [`${GRAPH}        ‸`, "shortCircuit", "dependsOn"],
  [`${GRAPH}        triggerRule: ‸`, "one_failed", "setup"],
  [`${GRAPH}        follow: ‸`, "tiles", "crop"],
  [`${GRAPH}        branch: ‸`, "last", "crop"],
  [`${GRAPH}          message: "a {{ predecessors.‸ }}"`, "crop", "tiles"],
  [`${GRAPH}        scatter: "{{ predecessors.crop.‸ }}"`, "value", "size"],
  [`${GRAPH}        scatter: "{{ predecessors.crop.static_output.‸ }}"`, "size", "value"],
  [`${GRAPH}          message: "{{ staticInput.‸ }}"`, "depth", "size"],
  [`${GRAPH}          message: "{{ item.value.‸ }}"\n        scatter: [{ zone: eu }]`, "zone", "depth"],
  [`${LOG}    message: "{{ ‸ }}"`, "item", "predecessors"],
  ["‸", "namespace", "workerGroup"],
  ["id: a\nta‸\nlabels: {}", "tasks", "id"],
  ["tasks:\n  ‸", "id", "namespace"],
  ["tasks:\n  - ‸", "type", "message"],
  [`${LOG}    mes‸\n  - id: b`, "message", "when"],
  [`${LOG}    ‸\n  - id: "broken\nerrors: [`, "retry", "type"],
  [`${LOG}    level: ‸`, "WARN", "warn"],
  [`${LOG}    allowFailure: ‸`, "true", "yes"],
  [`${LOG}    retry:\n      type: ‸`, "exponential", "core.log.Log"],
  [`${LOG}    retry:\n      type: random\n      ‸`, "minInterval", "intervals"],
  [`${LOG}    errors:\n      - type: core.fl‸`, "core.flow.If", "core.trigger.Schedule"],
  ["tasks: [{ id: a, type: core.log.Log, ‸ }]", "message", "id"],
  ["tasks:\n  - type: core.flow.Switch\n    cases:\n      a:\n        - type: ‸", "core.log.Log", "STRING"],
  ["triggers:\n  - type: ‸", "core.trigger.Schedule", "core.log.Log"],
  [
    "triggers:\n  - conditions:\n      - type: core.condition.Not\n        conditions:\n          - type: ‸",
    "core.condition.Weekend",
    "core.log.Log",
  ],
  ["triggers:\n  - stopAfter:\n      - ‸", "FAILED", "id"],
  ["inputs:\n  - ‸", "id", "values"],
  ["inputs:\n  - id: a\n    type: ‸", "SELECT", "ENUM"],
  ["inputs:\n  - type: enum\n    ‸", "values", "min"],
  ["inputs:\n  - id: a\n  - id: b\n    dependsOn:\n      inputs: [‸]", "a", "b"],
  ["pluginDefaults:\n  - type: core.log.Log\n    values:\n      ‸", "level", "id"],
  [`${DAG}        dependsOn: [x, ‸]`, "y", "x"],
  [`${DAG}        dependsOn:\n          - ‸`, "x", "z"],
])("%j offers %s and not %s", async (text, wanted, unwanted) => {
  expect(await labels(text)).toContain(wanted);
  expect(await labels(text)).not.toContain(unwanted);
});

test.each([
  `${LOG}    message: some te‸`,
  `${LOG}    # ‸`,
  `${LOG}    message: |\n      ‸\n      more`,
  `${LOG}    message: "{{ a }} ‸"`,
  `${LOG}    message: "{{ 'a ‸' }}"`,
])("%j offers nothing", async (text) => expect(await labels(text)).toEqual([]));

test("a type brings the required properties that are missing, and a property the start of its value", async () => {
  expect(await snippet("tasks:\n  - type: ‸", "core.flow.If")).toBe(
    "core.flow.If\n  id: $1\n  condition: $2\n  then:\n    - $3",
  );
  expect(await snippet("tasks:\n  - id: a\n    type: ‸\n    message: hi", "core.log.Log")).toBe("core.log.Log");
  expect(await snippet(`${LOG}    ‸`, "retry")).toBe("retry:\n  ");
  expect(await snippet(`${LOG}    le‸: INFO`, "level")).toBe("level");
  expect(await snippet("tasks:\n  ‸", "id")).toBe("- id: ");
});

const flowSaying = (message: string) => `namespace: team
inputs: [{ id: who, type: STRING }, { id: db.host, type: STRING }]
tasks:
  - id: say
    type: core.log.Log
    message: ${message}
  - { id: my-task, type: core.debug.Return }
  - { id: out, type: core.output.OutputValues, values: { total: 1 } }
variables: { region: { name: eu } }
labels: { owner: me }
triggers: [{ id: daily, type: core.trigger.Schedule }]`;

test.each([
  ['"{{ inputs.‸ }}"', ["who", "db"]],
  ['"{{ inputs.db.h‸', ["host"]],
  ["{{ outputs.‸", ["say", "my-task", "out"]],
  [`"{{ outputs['my-task'].‸ }}"`, ["value"]],
  [`"{{ outputs['my-‸'] }}"`, ["say", "my-task", "out"]],
  ["|\n      {% if outputs.out.values.‸ %}", ["total"]],
  ['"{{ 1 + vars.region.‸ }}"', ["name"]],
  ['"{{ labels.‸ }}"', ["owner"]],
  ['"{{ task.‸ }}"', ["id", "type"]],
  ['"{{ namespace.‸ }}"', ["variables_of_team"]],
  [`"{{ secret('‸') }}"`, ["secrets_of_team"]],
  [`'{{ kv(key="a‸") }}'`, ["keys_of_team"]],
])("%s offers just %j", async (message, wanted) => expect(await labels(flowSaying(message))).toEqual(wanted));

test.each([
  ['"{{ ‸ }}"', "secret", "secret('$1')"],
  ["'{{ ‸ }}'", "kv", 'kv("$1")'],
  ['"{{ a | ‸ }}"', "upper", "upper"],
  ['"{{ a | ‸ }}"', "now", undefined],
  ['"{{ a is ‸ }}"', "empty", "empty"],
  ['"{% ‸ %}"', "endfor", "endfor"],
  ['"{{ trigger.‸ }}"', "date", "date"],
  ['"{{ outputs.‸ }}"', "my-task", "['my-task']"],
])("in %s, %s inserts %s", async (message, label, text) =>
  expect(await snippet(flowSaying(message), label)).toBe(text),
);

test("hover explains a type, a property and a function, and says nothing of the user's own words", () => {
  const hover = (text: string) => assistant.hover(...split(text))?.markdown;
  expect(hover(LOG.replace(".log.", ".l‸og."))).toContain(catalog.find("core.log.Log").summary);
  expect(hover(`${LOG}    le‸vel: WARN`)).toContain("default `INFO`");
  expect(hover(flowSaying(`"{{ k‸v('a') }}"`))).toBe("`kv(key, namespace?, errorOnMissing?)`");
  expect([hover(`${LOG}    constru‸ctor: <b>`), hover("variables:\n  ty‸pe: <b>")]).toEqual([undefined, undefined]);
});

const TASK = "tasks:\n  - id: a\n    type: T\n";

function inserted(text: string, example = TASK): string {
  const [source, offset] = split(text);
  const placed = placeExample(source, source.slice(0, offset).split("\n").length, example);
  return "problem" in placed
    ? placed.problem
    : source.slice(0, placed.offset) + placed.text + source.slice(placed.offset);
}

test.each([
  ["‸", TASK],
  ["id: f‸\n", `id: f\n${TASK}`],
  ["tasks:‸\nid: f\n", `${TASK}id: f\n`],
  [
    "‸id: f\ntasks:\n- id: a # c\n  type: X\n\nerrors: []",
    "id: f\ntasks:\n- id: a # c\n  type: X\n- id: a_2\n  type: T\n\nerrors: []",
  ],
  [
    "tasks:\n  - id: b‸\n    m: |\n      x\n\n  - id: c\n",
    "tasks:\n  - id: b\n    m: |\n      x\n  - id: a\n    type: T\n\n  - id: c\n",
  ],
  [
    "errors:\n  - id: b\n    then:\n      - id: c‸\n",
    "errors:\n  - id: b\n    then:\n      - id: c\n      - id: a\n        type: T\n",
  ],
  [
    "tasks:\n  - id: d\n    tasks:\n      - task: { id: c }‸\n",
    "tasks:\n  - id: d\n    tasks:\n      - task: { id: c }\n      - task:\n          id: a\n          type: T\n",
  ],
  ["tasks: [{ id: b }]‸", "tasks: [{ id: b }, { id: a, type: T }]"],
  ["inputs:\n  - id: i‸\ntasks: []", "inputs:\n  - id: i\ntasks: [{ id: a, type: T }]"],
])("a task goes into %j", (text, wanted) => expect(inserted(text)).toBe(wanted));

test("a runner and a condition go into what the cursor is in, and a renamed task stays linked", () => {
  const [runner, condition] = ["taskRunner:\n  type: R\n", "conditions:\n  - type: C\n"];
  expect(parse(inserted("tasks:\n  - id: b‸\n  - id: c", runner)).tasks).toEqual([
    { id: "b", taskRunner: { type: "R" } },
    { id: "c" },
  ]);
  expect(parse(inserted("triggers: [{ id: b }]‸", condition)).triggers).toEqual([
    { id: "b", conditions: [{ type: "C" }] },
  ]);
  expect(inserted(`‸${TASK}`, condition)).toContain("Put the cursor in the trigger");
  const linked =
    "tasks: [{ id: g, type: G, tasks: [{ task: { id: a, type: T } }, { dependsOn: [a], v: '{{ outputs.a.x }}' }] }]";
  expect(parse(inserted(`‸${TASK}`, linked)).tasks[1].tasks).toEqual([
    { task: { id: "a_2", type: "T" } },
    { dependsOn: ["a_2"], v: "{{ outputs.a_2.x }}" },
  ]);
});

test("a search puts names before summaries, and knows old names", () => {
  const first = (search: string) => searchEntries(language.entries, search)[0]?.type;
  expect([first("PAUSE"), first("io.kestra.core.tasks.flows.Flow"), first("pause zebra")]).toEqual([
    "core.flow.Pause",
    "core.flow.Subflow",
    undefined,
  ]);
});

async function labelsIn(kind: "suite" | "settings", text: string, tested?: string) {
  const catalogue = {
    flowSchema: language.schema,
    testSuiteSchema: testSuiteJsonSchema(),
    settingsSchema: settingsJsonSchema(),
    entries: language.entries,
    expressionWords: language.words,
  };
  const { complete } = createAssistant(languageOf(catalogue as never, kind, tested), async () => []);
  return (await complete(...split(text)))?.suggestions.map(({ label }) => label);
}

test("a test suite is offered its own properties, and the names in the flow that it tests", async () => {
  const flow = `inputs: [{ id: sacks, type: INT }, { id: mill, type: STRING }]
triggers: [{ id: nightly, type: core.trigger.Schedule }]
${LOG}`;
  const inCase = (text: string) => labelsIn("suite", `testCases:\n  - id: one\n    ${text}`, flow);
  expect(await labelsIn("suite", "id: a\n‸")).toEqual(["namespace", "flowId", "description", "disabled", "testCases"]);
  expect(await inCase("assertions:\n      - value: 1\n        ‸")).toContain("equalTo");
  expect(await inCase("fixtures:\n      tasks:\n        - id: ‸")).toEqual(["a"]);
  expect(await inCase("fixtures:\n      tasks:\n        - state: ‸")).toContain("FAILED");
  expect(await inCase("fixtures:\n      trigger:\n        id: ‸")).toEqual(["nightly"]);
  expect(await inCase("fixtures:\n      inputs:\n        mill: old\n        ‸")).toEqual(["sacks"]);
  expect(await inCase('assertions:\n      - value: "{{ outputs.‸ }}"')).toEqual(["a"]);
});

test("a namespace's settings are offered their properties, and those of a plugin default's type", async () => {
  expect(await labelsIn("settings", "‸")).toEqual(["description", "variables", "pluginDefaults", "allowedNamespaces"]);
  const defaults = "pluginDefaults:\n  - type: core.log.Log\n    values:\n      ‸";
  expect(await labelsIn("settings", defaults)).toContain("level");
});
