import { TaskFailure } from "@millrace/core";
import type { StageProperties } from "../properties.ts";
import type { PreparedStage } from "../stage.ts";
import { Life } from "./life.ts";
import { hasRoom, type Station } from "./station.ts";

const PATIENCE = "max.poll.interval.ms";
const DEFAULT_PATIENCE = 120_000;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Feeds one instance after another, until the stage's input has ended and all of it is settled. */
export async function runLane(station: Station, prepared: PreparedStage, index: number): Promise<void> {
  const { course, inbox } = station;
  const patience = patienceOf(station.stage);
  const isDrained = (): boolean => station.inputEnded() && inbox.isEmpty();
  const canTake = (): boolean => inbox.hasWork() && hasRoom(station);

  // Even with no input a stage runs once: a sink may have an empty file to write.
  for (let mustRun = index === 0; await course.until(() => canTake() || isDrained()); mustRun = false) {
    // Taken before the instance opens, so that only as many lanes open as there is work for.
    let work = inbox.take();
    if (!work && !(mustRun && isDrained() && station.tally.counts.received === 0)) {
      if (isDrained()) return;
      continue;
    }
    const life = new Life(index, station, patience);
    try {
      await inbox.whileOpening(life.open(prepared));
      for (;;) {
        if (work) await life.push(work);
        work = undefined;
        await course.until(() => life.signal.aborted || canTake() || isDrained());
        if (life.signal.aborted) break;
        work = inbox.take();
        if (work || !isDrained()) continue;
        await life.end();
        break;
      }
    } catch (error) {
      course.fail(error, station.stage.id);
    } finally {
      await life.close();
    }
  }
}

export function patienceOf({ meta = {} }: StageProperties): number {
  const given: unknown = meta instanceof Map ? meta.get(PATIENCE) : Reflect.get(meta, PATIENCE);
  const patience = Number(given ?? DEFAULT_PATIENCE);
  if (!(patience >= 1)) throw new TaskFailure(`"${PATIENCE}" must be a number of milliseconds, such as 120000`);
  return Math.min(patience, LONGEST_TIMER);
}
