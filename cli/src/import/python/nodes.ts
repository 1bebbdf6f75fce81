import { Call } from "./call.ts";
import type { Origin } from "./context.ts";
import type { Arguments, Expression } from "./syntax/tree.ts";
import { dictOf, float, listOf, literal, type Term, textOf } from "./term.ts";

// The nodes that mean the same in Jinja and in Python. Each translator has its own rules for the rest.

export type Node<Kind> = Expression & { readonly kind: Kind };

type Translate = (node: Expression) => Term;

/** A value that is written out. */
export function writtenValue(node: Node<"constant" | "list" | "tuple" | "dict">, translate: Translate): Term {
  if (node.kind === "constant") return typeof node.value === "number" ? float(node.value) : literal(node.value);
  if (node.kind !== "dict") return { ...listOf(node.items.map(translate)), type: node.kind };
  return dictOf(node.entries.map(([key, value]) => [textOf(translate(key), "a dict's key"), translate(value)]));
}

export function callWith<Context extends Origin>(
  name: string,
  { positional, named }: Arguments,
  translate: Translate,
  context: Context,
): Call<Context> {
  const byName = new Map([...named].map(([key, node]) => [key, translate(node)]));
  return new Call(name, positional.map(translate), byName, context);
}
