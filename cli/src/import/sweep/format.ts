import { dirname } from "node:path";
import { nearest, type Node, readDocument, roughText } from "../document.ts";
import type { Conversion, Format, ImportOptions, Place, Where } from "../format.ts";
import type { Json } from "../python/context.ts";
import { convertWorkflow } from "./convert.ts";
import { DICT_START, respelled } from "./python-literal.ts";

const OWN_KEYS = /\b(?:workflow_id|function_name|image_name|successors)(?=["']?\s*:)/g;

export const sweep: Format = {
  name: "sweep",
  takes: "a SWEEP workflow, with workflow_id and tasks",
  async recognises(path) {
    const text = await roughText(path);
    // A flow or a DAG file may have such keys somewhere inside it.
    if (!DICT_START.test(text)) return /^workflow_id:/m.test(text);
    return new Set(text.match(OWN_KEYS)).size > 1 && !/"type"\s*:\s*"(?:io\.kestra|core)\./.test(text);
  },
  convert,
};

async function convert(path: string, { namespace, limits }: ImportOptions): Promise<Conversion> {
  const {
    root,
    findings,
    placeOf: placeOfNode,
  } = await readDocument(path, limits, (text) => ({ text: respelled(text) }));
  if (!root) return { flows: [], files: [], needs: [], findings };
  const placeOf = (where: Where): Place => placeOfNode(nearest(root, where));
  return convertWorkflow({ value: valueOf(root, false), folder: dirname(path), placeOf }, namespace);
}

/** Outside the user's own data a scalar is its text, so that the tag 1.10 is not 1.1. */
function valueOf(node: Node, isData: boolean): Json {
  if (node.kind === "scalar") return isData || node.value === null ? (node.value as Json) : node.text;
  if (node.kind === "list") return node.items.map((item) => valueOf(item, isData));
  return Object.fromEntries(
    [...node.entries].map(([key, entry]) => [key, valueOf(entry.node, isData || /^static_(in|out)put$/.test(key))]),
  );
}
