import type { CatalogueEntryFragment, CatalogueKind } from "@/generated/graphql";

export const KIND_NAMES: Record<CatalogueKind, string> = {
  TASK: "Task",
  TRIGGER: "Trigger",
  RUNNER: "Runner",
  CONDITION: "Condition",
  INPUT: "Input",
};

/** The entries that have every word: first those that have them in their name, then in their summary, then in a property's. */
export function searchEntries<Entry extends CatalogueEntryFragment>(
  entries: readonly Entry[],
  search: string,
): Entry[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const rankOf = ({ type, aliases, summary, properties }: Entry): number => {
    const texts = [type, summary, [...aliases, ...properties.map(({ name }) => name)].join(" ")];
    const ranks = words.map((word) => texts.findIndex((text) => text.toLowerCase().includes(word)));
    return ranks.includes(-1) ? -1 : Math.max(0, ...ranks);
  };
  return entries
    .map((entry) => ({ entry, rank: rankOf(entry) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)
    .map(({ entry }) => entry);
}
