import type { DataMap } from "../data/data.ts";
import { sequential } from "../engine/tasks/sequential.ts";
import type { Limits } from "../limits.ts";
import { type SettingsLayer, mergeVariables } from "../namespace/inheritance.ts";
import { loadYaml, normalizeYaml } from "../yaml/load.ts";
import { isNull, type MapNode, type Problem, spanAt, textAt } from "../yaml/tree.ts";
import type { Catalog } from "./catalog.ts";
import { type Diagnostic, locate } from "./diagnostic.ts";
import { Findings } from "./findings.ts";
import { flowProperties, TEMPLATE_PROPERTIES } from "./flow-properties.ts";
import { type Address, type Flow, formatAddress } from "./flow.ts";
import { InheritedDefaults } from "./inherited-defaults.ts";
import { impliedInputs } from "./inputs/implied.ts";
import { PluginDefaults } from "./plugin-defaults.ts";
import { References } from "./references.ts";
import { checkNow } from "./schema/deferred.ts";
import { type Place, quote } from "./schema/place.ts";
import { readObject } from "./schema/read.ts";
import { shapeOf } from "./schema/shape.ts";
import { type Surroundings, TaskCompiler } from "./task-compiler.ts";
import { type Task, taskSettings } from "./task.ts";
import { compileTriggers } from "./trigger-compiler.ts";

export interface CompiledFlow {
  /** Absent if any diagnostic is an error. */
  readonly flow?: Flow;
  readonly diagnostics: readonly Diagnostic[];
  /** What it gives as its namespace, even if it is invalid: that namespace's plugin defaults may mend it. */
  readonly namespace?: string;
}

export interface CompileOptions {
  /** A template is checked as a flow that has only tasks. */
  readonly as?: "flow" | "template";
  /** The sources of the templates to lay in, by `namespace/id`. A Template task with none fails when it runs. */
  readonly templates?: ReadonlyMap<string, string>;
  /** Those of its namespace and the ones above it, outermost first. */
  readonly settings?: readonly SettingsLayer[];
  /** It was valid once. A task or a trigger whose plugin has gone or changed since then fails when it runs. */
  readonly isSaved?: boolean;
}

/** Reads, checks and compiles a flow's source. Every problem is reported, not only the first. */
export function compileFlow(
  written: string,
  catalog: Catalog,
  limits: Limits,
  options: CompileOptions = {},
): CompiledFlow {
  const source = normalizeYaml(written);
  const findings = new Findings(limits);
  const inherited = new InheritedDefaults(options.settings ?? []);
  let namespace: string | undefined;
  const flow = findings.read(source, (root) => {
    if (root.kind !== "map") {
      const finding = isNull(root) ? "the flow is empty" : "this is not a flow";
      findings.report({
        severity: "ERROR",
        message: `${finding}: it needs "id", "namespace" and "tasks"`,
        span: [0, 0],
      });
      return undefined;
    }
    namespace = textAt(root, "namespace");
    const own = (root.entries.get("pluginDefaults") ?? root.entries.get("taskDefaults"))?.node;
    const read = readFlow(root, mergeVariables(options.settings ?? []), {
      flow: { namespace: namespace ?? "", id: textAt(root, "id") ?? "" },
      catalog,
      isSaved: options.isSaved,
      findings,
      defaults: new PluginDefaults([...inherited.placedAt(spanAt(root, ["namespace"])), own]),
      references: new References(source),
      template: (address: Address) =>
        loadYaml(normalizeYaml(options.templates?.get(formatAddress(address)) ?? ""), limits).root,
    });
    if (options.as === "template") notForTemplates(root).forEach(findings.report);
    return read;
  });
  return { flow, diagnostics: locate(findings.problems.map(inherited.explain), source), namespace };
}

function notForTemplates({ entries }: MapNode): Problem[] {
  return [...entries]
    .filter(([key]) => !TEMPLATE_PROPERTIES.includes(key) && Object.hasOwn(flowProperties.shape, key))
    .map(([key, { keySpan }]) => ({
      severity: "ERROR",
      message: `a template can't have ${quote(key)}`,
      span: keySpan,
    }));
}

function readFlow(node: MapNode, namespaceVariables: DataMap, around: Surroundings): Flow | undefined {
  const compiler = new TaskCompiler(around);
  const place = compiler.place("", { id: "", loops: [] });
  const written = checkNow(readObject(node, shapeOf(flowProperties), place), flowProperties, node, place);
  refuseRepeatedOutputs(node, place);
  const triggers = compileTriggers(
    node.entries.get("triggers")?.node,
    written && (written.inputs ?? []),
    place,
    around,
  );
  // The tasks of a template that has not been laid in can't be known.
  if (compiler.templates.length === 0) around.references.warnOfUnknown("outputs", "task", compiler.ids);
  if (!written) return undefined;
  const {
    id,
    namespace,
    description,
    disabled,
    inputs: declared = [],
    checks = [],
    outputs,
    concurrency,
    afterExecution,
  } = written;
  const known = new Set(declared.flatMap((input) => [input.id, input.id.replace(/\..*/, "")]));
  const read = around.references.namesUnder("inputs");
  const isWanted = (name: string): boolean => read.has(name) && !known.has(name);
  const implied = impliedInputs(node.entries.get("triggers")?.node, isWanted, around.catalog);
  const inputs = [...declared, ...implied];
  around.references.warnOfUnknown("inputs", "input", new Set([...known, ...implied.map((input) => input.id)]));
  around.references.warnOfUnrendered(written.variables ?? new Map());

  const root: Task = {
    ...taskSettings.parse({ id: "flow", type: sequential.type }),
    ...{ id: "", definition: sequential, constants: {}, loops: [], reads: [] },
    properties: () => ({ tasks: written.tasks }),
    errors: written.errors,
    finally: written.finally,
    retry: written.retry,
  };
  return {
    ...{
      id,
      namespace,
      description,
      disabled,
      inputs,
      checks,
      outputs,
      concurrency,
      root,
      namespaceVariables,
      triggers,
    },
    labels: written.labels ?? new Map(),
    variables: written.variables ?? new Map(),
    slas: written.sla,
    followUps: [...written.listeners, ...(afterExecution ? [{ applies: () => true, tasks: afterExecution }] : [])],
    calls: compiler.calls,
    templates: compiler.templates,
    tasks: compiler.tasks.set(root.id, root),
  };
}

function refuseRepeatedOutputs(flow: MapNode, place: Place): void {
  const list = flow.entries.get("outputs")?.node;
  const ids = new Set<string | undefined>();
  for (const item of list?.kind === "list" ? list.items : []) {
    const id = textAt(item, "id");
    if (id !== undefined && ids.has(id)) place.say(`two outputs have the id ${quote(id)}`, spanAt(item, ["id"]));
    ids.add(id);
  }
}
