import { choicesOf, type Shape, textAt } from "@millrace/core";
import { Scalar } from "yaml";
import { literalTemplate } from "./airflow/jinja/statements.ts";
import type { Node, ScalarNode, SourceDocument } from "./document.ts";
import { namesPassword, type Passwords } from "./passwords.ts";

export interface Carrying {
  readonly passwords: Passwords;
  readonly placeOf: SourceDocument["placeOf"];
  /** A scalar's text as the user wrote it. */
  readonly textOf?: (node: ScalarNode) => string;
  /** Hears of each text that a flow never renders, and that therefore can't refer to a secret. */
  readonly onVerbatim?: (node: ScalarNode) => void;
}

/**
 * A value of the source as a flow must write it to mean the same: text is not taken for a template, and passwords are
 * secrets. `shape` is that of the property that it goes to, and `keys` name the secrets.
 */
export function carry(node: Node, shape: Shape | undefined, keys: readonly string[], how: Carrying): unknown {
  const own = optionFor(node, shape);
  const below = (child: Shape | undefined): Shape | undefined => (own?.verbatim ? { ...child, verbatim: true } : child);
  if (node.kind === "scalar") return carryScalar(node, own, keys, how);
  if (node.kind === "list") return node.items.map((item) => carry(item, below(own?.items), keys, how));
  const [id, name = "value"] = [textAt(node, "id"), textAt(node, "name") ?? textAt(node, "key")];
  const rest = typeof own?.additionalProperties === "object" ? own.additionalProperties : undefined;
  const properties = new Map(Object.entries(own?.properties ?? {}));
  const entries = [...node.entries].map(([key, { node: child }]) => {
    const path = [...(id === undefined ? keys : [id]), key === "value" && namesPassword(name) ? name : key];
    return [own?.verbatim ? key : literalTemplate(key), carry(child, below(properties.get(key) ?? rest), path, how)];
  });
  return Object.fromEntries(entries);
}

function carryScalar(node: ScalarNode, shape: Shape | undefined, keys: readonly string[], how: Carrying): unknown {
  const { value } = node;
  if (value === null) return null;
  const text = how.textOf?.(node) ?? node.text;
  if (shape?.verbatim) how.onVerbatim?.(node);
  else {
    const isText = shape?.type === undefined || shape.type === "string";
    const parts = isText ? how.passwords.split(text, keys, how.placeOf(node)) : [text];
    const template = parts.map((part) => (typeof part === "string" ? literalTemplate(part) : `{{ ${part.code} }}`));
    if (template.join("") !== text) return template.join("");
  }
  // So that the tag 1.10 is not 1.1, and 2.0 stays a fraction.
  if (typeof value === "string" || shape?.type === "string") return text;
  return Number.isInteger(value) ? Object.assign(new Scalar(value), { minFractionDigits: 1 }) : value;
}

/** Of a union, the option that this is. */
function optionFor(node: Node, given: Shape | undefined): Shape | undefined {
  const shape = given?.target ?? given;
  const options = shape?.anyOf ?? shape?.oneOf;
  if (!options) return shape;
  const [type, kind] = [
    textAt(node, "type")?.toLowerCase(),
    { scalar: "string", list: "array", map: "object" }[node.kind],
  ];
  const fitting = options.filter((option) => option.type === kind);
  const named = fitting.find(({ properties }) =>
    choicesOf(properties?.type)?.some((one) => one.toLowerCase() === type),
  );
  const chosen = named ?? fitting[0];
  return shape?.verbatim ? { ...chosen, verbatim: true } : chosen;
}
