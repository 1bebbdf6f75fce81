import { misplacedAmong } from "../triggers/conditions/index.ts";
import { isWatching } from "../plugin/watching-trigger.ts";
import type { TriggerType } from "../plugin/trigger.ts";
import { headOf, isNull, type MapNode, spanAt, textAt, type YamlNode } from "../yaml/tree.ts";
import type { InputDeclaration } from "./inputs/index.ts";
import { check, checkNow, constantsOf } from "./schema/deferred.ts";
import { type Place, quote } from "./schema/place.ts";
import { readObject } from "./schema/read.ts";
import { shapeOf } from "./schema/shape.ts";
import { obstacleTo, standInTrigger } from "./stand-ins.ts";
import type { Surroundings } from "./task-compiler.ts";
import { type Trigger, triggerSettings } from "./trigger.ts";

const SETTING_NAMES = Object.keys(triggerSettings.shape);
const MAX_TRIGGERS = 100;

/** Reads a flow's `triggers`. `inputs` is undefined if the rest of the flow is invalid. */
export function compileTriggers(
  list: YamlNode | undefined,
  inputs: readonly InputDeclaration[] | undefined,
  outer: Place,
  around: Surroundings,
): Trigger[] {
  if (!list || isNull(list)) return [];
  if (list.kind !== "list" || list.items.length > MAX_TRIGGERS) {
    outer.at("triggers").refuse(`must be a list of at most ${MAX_TRIGGERS}, each starting with "- id:"`, headOf(list));
    return [];
  }
  const [ids, handles] = [new Set<string>(), new Set<string>()];
  const others = around.references.apart();
  return list.items.flatMap((item) => {
    const id = textAt(item, "id") ?? "";
    const place = outer.with({ subject: id ? `trigger ${quote(id)}` : "trigger" });
    if (id && ids.has(id)) place.say("another trigger already has this id", spanAt(item, ["id"]));
    ids.add(id);
    const isAboutOthers = around.catalog.findTrigger(textAt(item, "type") ?? "")?.kind === "flow";
    const reading = isAboutOthers ? place.with({ compile: (node, at) => others.compile(node, at, new Set()) }) : place;
    const trigger = compileTrigger(item, reading, around);
    if (!trigger) return [];
    const misplaced = misplacedAmong(trigger.conditions, trigger.definition.kind === "flow" ? "executions" : "nothing");
    if (misplaced) place.at("conditions").refuse(misplaced, spanAt(item, ["conditions"]));
    const problem = inputs && trigger.definition.check?.(trigger.properties, inputs);
    if (problem) place.say(problem, headOf(item));
    const handle = trigger.disabled ? undefined : trigger.definition.handle?.(trigger.properties);
    if (handle === undefined) return [trigger];
    if (handles.has(handle)) place.say(`another trigger already answers to ${quote(handle)}`, headOf(item));
    handles.add(handle);
    return [trigger];
  });
}

function compileTrigger(written: YamlNode, place: Place, around: Surroundings): Trigger | undefined {
  const { catalog, defaults } = around;
  if (written.kind !== "map") {
    place.refuse('must have an "id" and a "type"', written.span);
    return undefined;
  }
  const type = textAt(written, "type");
  const standIn = around.isSaved ? standInFor(written, place, around) : undefined;
  const definition = standIn ?? (type === undefined ? undefined : catalog.findTrigger(type));
  if (type !== undefined && !definition) {
    place.say(`unknown type ${quote(type)}.${catalog.hintFor(type, "triggers")}`, spanAt(written, ["type"]));
    return undefined;
  }
  const node = definition
    ? defaults.apply(written, [...SETTING_NAMES, ...Object.keys(definition.properties.shape)])
    : written;
  const shared = { ...node, entries: new Map([...node.entries].filter(([key]) => SETTING_NAMES.includes(key))) };
  const settings = checkNow(readObject(shared, shapeOf(triggerSettings), place), triggerSettings, node, place);
  if (!definition) return undefined;
  const { span } = written;
  const inner = place.with({ rendersText: isWatching(definition) });
  const own = readObject(
    standIn ? shared : node,
    { ...shapeOf(definition.properties), title: definition.type },
    inner,
    SETTING_NAMES,
  );
  if (isWatching(definition)) {
    const render = check(own, definition.properties, node, place);
    return settings && { ...settings, definition, span, properties: constantsOf(own, definition.properties), render };
  }
  const properties = checkNow(own, definition.properties, node, place);
  return settings && properties && { ...settings, definition, span, properties };
}

function standInFor(written: MapNode, place: Place, { catalog, defaults }: Surroundings): TriggerType | undefined {
  const type = textAt(written, "type") ?? "";
  const definition = catalog.findTrigger(type);
  if (!definition) return standInTrigger(type);
  const node = defaults.apply(written, [...SETTING_NAMES, ...Object.keys(definition.properties.shape)]);
  const obstacle = obstacleTo(node, definition, catalog, place, SETTING_NAMES);
  return obstacle === undefined ? undefined : standInTrigger(type, obstacle);
}
