import type { FlowLink } from "@millrace/core";
import type { TaskSummary } from "@millrace/prisma";
import { LRUCache } from "lru-cache";

/** Each is keyed by something that never changes, so nothing needs to be told of an edit. */
export interface GraphCaches {
  /** By revision. Far more of these fit in memory than of compiled flows. */
  readonly links: LRUCache<string, readonly FlowLink[]>;
  /** By version of an execution. */
  readonly summaries: LRUCache<string, readonly TaskSummary[]>;
}

export function createGraphCaches(): GraphCaches {
  const sizeCalculation = (list: readonly unknown[]): number => list.length + 1;
  return {
    links: new LRUCache<string, readonly FlowLink[]>({ maxSize: 200_000, sizeCalculation }),
    summaries: new LRUCache<string, readonly TaskSummary[]>({ maxSize: 30_000, sizeCalculation }),
  };
}
