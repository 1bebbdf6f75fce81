import { isDeepStrictEqual } from "node:util";
import type { FlowKey } from "@millrace/prisma";
import { isMap, isScalar, parseDocument } from "yaml";
import { type Actor, authorize } from "../access/actor.ts";
import type { App } from "../app.ts";
import { conflict } from "../errors.ts";
import type { FlowRevision } from "./flow-cache.ts";
import { findFlow } from "./read-flows.ts";
import { saveFlow } from "./save-flow.ts";

/** Saves a revision that differs only in `disabled`. As with any save, the caller becomes the flow's author. */
export async function setFlowDisabled(app: App, actor: Actor, key: FlowKey, disabled: boolean): Promise<FlowRevision> {
  authorize(actor, "flow:write", key.namespace);
  const latest = await findFlow(app, actor.tenant, key);
  if (latest.flow.disabled === disabled) return latest;
  const source =
    withDisabled(latest.source, disabled) ??
    conflict(`"disabled" can't be set safely in the source of ${key.namespace}/${key.flowId}. Set it in the editor.`);
  return saveFlow(app, actor, source, latest.revision);
}

/** Edits the text, so that comments and layout stay. Undefined if the edit would change anything else. */
export function withDisabled(source: string, disabled: boolean): string | undefined {
  const { contents } = parseDocument(source);
  if (!isMap(contents)) return undefined;
  const pairOf = (name: string): (typeof contents.items)[number] | undefined =>
    contents.items.find(({ key }) => isScalar(key) && key.value === name);
  const [written, namespace] = [pairOf("disabled")?.value?.range, pairOf("namespace")?.key.range];
  let edited = source;
  if (written) {
    edited = source.slice(0, written[0]) + String(disabled) + source.slice(written[1]);
  } else if (namespace) {
    const [before, after] = [source.slice(0, namespace[0]), source.slice(namespace[0])];
    const newLine = (source.includes("\r\n") ? "\r\n" : "\n") + (/(?<=^|\n) *$/.exec(before)?.[0] ?? "");
    edited = `${before}disabled: ${disabled}${contents.flow ? ", " : newLine}${after}`;
  }
  const result = parseDocument(edited);
  const expected = { ...(parseDocument(source).toJS() as object), disabled };
  return result.errors.length === 0 && isDeepStrictEqual(result.toJS(), expected) ? edited : undefined;
}
