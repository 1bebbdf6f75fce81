import { compileFlow, DEFAULT_LIMITS, isTestSuiteSource, readSettings, readTestSuite } from "@millrace/core";
import { createCatalog } from "@millrace/services/catalog";
import { parse, stringify } from "yaml";

export const catalog = createCatalog();

const described = (diagnostics) => diagnostics.map(({ severity, message }) => `${severity} ${message}`);

/** The errors and warnings of a flow or a test suite. */
export function problemsIn(source: string, known = catalog): string[] {
  const { diagnostics } = isTestSuiteSource(source, DEFAULT_LIMITS)
    ? readTestSuite(source, DEFAULT_LIMITS)
    : compileFlow(source, known, DEFAULT_LIMITS);
  return described(diagnostics);
}

const log = (id: string) => ({ id, type: "core.log.Log", message: "Hello" });
const flow = (parts: object) => ({ id: "example", namespace: "examples", tasks: [log("least")], ...parts });
const task = (type: string, parts: object) => flow({ tasks: [{ id: "least", type, ...parts }] });
const trigger = (type: string, parts: object) => flow({ triggers: [{ id: "least", type, ...parts }] });

/** The ids that items name under `key`, and that none of them has. */
const lacking = (items, key: string, idOf): string[] =>
  [...new Set<string>(items.flatMap((item) => item[key] ?? []))].filter((id) => !items.map(idOf).includes(id));

function graph(nodes) {
  const before = lacking(nodes, "dependsOn", (node) => node.task.id).map((id) => ({ task: log(id) }));
  return task("core.flow.Graph", { tasks: [...before, ...nodes] });
}

function pipeline({ dag = [{ id: "show", type: "print" }], ...parts }) {
  const source = { id: "source", type: "fs-source", topics: "nsfile:///in.csv", out: [dag[0].id] };
  const after = lacking(dag, "out", (stage) => stage.id).map((id) => ({ id, type: "print" }));
  return task("pipeline.Run", { ...parts, dag: [...(isSource(dag[0]) ? [] : [source]), ...dag, ...after] });
}

const isSource = ({ type }) => type.endsWith("-source");

/** The least flow that holds a fragment, by the fragment's first key. Any other is taken for a flow's own. */
const HOLDERS: Record<string, (parts: object) => object> = {
  conditions: (parts) => trigger("core.trigger.Schedule", { cron: "@daily", ...parts }),
  hmac: (parts) => trigger("core.trigger.Webhook", { key: "{{ secret('KEY') }}", ...parts }),
  properties: (parts) => task("kafka.Consume", { topic: "orders", ...parts }),
  taskRunner: (parts) => task("scripts.shell.Commands", { commands: ["true"], ...parts }),
  extraResources: pipeline,
  globalConfig: pipeline,
  mode: pipeline,
};

function holding(fragment): object {
  if (!Array.isArray(fragment)) return (HOLDERS[Object.keys(fragment)[0]] ?? flow)(fragment);
  const [first] = fragment;
  if (first.task) return graph(fragment);
  if (!first.type.includes(".")) return pipeline({ dag: fragment });
  return flow({ tasks: fragment });
}

/** A flow, a suite, a namespace's settings, or a part of a flow. */
export function problemsInYaml(source: string, known = catalog): string[] {
  const value = parse(source, { merge: true }) ?? {};
  if ("id" in value) return problemsIn(source, known);
  if ("allowedNamespaces" in value) return described(readSettings(source, DEFAULT_LIMITS, known).diagnostics);
  // The inputs that a fragment reads belong to the flow around it, unless it declares some itself.
  const inputs = [...new Set(source.match(/(?<=\binputs\.)\w+/g))].map((id) => ({ id, type: "STRING" }));
  return problemsIn(stringify({ inputs, ...holding(value) }), known);
}
