import { ITEM_NOUNS, itemId, type ItemKey, type Pruning } from "@millrace/core";
import type { DeployedItem } from "@millrace/prisma";
import type { Problems } from "./problems.ts";

/** Those of the stored items that pruning deletes. */
export function findPruned(
  stored: readonly DeployedItem[],
  wanted: readonly ItemKey[],
  { kinds, allowEmpty, keeps }: Pruning,
  problems: Problems,
): DeployedItem[] {
  const groupOf = ({ kind, namespace }: ItemKey): string => `${ITEM_NOUNS[kind]}s in ${namespace}`;
  const [present, filled] = [new Set(wanted.map(itemId)), new Set(wanted.map(groupOf))];
  const absent = stored.filter((item) => kinds.includes(item.kind) && !present.has(itemId(item)) && !keeps(item));
  const spared = new Set<string>();
  const pruned: DeployedItem[] = [];
  for (const item of absent) {
    if (allowEmpty || filled.has(groupOf(item))) pruned.push(item);
    else spared.add(groupOf(item));
  }
  for (const group of spared)
    problems.warn({}, `the ${group} stay, because the deployment has none there and may not empty a namespace`);
  return pruned;
}
