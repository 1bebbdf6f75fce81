import { parse } from "node:path";
import { didYouMean, shapeOf } from "@millrace/core";
import { carry, type Carrying } from "../carry.ts";
import { hasKey, nearest, readDocument, roughText } from "../document.ts";
import type { Conversion, Finding, Format, ImportOptions, Place, Where, Written } from "../format.ts";
import { idFrom } from "../ids.ts";
import { namesPassword, Passwords, passwordsIn } from "../passwords.ts";
import { settleMode } from "./mode.ts";
import { settleStores } from "./store.ts";

const TYPE = "pipeline.Run";
const CARRIED = ["mode", "parallelism", "maxDeliveries", "globalConfig", "extraResources", "dag"];
/** They say how KFlow deploys the pipeline. */
const NEEDLESS = ["runtime", "jobId"];
const ASSIGNED_TEXT = /(?<![\w.-])([\w.-]+)["']? *[:=] *["'][^"'\n]+["']/g;

export const kflow: Format = {
  name: "kflow",
  takes: "a KFlow pipeline, with a dag",
  async recognises(path) {
    const text = /\.py$/i.test(path) ? "" : await roughText(path);
    return hasKey(text, "dag") && !hasKey(text, "tasks");
  },
  convert,
};

async function convert(path: string, { namespace, limits, catalog, onSecret }: ImportOptions): Promise<Conversion> {
  const { root, placeOf, findings: unread } = await readDocument(path, limits);
  const findings = [...unread];
  if (root && root.kind !== "map")
    findings.push({ severity: "UNCONVERTED", ...placeOf(root), message: 'a pipeline must be a map, with "dag"' });
  if (root?.kind !== "map") return { flows: [], files: [], needs: [], findings };

  const id = idFrom(parse(path).name, "pipeline");
  const placeAt = (where: Where): Place => placeOf(nearest(root, where));
  const say = (severity: Finding["severity"], place: Place, message: string): void =>
    void findings.push({ severity, ...place, flow: id, message });
  const passwords = new Passwords(id, onSecret);
  const how: Carrying = {
    passwords,
    placeOf,
    onVerbatim(node) {
      if (holdsPassword(node.text))
        say("NOTE", placeOf(node), "this code seems to hold a password, which stays in the flow. Pass it in meta");
    },
  };

  const definition = catalog.find(TYPE);
  const shapes = definition && shapeOf(definition.properties).properties;
  const task: Written = { id: "pipeline", type: TYPE, mode: undefined };
  for (const [key, { node }] of root.entries) {
    if (CARRIED.includes(key)) task[key] = carry(node, shapes?.[key], key === "globalConfig" ? [] : [key], how);
    else if (NEEDLESS.includes(key)) say("NOTE", placeAt([key]), `${key} means nothing here, and is left out`);
    else say("UNCONVERTED", placeAt([key]), `the unknown key "${key}" is left out.${didYouMean(key, CARRIED)}`);
  }
  for (const settle of [settleMode, settleStores])
    settle(task, (severity, where, message) => say(severity, placeAt(where), message));
  const document = { id, namespace, tasks: [task] };
  const flow = { document, source: placeOf(root), tasks: {}, placeOf: (where: Where) => placeAt(where.slice(2)) };
  return { flows: [flow], files: [], findings, needs: passwords.needs };
}

function holdsPassword(code: string): boolean {
  const isInAddress = passwordsIn(code).some(([, end]) => code[end] === "@");
  return isInAddress || [...code.matchAll(ASSIGNED_TEXT)].some(([, name = ""]) => namesPassword(name));
}
