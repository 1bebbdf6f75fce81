import type { Diagnostic } from "@millrace/core";
import { emptyFields, type ExampleFlow, listRevisions, type RevisionSummary } from "@millrace/services";
import { builder } from "./builder.ts";
import { FlowInput } from "./inputs.ts";
import { ExecutionType, FlowType } from "./refs.ts";

const Severity = builder.enumType("Severity", { values: ["ERROR", "WARNING"] as const });

export const DiagnosticType = builder.objectRef<Diagnostic>("Diagnostic").implement({
  description: "A problem with a flow or an input. Lines and columns start at 1.",
  fields: (t) => ({
    severity: t.expose("severity", { type: Severity }),
    message: t.exposeString("message"),
    line: t.exposeInt("line", { nullable: true }),
    column: t.exposeInt("column", { nullable: true }),
    endLine: t.exposeInt("endLine", { nullable: true }),
    endColumn: t.exposeInt("endColumn", { nullable: true }),
    input: t.exposeString("input", { nullable: true, description: "The id of the input that it is about." }),
  }),
});

export const FlowRevision = builder.objectRef<RevisionSummary>("FlowRevision").implement({
  fields: (t) => ({
    revision: t.exposeInt("revision"),
    savedAt: t.expose("savedAt", { type: "DateTime" }),
    savedBy: t.exposeString("savedBy", { nullable: true }),
  }),
});

FlowType.implement({
  description: "One revision of a flow.",
  fields: (t) => ({
    namespace: t.exposeString("namespace"),
    flowId: t.exposeString("flowId"),
    revision: t.exposeInt("revision"),
    source: t.exposeString("source"),
    savedAt: t.expose("savedAt", { type: "DateTime" }),
    savedBy: t.exposeString("savedBy", { description: "Its author, whose permissions decide what it may reach." }),
    description: t.string({ nullable: true, resolve: ({ flow }) => flow.description }),
    labels: t.field({ type: "JSON", resolve: ({ flow }) => flow.labels }),
    disabled: t.boolean({
      description: "Whether its source forbids starting it.",
      resolve: ({ flow }) => flow.disabled,
    }),
    inputs: t.field({
      type: [FlowInput],
      description: "As an empty form shows them, except that only `inputForm` runs the flows that `subflow()` names.",
      resolve: async (flow, _, { app, actor }) => emptyFields(app, await actor(), flow),
    }),
    revisions: t.field({
      type: [FlowRevision],
      description: "The newest 100, newest first.",
      resolve: async (flow, _, { app, actor }) => listRevisions(app, await actor(), flow),
    }),
    lastExecution: t.field({
      type: ExecutionType,
      nullable: true,
      resolve: (flow, _, { lastExecution }) => lastExecution.load(flow),
    }),
  }),
});

export const ExampleFlowType = builder.objectRef<ExampleFlow>("ExampleFlow").implement({
  fields: (t) => ({
    namespace: t.string({ resolve: ({ flow }) => flow.namespace }),
    flowId: t.string({ resolve: ({ flow }) => flow.id }),
    description: t.string({ nullable: true, resolve: ({ flow }) => flow.description }),
    source: t.exposeString("source"),
  }),
});
