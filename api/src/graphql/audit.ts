import { parseJson } from "@millrace/core";
import { type AuditEntry, searchAuditLog } from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder } from "./builder.ts";
import { connection, pageArgs } from "./connections.ts";

const Entry = builder.objectRef<AuditEntry>("AuditEntry").implement({
  description: "One change, who made it and how.",
  fields: (t) => ({
    number: t.exposeInt("number", { description: "Its place in the log, from 1." }),
    at: t.expose("at", { type: "DateTime", description: "When it was done." }),
    actor: t.exposeString("actor", { description: "An email." }),
    door: t.exposeString("door", { description: "web, api, slack or cli." }),
    address: t.string({
      nullable: true,
      description: "The IP address that it came from, if that is known.",
      resolve: ({ address }) => address || null,
    }),
    action: t.exposeString("action", { description: "Such as flow.save." }),
    target: t.exposeString("target", { description: "The name or the id of what was acted on." }),
    details: t.field({
      type: "JSON",
      description: "A map, whose keys depend on the action.",
      resolve: ({ details }) => parseJson(details),
    }),
    hash: t.exposeString("hash", {
      description: "It covers this entry and the one before, so that a change to the log shows.",
    }),
  }),
});

const Filter = builder.inputType("AuditFilter", {
  description: "An entry must match all that is given.",
  fields: (t) => ({
    search: t.string({ description: "Part of the actor, the action, the target or the details, in any case." }),
    actor: t.string({ description: "The email of whoever did it." }),
    action: t.string({ description: 'Its start: "flow." finds every action on flows.' }),
    door: t.string({ description: "web, api, slack or cli." }),
    from: t.string({ description: "A date or an instant in ISO 8601." }),
    to: t.string({ description: "The same. It is left out of the range." }),
    instance: t.boolean({
      description: "Operators only: the log of all accounts and sign-ins, in place of the tenant's.",
    }),
  }),
});

const AuditConnection = connection("AuditConnection", Entry);

builder.queryField("auditLog", (t) =>
  t.field({
    type: AuditConnection,
    description: "Newest first. GET /audit/export gives all of it as a file.",
    args: { filter: t.arg({ type: Filter }), ...pageArgs },
    resolve: async (_, { filter, ...page }, { app, actor }) =>
      searchAuditLog(app, await actor(), withoutNulls(filter ?? {}), page),
  }),
);
