import { createHash } from "node:crypto";
import { type Abilities, type DataMap, isDataMap, type StoredValue } from "@millrace/core";
import { z } from "zod";

/** What the old state tasks share. A state is a map under one key of the flow's namespace. */
export const stateProperties = z.strictObject({
  name: z.string().default("default").describe("The name of the state."),
  namespace: z.boolean().default(false).describe("Share it with every flow of the namespace."),
  taskrunValue: z.boolean().default(true).describe("Inside a loop, keep a state for each value."),
});

export function stateKey(
  { name, namespace, taskrunValue }: z.output<typeof stateProperties>,
  { flowId, value }: Abilities["origin"],
): string {
  const parts = [namespace ? null : flowId, name, taskrunValue ? (value ?? null) : null];
  // A name is shown as it is or not at all, so that a secret in it is noticed. The hash is what tells two states apart.
  const readable = [parts[0], "states", /^[\w.-]{1,100}$/.test(name) && name].filter(Boolean).join("_");
  return `${readable}_${createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 24)}`;
}

/** False where the key could also be that of another flow, whose id starts like this one's. */
export function isStateOfFlow(key: string, flowId: string): boolean {
  const start = `${flowId}_states_`;
  return key.startsWith(start) && /^(?!(.*_)?states_)(.+_)?[\da-f]{24}$/.test(key.slice(start.length));
}

export function stateOf(stored: StoredValue | undefined): DataMap {
  return isDataMap(stored?.value) ? stored.value : new Map();
}
