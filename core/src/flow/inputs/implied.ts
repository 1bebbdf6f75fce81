import { textAt, type YamlNode } from "../../yaml/tree.ts";
import type { Catalog } from "../catalog.ts";
import type { InputDeclaration } from "./declaration.ts";

/**
 * Kestra hands a flow trigger's `inputs` to the execution whether or not the flow declares them, and flows rely on that.
 * Those among `wanted` become optional text, so that forms, replays and masking treat them as any other.
 */
export function impliedInputs(
  triggers: YamlNode | undefined,
  wanted: (id: string) => boolean,
  catalog: Catalog,
): InputDeclaration[] {
  const ids = (triggers?.kind === "list" ? triggers.items : []).flatMap((trigger) => {
    if (trigger.kind !== "map" || catalog.findTrigger(textAt(trigger, "type") ?? "")?.kind !== "flow") return [];
    const given = trigger.entries.get("inputs")?.node;
    return given?.kind === "map" ? [...given.entries.keys()].filter((id) => textAt(given, id) !== undefined) : [];
  });
  return [...new Set(ids)].filter(wanted).map((id) => ({ id, type: "STRING", required: false }));
}
