import type { ReactElement } from "react";
import type { TaskRunRowFragment } from "@/generated/graphql";
import { PART_LOOKS, PartsBar } from "@/ui/parts-bar";
import { entriesOf } from "@/values/json";

interface Batches {
  total: number;
  ended: number;
  /** How many are in any of these states. */
  count: (...states: string[]) => number;
}

/** What the part of a ForEachItem that starts the subflows says of them. */
function batchesOf({ type, outputs }: TaskRunRowFragment): Batches | undefined {
  if (!type.includes("ForEachItem")) return undefined;
  const values = new Map(entriesOf(outputs));
  const total = values.get("numberOfBatches");
  const byState = new Map(entriesOf(values.get("iterations")));
  if (typeof total !== "number" || total === 0 || byState.size === 0) return undefined;
  const count = (...states: string[]): number =>
    states.reduce((sum, state) => sum + Number(byState.get(state) ?? 0), 0);
  return { total, ended: total - count("CREATED", "RUNNING"), count };
}

export function BatchBar({ taskRun }: { taskRun: TaskRunRowFragment }): ReactElement | null {
  const batches = batchesOf(taskRun);
  if (!batches) return null;
  const { total, ended, count } = batches;
  const parts = [
    { name: "succeeded", count: count("SUCCESS", "WARNING"), look: PART_LOOKS.good },
    { name: "failed", count: count("FAILED"), look: PART_LOOKS.bad },
    { name: "ended otherwise", count: ended - count("SUCCESS", "WARNING", "FAILED"), look: PART_LOOKS.other },
    // Once the task has been killed, its counts no longer move.
    taskRun.endedAt
      ? { name: "unfinished", count: count("RUNNING"), look: PART_LOOKS.other }
      : { name: "running", count: count("RUNNING"), look: PART_LOOKS.running },
    { name: "not started", count: count("CREATED"), look: PART_LOOKS.waiting },
  ];
  return <PartsBar label="Batches" parts={parts} ended={ended} total={total} />;
}
