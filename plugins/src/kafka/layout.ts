import { setTimeout as sleep } from "node:timers/promises";
import { compilePattern, TaskFailure } from "@millrace/core";
import type { Connection } from "./connection.ts";
import { type Partition, partitionsOf } from "./requests.ts";

/** A topic that the broker makes when it is asked for takes a moment to appear. */
const CREATION_LOOKS = 10;

export interface Subscription {
  readonly topic?: string | readonly string[];
  readonly topicPattern?: string;
  readonly partitions?: readonly number[];
  readonly groupId?: string;
  readonly since?: number;
}

const topicsOf = ({ topic = [] }: Subscription): string[] => [topic].flat();

/** The partitions that a subscription covers now. */
export async function layoutOf(
  connection: Connection,
  subscription: Subscription,
  mayCreate = false,
): Promise<Partition[]> {
  const { topicPattern, partitions = [] } = subscription;
  const pattern = topicPattern === undefined ? undefined : compilePattern(topicPattern);
  const all = await partitionsOf(connection, pattern ? undefined : topicsOf(subscription), mayCreate);
  return all.filter(({ topic, partition }) =>
    pattern ? pattern.matchesWhole(topic) : partitions.length === 0 || partitions.includes(partition),
  );
}

/** The same, but it fails if something that was named is not there. */
export async function firstLayoutOf(
  connection: Connection,
  subscription: Subscription,
  mayCreate: boolean,
): Promise<Partition[]> {
  for (let looks = 1; ; looks++) {
    const layout = await connection.patiently(() => layoutOf(connection, subscription, mayCreate));
    const [missing] = topicsOf(subscription).flatMap((name) => {
      const found = layout.filter(({ topic }) => topic === name).map(({ partition }) => partition);
      const number = subscription.partitions?.find((partition) => !found.includes(partition));
      if (number !== undefined) return `partition ${number} of the topic "${name}"`;
      return found.length === 0 ? `topic "${name}"` : [];
    });
    if (missing === undefined) return layout;
    if (!mayCreate || looks === CREATION_LOOKS) throw new TaskFailure(`Kafka has no ${missing}`);
    await sleep(200, undefined, { signal: connection.signal });
  }
}
