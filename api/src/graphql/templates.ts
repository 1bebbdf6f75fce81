import {
  deleteTemplate,
  getTemplate,
  listTemplates,
  saveTemplate,
  type StoredTemplate,
  takeOverTemplate,
  validateTemplate,
} from "@millrace/services";
import { builder } from "./builder.ts";
import { connection, pageArgs } from "./connections.ts";
import { DiagnosticType } from "./flow-types.ts";

const Template = builder.objectRef<StoredTemplate>("Template").implement({
  description: "A list of tasks that flows run with the Template task.",
  fields: (t) => ({
    namespace: t.exposeString("namespace"),
    templateId: t.exposeString("templateId"),
    revision: t.exposeInt("revision", { description: "From 1. Each save that changes the source adds one." }),
    source: t.exposeString("source", { description: "Its YAML, exactly as it was saved." }),
    savedAt: t.expose("savedAt", { type: "DateTime", description: "When this revision was saved." }),
    savedBy: t.exposeString("savedBy", { nullable: true }),
  }),
});

builder.queryField("template", (t) =>
  t.field({
    type: Template,
    description: "The latest revision.",
    args: { namespace: t.arg.string({ required: true }), templateId: t.arg.string({ required: true }) },
    resolve: async (_, { namespace, templateId }, { app, actor }) =>
      getTemplate(app, await actor(), namespace, templateId),
  }),
);

const TemplateConnection = connection("TemplateConnection", Template);

builder.queryFields((t) => ({
  templates: t.field({
    type: TemplateConnection,
    description: "The latest revision of each, by id.",
    args: { namespace: t.arg.string({ required: true, description: "This very namespace." }), ...pageArgs },
    resolve: async (_, { namespace, ...page }, { app, actor }) => listTemplates(app, await actor(), namespace, page),
  }),
  validateTemplate: t.field({
    type: [DiagnosticType],
    description: "What saving this template would find wrong with it.",
    args: { source: t.arg.string({ required: true, description: "Its YAML." }) },
    resolve: async (_, { source }, { app, actor }) => validateTemplate(app, await actor(), source),
  }),
}));

builder.mutationField("saveTemplate", (t) =>
  t.field({
    type: Template,
    description: "Creates the template or adds a revision. The same source again adds none.",
    args: {
      source: t.arg.string({
        required: true,
        description: "YAML, whose `namespace` and `id` say which template it is.",
      }),
      baseRevision: t.arg.int({
        description: "A CONFLICT unless this is the latest revision, or 0 for a new template.",
      }),
    },
    resolve: async (_, { source, baseRevision }, { app, actor }) =>
      saveTemplate(app, await actor(), source, baseRevision ?? undefined),
  }),
);

builder.mutationField("takeOverTemplate", (t) =>
  t.field({
    type: Template,
    description: "Saves the same source as a new revision, with the caller as its author.",
    args: {
      namespace: t.arg.string({ required: true }),
      templateId: t.arg.string({ required: true }),
      revision: t.arg.int({ required: true, description: "A CONFLICT unless this is the latest revision." }),
    },
    resolve: async (_, key, { app, actor }) => takeOverTemplate(app, await actor(), key),
  }),
);

builder.mutationField("deleteTemplate", (t) =>
  t.boolean({
    description: "Executions that have started keep it. Later ones fail where they would use it.",
    args: { namespace: t.arg.string({ required: true }), templateId: t.arg.string({ required: true }) },
    resolve: async (_, { namespace, templateId }, { app, actor }) =>
      deleteTemplate(app, await actor(), namespace, templateId).then(() => true),
  }),
);
