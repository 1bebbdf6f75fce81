import type { Diagnostic } from "@millrace/core";
import { emptyFields, type ExampleFlow, listRevisions, type RevisionSummary } from "@millrace/services";
import { builder } from "./builder.ts";
import { costs } from "./costs.ts";
import { FlowInput } from "./inputs.ts";
import { ExecutionType, FlowType } from "./refs.ts";

export const Severity = builder.enumType("Severity", {
  description: "Whether a problem stops a save or a start.",
  values: ["ERROR", "WARNING"] as const,
});

export const DiagnosticType = builder.objectRef<Diagnostic>("Diagnostic").implement({
  description: "A problem with a flow or an input. Lines and columns start at 1.",
  fields: (t) => ({
    severity: t.expose("severity", {
      type: Severity,
      description: "An ERROR stops a save or a start, and a WARNING does not.",
    }),
    message: t.exposeString("message"),
    line: t.exposeInt("line", { nullable: true, description: "Where it begins. Null if it has no place in a source." }),
    column: t.exposeInt("column", { nullable: true, description: "Where it begins on that line." }),
    endLine: t.exposeInt("endLine", { nullable: true, description: "Where it ends." }),
    endColumn: t.exposeInt("endColumn", { nullable: true, description: "Just past its last character." }),
    input: t.exposeString("input", { nullable: true, description: "The id of the input that it is about." }),
  }),
});

export const FlowRevision = builder.objectRef<RevisionSummary>("FlowRevision").implement({
  description: "One save of a flow.",
  fields: (t) => ({
    revision: t.exposeInt("revision", { description: "Pass it to `flow` to read the source." }),
    savedAt: t.expose("savedAt", { type: "DateTime" }),
    savedBy: t.exposeString("savedBy", { nullable: true }),
  }),
});

FlowType.implement({
  description: "One revision of a flow.",
  fields: (t) => ({
    namespace: t.exposeString("namespace"),
    flowId: t.exposeString("flowId"),
    revision: t.exposeInt("revision", { description: "From 1. Each save that changes the source adds one." }),
    source: t.exposeString("source", { description: "Its YAML, exactly as it was saved." }),
    savedAt: t.expose("savedAt", { type: "DateTime" }),
    savedBy: t.exposeString("savedBy", { description: "Its author, whose permissions decide what it may reach." }),
    description: t.string({ nullable: true, resolve: ({ flow }) => flow.description }),
    labels: t.field({
      type: "JSON",
      description: "A map of key to value. Its executions get them too.",
      resolve: ({ flow }) => flow.labels,
    }),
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
      extensions: costs({ items: 100 }),
      resolve: async (flow, _, { app, actor }) => listRevisions(app, await actor(), flow),
    }),
    lastExecution: t.field({
      type: ExecutionType,
      nullable: true,
      description: "The newest, of any revision. Null also if the caller may not see it.",
      resolve: (flow, _, { lastExecution }) => lastExecution.load(flow),
    }),
  }),
});

export const ExampleFlowType = builder.objectRef<ExampleFlow>("ExampleFlow").implement({
  description: "A flow that comes with Millrace. It is in no tenant until it is saved.",
  fields: (t) => ({
    namespace: t.string({ resolve: ({ flow }) => flow.namespace }),
    flowId: t.string({ resolve: ({ flow }) => flow.id }),
    description: t.string({ nullable: true, resolve: ({ flow }) => flow.description }),
    source: t.exposeString("source", { description: "YAML to pass to saveFlow." }),
  }),
});
