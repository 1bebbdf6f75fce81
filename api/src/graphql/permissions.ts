import { permissionsIn } from "@millrace/services";
import { builder } from "./builder.ts";
import { ExecutionType, FlowType } from "./refs.ts";

export const PERMISSIONS_DESCRIPTION = "What the caller may do in its namespace, such as execution:start.";

builder.objectField(FlowType, "permissions", (t) =>
  t.stringList({
    description: PERMISSIONS_DESCRIPTION,
    resolve: async ({ namespace }, _, { actor }) => permissionsIn(await actor(), namespace),
  }),
);

builder.objectField(ExecutionType, "permissions", (t) =>
  t.stringList({
    description: PERMISSIONS_DESCRIPTION,
    resolve: async ({ namespace }, _, { actor }) => permissionsIn(await actor(), namespace),
  }),
);
