import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  type Pair,
  parseDocument,
  stringify,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { lineAround } from "./language";
import { readOutline, typedIn } from "./outline";

/** Text to add to a source, or why there is no place for it. */
export type Placement = { readonly offset: number; readonly text: string } | { readonly problem: string };

const TASK_LISTS = ["tasks", "errors", "finally", "afterExecution", "listeners"];
const NOT_TASKS = ["inputs", "onResume", "outputs", "conditions"];

/** A list and its item that the cursor is in. */
interface Level {
  readonly key: string;
  readonly list: YAMLSeq;
  readonly item: YAMLMap;
}

/** `example` has one property, such as `tasks` with one item. That goes after the one at the cursor, or else last. */
export function placeExample(source: string, cursorLine: number, example: string): Placement {
  const lines = new LineCounter();
  const root = parseDocument(source, { lineCounter: lines, uniqueKeys: false }).contents;
  const [[key, value] = ["", null]] = Object.entries(withFreshIds(example, source));
  if (!root) return { offset: source.length, text: `${source.trim() && "\n"}${print({ [key]: value })}\n` };
  if (!isMap(root)) return { problem: "Mend the flow's YAML first." };

  const holds = (node: Node): boolean =>
    lines.linePos(node.range?.[0] ?? 0).line <= cursorLine && cursorLine <= lines.linePos(endOf(source, node)).line;
  const levels = levelsIn(root, "", holds);
  const isUnder = (keys: readonly string[]): boolean => keys.includes(levels[0]?.key ?? "");
  const tasks = isUnder(TASK_LISTS)
    ? levels.filter((level) => !NOT_TASKS.includes(level.key) && level.key !== "listeners")
    : [];
  const item: unknown = Array.isArray(value) ? value[0] : value;

  if (key === "taskRunner") {
    const node = tasks.at(-1)?.item;
    const task = node?.get("task") ?? node;
    if (!isMap(task)) return { problem: "Put the cursor in the script that is to use this runner." };
    if (task.has(key)) return { problem: "This task has a taskRunner already. Remove that first." };
    return addProperty(source, task, key, value);
  }
  if (key === "conditions") {
    const owner = isUnder(["triggers", "listeners"]) ? levels[0]?.item : undefined;
    return owner
      ? append(source, owner, key, item)
      : { problem: "Put the cursor in the trigger that is to have this condition." };
  }
  const near = key === "tasks" ? tasks.at(-1) : isUnder([key]) ? levels[0] : undefined;
  if (!near) return append(source, root, key, item);
  return addItem(source, near.list, near.item, near.item.has("task") ? { task: item } : item);
}

function levelsIn(node: unknown, key: string, holds: (node: Node) => boolean): Level[] {
  if (isMap(node)) return node.items.flatMap((pair) => levelsIn(pair.value, String(pair.key), holds));
  if (!isSeq(node)) return [];
  const item = node.items.findLast((one) => isMap(one) && holds(one));
  const isListed = isMap(item) && ["id", "type", "task", "tasks"].some((name) => item.has(name));
  return isListed ? [{ key, list: node, item }, ...levelsIn(item, key, holds)] : [];
}

function append(source: string, map: YAMLMap, key: string, item: unknown): Placement {
  const pair: Pair | undefined = map.items.find((one) => String(one.key) === key);
  if (!pair) return addProperty(source, map, key, [item]);
  if (isSeq(pair.value)) return addItem(source, pair.value, pair.value.items.at(-1), item);
  const isEmpty = !map.flow && isScalar(pair.value) && pair.value.source === "";
  if (!isEmpty || !isNode(pair.key)) return { problem: `Make "${key}" a list first.` };
  return linesAfter(source, pair.key, columnOf(source, pair.key) + 2, [item]);
}

function addItem(source: string, list: YAMLSeq, after: unknown, item: unknown): Placement {
  if (!isNode(after)) return { offset: (list.range?.[0] ?? 0) + 1, text: print(item, "flow") };
  if (list.flow) return { offset: endOf(source, after), text: `, ${print(item, "flow")}` };
  return linesAfter(source, after, columnOf(source, list), [item]);
}

function addProperty(source: string, map: YAMLMap, key: string, value: unknown): Placement {
  if (map.flow) {
    const inside = source.slice(0, endOf(source, map) - 1).trimEnd();
    return { offset: inside.length, text: `${/[{,]$/.test(inside) ? "" : ","} ${key}: ${print(value, "flow")}` };
  }
  return linesAfter(source, map, columnOf(source, map), { [key]: value });
}

function linesAfter(source: string, node: Node, column: number, value: unknown): Placement {
  const end = endOf(source, node);
  const text = print(value).replace(/^(?=.)/gm, " ".repeat(column));
  return { offset: end + lineAround(source, end)[1].length, text: `\n${text}` };
}

function endOf(source: string, node: Node): number {
  return source.slice(0, node.range?.[1]).trimEnd().length;
}

function columnOf(source: string, node: Node): number {
  return lineAround(source, node.range?.[0] ?? 0)[0].length;
}

function print(value: unknown, collectionStyle: "any" | "flow" = "any"): string {
  // Flows are read as YAML 1.1, where more needs quotes.
  return stringify(value, { lineWidth: 0, collectionStyle, version: "1.1" }).trimEnd();
}

/** The example with a number after each id that the flow has already, wherever the example names it. */
function withFreshIds(example: string, source: string): Record<string, unknown> {
  const idsIn = (text: string): string[] => typedIn(readOutline(text)).map(({ id }) => id);
  const [used, own] = [new Set(idsIn(source)), idsIn(example)];
  const fresh = new Map<string, string>();
  for (const id of own.filter((one) => used.has(one))) {
    let number = 2;
    while (used.has(`${id}_${number}`) || own.includes(`${id}_${number}`)) number++;
    fresh.set(id, `${id}_${number}`);
  }
  const document: Document = parseDocument(example);
  visit(document, {
    Pair(_, { key, value }) {
      if (!["id", "dependsOn"].includes(String(key))) return;
      for (const one of isSeq(value) ? value.items : [value])
        if (isScalar(one)) one.value = fresh.get(String(one.value)) ?? one.value;
    },
    Scalar(_, node) {
      if (typeof node.value === "string")
        node.value = node.value.replace(/(?<=\b(?:outputs|predecessors)\.)\w+/g, (id) => fresh.get(id) ?? id);
    },
  });
  return document.toJS() as Record<string, unknown>;
}
