import type { Written } from "../format.ts";
import type { MapReader } from "./reading.ts";

/** The flow's `triggers`, and the `concurrency` that goes with them. */
export function triggersOf(metadata: MapReader): Written {
  const [cron, atStart] = [metadata.fixed("schedule")?.trim(), metadata.flag("start_pipeline_at_start")];
  const triggers: Written[] = [];
  if (cron) {
    for (const difference of differencesOf(cron)) metadata.say("NOTE", "schedule", difference);
    // A date that comes during a run, or while the server is down, is dropped and not made up for.
    triggers.push({
      id: "schedule",
      type: "core.trigger.Schedule",
      cron,
      allowConcurrent: true,
      recoverMissedSchedules: "NONE",
    });
  }
  if (atStart) triggers.push({ id: "at_start", type: "core.trigger.Startup" });
  if (metadata.flag("allow_api_trigger") === false)
    metadata.say(
      "UNCONVERTED",
      "allow_api_trigger",
      "allow_api_trigger is left out: roles decide who may start a flow",
    );
  return triggers.length > 0 ? { concurrency: { limit: 1, behavior: "CANCEL" }, triggers } : {};
}

/** Where its scheduler, APScheduler 3, departs from cron. We do what the expression says. */
function differencesOf(cron: string): string[] {
  const [, , day = "*", , weekday = "*"] = cron.split(/\s+/);
  return [
    /\d/.test(weekday) &&
      "weekday 0 is Sunday here, as in cron. In docker-pipeline it was Monday, so the runs were a day later",
    day !== "*" &&
      weekday !== "*" &&
      "a date that fits the day or the weekday counts here, as in cron. In docker-pipeline it had to fit both",
  ].filter((difference) => difference !== false);
}
