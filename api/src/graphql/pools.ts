import { listPools, type PoolUsage, setPool } from "@millrace/services";
import { builder } from "./builder.ts";

export const Pool = builder.objectRef<PoolUsage>("Pool").implement({
  description: "A limit on how many of the tasks that name it run at once, across the tenant.",
  fields: (t) => ({
    name: t.exposeString("name"),
    slots: t.exposeInt("slots", { description: "How many of its tasks may run at once." }),
    held: t.exposeInt("held", { description: "How many slots are in use." }),
    waiting: t.exposeInt("waiting", { description: "How many task runs are queued for a slot." }),
  }),
});

builder.queryField("pools", (t) =>
  t.field({
    type: [Pool],
    description: "All at once, by name. `poolsConnection` has pages.",
    resolve: async (_, _args, { app, actor }) => listPools(app, await actor()),
  }),
);

builder.mutationField("setPool", (t) =>
  t.field({
    type: Pool,
    description: "Creates a pool or resizes it. With 0 slots, its tasks all wait.",
    args: {
      name: t.arg.string({ required: true }),
      slots: t.arg.int({ required: true, description: "How many of its tasks may run at once." }),
    },
    resolve: async (_, { name, slots }, { app, actor }) => setPool(app, await actor(), name, slots),
  }),
);
