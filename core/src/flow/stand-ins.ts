import { z } from "zod";
import { TaskFailure } from "../plugin/failure.ts";
import { defineTask, type TaskDescription, type WorkerTask } from "../plugin/task.ts";
import { definePollingTrigger, type PollingTrigger } from "../plugin/watching-trigger.ts";
import { type MapNode, textAt } from "../yaml/tree.ts";
import { currentType } from "./aliases.ts";
import type { Catalog } from "./catalog.ts";
import { check } from "./schema/deferred.ts";
import { type Place, quote } from "./schema/place.ts";
import { readObject } from "./schema/read.ts";
import { shapeOf } from "./schema/shape.ts";

// A saved flow outlives the plugins that it names. It must still be listed, opened and stepped, so what can no longer
// be compiled is replaced by a type that fails with the reason.

const NOTHING = { summary: "", properties: z.strictObject({}), outputs: z.object({}), examples: [] };
const REMEDY = "Ask the operator to list its plugin in MILLRACE_PLUGINS for every process, or change the flow";

export function standInTask(written: string, reason = missing("type", written)): WorkerTask {
  const run = (): Promise<never> => Promise.reject(new TaskFailure(reason));
  return defineTask({ ...NOTHING, type: currentType(written), run });
}

/** It serves for a realtime trigger too, whose stored kind decides when it is tried again. */
export function standInTrigger(written: string, reason = missing("type", written)): PollingTrigger {
  const poll = (): Promise<void> => Promise.reject(new TaskFailure(reason));
  return definePollingTrigger({ ...NOTHING, type: currentType(written), poll });
}

/** Why a plugin keeps a saved task or trigger from being compiled, if one does. `others` are not the type's properties. */
export function obstacleTo(
  node: MapNode,
  { type, properties }: TaskDescription,
  catalog: Catalog,
  place: Place,
  others: readonly string[],
): string | undefined {
  const taskRunner = node.entries.get("taskRunner")?.node;
  const runner = taskRunner && textAt(taskRunner, "type");
  const plugin = catalog.pluginOf(type) ?? (runner && catalog.pluginOf(currentType(runner)));
  const lacksRunner = runner !== undefined && !catalog.runners.some((one) => one.type === currentType(runner));
  if (!plugin && !lacksRunner) return undefined;

  const errors: string[] = [];
  const trial = place.with({
    subject: "",
    rendersText: true,
    report: ({ severity, message }) => void (severity === "ERROR" && errors.push(message)),
  });
  check(readObject(node, { ...shapeOf(properties), title: type }, trial, others), properties, node, trial);
  if (errors.length === 0) return undefined;
  if (lacksRunner && !plugin) return missing("runner", runner);
  return `it does not fit the installed release of the plugin ${plugin}: ${errors.join("; ")}`;
}

function missing(what: string, written: string): string {
  return `the ${what} ${quote(written)} is not installed here. ${REMEDY}`;
}
