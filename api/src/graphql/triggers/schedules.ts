import { listBackfills, nextDates, type ShownSchedule, showSchedule, waitingFor } from "@millrace/services";
import { builder } from "../builder.ts";
import { costs } from "../costs.ts";
import { BackfillType } from "./backfills.ts";
import { TriggerType } from "./triggers.ts";

const ScheduleType = builder.objectRef<ShownSchedule>("Schedule").implement({
  description: "When a schedule trigger starts its flow.",
  fields: (t) => ({
    cron: t.exposeString("cron", { nullable: true, description: "As it is written." }),
    words: t.exposeString("words", { description: 'Such as "At 09:00, Monday through Friday".' }),
    timezone: t.exposeString("timezone", { description: "Whose clock it follows, such as Europe/Paris." }),
    nextDates: t.field({
      type: ["DateTime"],
      description: "With the conditions applied where they can be known ahead. Empty while it is off.",
      args: { count: t.arg.int({ description: "3 by default, and at most 50." }) },
      resolve: (schedule, { count }, { app }) => nextDates(app, schedule, count ?? undefined),
    }),
    waitingFor: t.id({
      nullable: true,
      description: "The unfinished execution that holds its next date back, unless it has `allowConcurrent`.",
      resolve: async (schedule, _, { app, actor }) => waitingFor(app, await actor(), schedule),
    }),
    backfills: t.field({
      type: [BackfillType],
      description: "The newest 20.",
      extensions: costs({ items: 20 }),
      resolve: async ({ trigger }, _, { app, actor }) => listBackfills(app, await actor(), trigger),
    }),
  }),
});

builder.objectField(TriggerType, "schedule", (t) =>
  t.field({
    type: ScheduleType,
    nullable: true,
    description: "Null for other kinds.",
    resolve: (trigger, _, { app }) => showSchedule(app, trigger),
  }),
);
