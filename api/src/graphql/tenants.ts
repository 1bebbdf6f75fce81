import {
  createTenant,
  listAllTenants,
  type Quotas,
  quotasOf,
  setTenantQuotas,
  setTenantTrust,
  type Tenant,
  type TenantUsage,
  tenantUsage,
} from "@millrace/services";
import { builder } from "./builder.ts";
import { connection, pageArgs } from "./connections.ts";

const QuotasType = builder.objectRef<Quotas>("Quotas").implement({
  description: "Limits on what one tenant may use.",
  fields: (t) => ({
    maxRunningExecutions: t.exposeInt("maxRunningExecutions", {
      nullable: true,
      description: "How many may be unfinished at once.",
    }),
    maxStorageMegabytes: t.exposeInt("maxStorageMegabytes", {
      nullable: true,
      description: "For its files, logs and records together.",
    }),
    maxRequestsPerMinute: t.exposeInt("maxRequestsPerMinute", {
      nullable: true,
      description: "To the API, by all of its members together.",
    }),
  }),
});

const Usage = builder.objectRef<TenantUsage>("Usage").implement({
  description: "How much of its quotas a tenant uses.",
  fields: (t) => ({
    runningExecutions: t.exposeInt("runningExecutions", { description: "All that are unfinished." }),
    storedBytes: t.exposeFloat("storedBytes", { description: "It is measured at most twice a minute." }),
  }),
});

export const TenantType = builder.objectRef<Tenant>("Tenant").implement({
  description: "A team's own part of the instance. Nothing in it can be seen from another.",
  fields: (t) => ({
    id: t.exposeID("id"),
    name: t.exposeString("name"),
    trusted: t.exposeBoolean("trusted", {
      description: "Whether its flows may run scripts outside a sandbox and reach private addresses.",
    }),
    quotas: t.field({
      type: QuotasType,
      description: "Those that apply. Null is no limit.",
      resolve: (tenant, _, { app }) => quotasOf(app, tenant),
    }),
    ownQuotas: t.field({
      type: QuotasType,
      description: "Those that the operator has set for it. Null is the instance's default.",
      resolve: (tenant) => tenant,
    }),
    usage: t.field({
      type: Usage,
      nullable: true,
      description: "For the operator, and for those who may see all of the current tenant's executions.",
      resolve: async (tenant, _, { app, actor }) => tenantUsage(app, await actor(), tenant),
    }),
  }),
});

const TenantConnection = connection("TenantConnection", TenantType);

builder.queryField("allTenants", (t) =>
  t.field({
    type: TenantConnection,
    description: "Operators only. By id.",
    args: pageArgs,
    resolve: async (_, page, { app, person }) => listAllTenants(app, await person(), page),
  }),
);

builder.mutationFields((t) => ({
  createTenant: t.field({
    type: TenantType,
    description: "Operators only. The caller becomes its first admin. It starts out untrusted.",
    args: { id: t.arg.id({ required: true }), name: t.arg.string({ required: true }) },
    resolve: async (_, { id, name }, { app, person }) => createTenant(app, await person(), id, name),
  }),
  setTenantTrust: t.field({
    type: TenantType,
    description: "Operators only.",
    args: {
      id: t.arg.id({ required: true }),
      trusted: t.arg.boolean({
        required: true,
        description: "Whether its flows may run scripts outside a sandbox and reach private addresses.",
      }),
    },
    resolve: async (_, { id, trusted }, { app, person }) => setTenantTrust(app, await person(), id, trusted),
  }),
  setTenantQuotas: t.field({
    type: TenantType,
    description: "Operators only. A quota that is left out stays as it is, and null goes back to the default.",
    args: {
      id: t.arg.id({ required: true }),
      maxRunningExecutions: t.arg.int({ description: "How many may be unfinished at once." }),
      maxStorageMegabytes: t.arg.int({ description: "For its files, logs and records together." }),
      maxRequestsPerMinute: t.arg.int({ description: "To the API, by all of its members together." }),
    },
    resolve: async (_, { id, ...quotas }, { app, person }) => setTenantQuotas(app, await person(), id, quotas),
  }),
}));
