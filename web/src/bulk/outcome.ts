import { describeError } from "@/graphql/errors";
import { countOf } from "@/values/count";

/** What came of doing one thing to many. */
export interface Outcome {
  /** Such as "Killed 3 executions". */
  summary: string;
  refused: { name: string; reason: string }[];
}

/** Acts on each in turn, by name. One that is refused stops no other. */
export async function actOnEach<Item>(
  items: Iterable<readonly [name: string, item: Item]>,
  [done, noun]: readonly [done: string, noun: string],
  act: (item: Item) => Promise<unknown>,
): Promise<Outcome> {
  const refused: Outcome["refused"] = [];
  let count = 0;
  for (const [name, item] of items) {
    await act(item).then(
      () => count++,
      (error: unknown) => refused.push({ name, reason: describeError(error) }),
    );
  }
  return { summary: `${done} ${countOf(count, noun)}`, refused };
}
