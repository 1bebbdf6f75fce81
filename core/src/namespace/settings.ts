import { z } from "zod";
import type { DataMap } from "../data/data.ts";
import type { Catalog } from "../flow/catalog.ts";
import { type Diagnostic, locate } from "../flow/diagnostic.ts";
import { Findings } from "../flow/findings.ts";
import { namespaceName } from "../flow/names.ts";
import { MAX_DEFAULTS, pluginDefault } from "../flow/plugin-defaults.ts";
import { checkNow } from "../flow/schema/deferred.ts";
import { Place } from "../flow/schema/place.ts";
import { readObject } from "../flow/schema/read.ts";
import { shapeOf } from "../flow/schema/shape.ts";
import type { Limits } from "../limits.ts";
import { dataMap } from "../plugin/properties.ts";
import { normalizeYaml } from "../yaml/load.ts";
import { isNull, type MapNode, type YamlNode } from "../yaml/tree.ts";
import { reviewDefaults } from "./review-defaults.ts";

/** In characters, with aliases expanded. Every flow below the namespace is compiled with them. */
export const MAX_SETTINGS_SIZE = 100_000;

export const settingsProperties = z
  .strictObject({
    description: z.string().max(2000).optional().describe("What the namespace is for."),
    variables: dataMap.optional().describe("Values that templates read as `namespace`."),
    pluginDefaults: z.array(pluginDefault).max(MAX_DEFAULTS).default([]).describe("As in a flow."),
    allowedNamespaces: z.array(namespaceName).max(200).optional().describe("Those whose flows may reach into it."),
  })
  .meta({ title: "namespace" });

/** One namespace's own. */
export interface NamespaceSettings {
  readonly description?: string;
  readonly variables: DataMap;
  readonly pluginDefaults: readonly z.output<typeof pluginDefault>[];
  /** The same as written, because the task that takes a value decides its type. */
  readonly writtenDefaults?: YamlNode;
  readonly allowedNamespaces?: readonly string[];
}

export interface ReadSettings {
  /** Absent if any diagnostic is an error. */
  readonly settings?: NamespaceSettings;
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads settings from YAML. With a catalog, it also tries the plugin defaults on the task types that they name. */
export function readSettings(written: string, limits: Limits, catalog?: Catalog): ReadSettings {
  const source = normalizeYaml(written);
  const findings = new Findings(limits);
  const place = new Place({ subject: "", report: findings.report });
  const settings = findings.read(source, (root) => {
    let given: NamespaceSettings | undefined;
    if (Math.max(source.length, sizeOf(root)) > MAX_SETTINGS_SIZE)
      place.say(`the settings are too large: the limit is ${MAX_SETTINGS_SIZE} characters`, [0, 0]);
    else if (isNull(root)) given = { variables: new Map(), pluginDefaults: [] };
    else if (root.kind === "map") given = read(root, place);
    else place.say(`settings are a map of ${Object.keys(settingsProperties.shape).join(", ")}`, root.span);
    if (given && catalog) reviewDefaults(given.writtenDefaults, source, catalog, limits).forEach(findings.report);
    return given;
  });
  return { settings, diagnostics: locate(findings.problems, source) };
}

function read(root: MapNode, place: Place): NamespaceSettings | undefined {
  const given = checkNow(readObject(root, shapeOf(settingsProperties), place), settingsProperties, root, place);
  const allowed = root.entries.get("allowedNamespaces")?.node;
  if (allowed && isNull(allowed))
    place.say('"allowedNamespaces" is empty. Write [] to admit none, or remove it', allowed.span);
  const writtenDefaults = root.entries.get("pluginDefaults")?.node;
  return given && { ...given, variables: given.variables ?? new Map(), writtenDefaults };
}

function sizeOf(node: YamlNode): number {
  if (node.kind === "scalar") return node.text.length + 1;
  if (node.kind === "list") return node.items.reduce((sum, item) => sum + sizeOf(item), 1);
  return [...node.entries].reduce((sum, [key, entry]) => sum + key.length + sizeOf(entry.node), 1);
}
