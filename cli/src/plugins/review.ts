import { type Catalog, compileFlow, currentType, DEFAULT_LIMITS, shapeOf, type TaskDescription } from "@millrace/core";
import type { AddedTypes } from "@millrace/services/catalog";

const SCRIPT = { id: "script", type: "scripts.shell.Commands", commands: ["true"] };

/** Throws if one of a plugin's names can't be added to this catalog. */
export function checkNames({ tasks, triggers, runners }: AddedTypes, catalog: Catalog): void {
  const taken = new Set([...catalog.types, ...catalog.triggers, ...catalog.runners].map(({ type }) => type));
  const own = new Set<string>();
  for (const { type } of [...tasks, ...triggers, ...runners]) {
    const current = currentType(type);
    if (taken.has(current)) throw new Error(`the type ${type} is taken by ${catalog.pluginOf(current) ?? "Millrace"}`);
    if (current.startsWith("core.")) throw new Error(`the type ${type} is under "core.", which is kept for Millrace`);
    if (current !== type) throw new Error(`name the type ${type} ${current}: flows can then write either`);
    if (own.has(type)) throw new Error(`it has two types named ${type}`);
    own.add(type);
  }
}

/** Throws unless each of a plugin's examples compiles in a catalog that has the plugin. */
export function checkExamples({ tasks, triggers, runners }: AddedTypes, catalog: Catalog): void {
  const check = (
    { type, properties: schema, examples }: Omit<TaskDescription, "outputs">,
    around: (written: object) => object,
  ): void => {
    // A schema that can't be described would otherwise fail only when somebody opens the editor.
    shapeOf(schema);
    for (const { title, properties } of examples) {
      const flow = { id: "example", namespace: "examples", tasks: [SCRIPT], ...around({ type, ...properties }) };
      const { diagnostics } = compileFlow(JSON.stringify(flow), catalog, DEFAULT_LIMITS);
      const errors = diagnostics.filter(({ severity }) => severity === "ERROR").map(({ message }) => message);
      if (errors.length > 0) throw new Error(`the example "${title}" of ${type} is invalid: ${errors.join("; ")}`);
    }
  };
  for (const { outputs } of [...tasks, ...triggers]) shapeOf(outputs);
  for (const task of tasks) check(task, (written) => ({ tasks: [{ id: "example", ...written }] }));
  for (const trigger of triggers) check(trigger, (written) => ({ triggers: [{ id: "example", ...written }] }));
  for (const runner of runners) check(runner, (taskRunner) => ({ tasks: [{ ...SCRIPT, taskRunner }] }));
}
