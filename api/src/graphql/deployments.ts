import {
  type DeploymentChange,
  type DeploymentProblem,
  type DeploymentResult,
  ITEM_KINDS,
  itemId,
  type ItemKey,
  namespaceFileUri,
} from "@millrace/core";
import { deploy, type DeployedItem, listDeployedItems } from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder } from "./builder.ts";
import { connection, pageArgs } from "./connections.ts";
import { costs } from "./costs.ts";
import { Severity } from "./flow-types.ts";

const [KIND, NAMESPACE, NAME] = ["What it is.", "Its namespace.", "Its id, or a file's path."];

const Kind = builder.enumType("DeploymentItemKind", {
  description: "What a deployment can hold.",
  values: {
    TEMPLATE: { description: "A template." },
    FLOW: { description: "A flow." },
    TEST_SUITE: { description: "A flow's test suite." },
    FILE: { description: "A namespace file." },
  },
});

const Action = builder.enumType("DeploymentAction", {
  description: "What a deployment does to one item.",
  values: {
    CREATE: { description: "It is new." },
    UPDATE: { description: "It gets a revision." },
    DELETE: { description: "It is pruned." },
    UNCHANGED: { description: "It is stored just so already." },
  },
});

const SourceInput = builder.inputType("DeploymentSourceInput", {
  description: "A flow, a template or a test suite.",
  fields: (t) => ({
    file: t.string({ required: true, description: "What problems call it, such as the path of its file." }),
    source: t.string({ required: true, description: "Its YAML." }),
  }),
});

const FileInput = builder.inputType("DeploymentFileInput", {
  description: "A namespace file. Its `sha256` alone will do if it is unchanged, and in a dry run.",
  fields: (t) => ({
    namespace: t.string({ required: true, description: NAMESPACE }),
    path: t.string({ required: true, description: "Its path in the namespace." }),
    file: t.string({ description: "What problems call it. By default, its path." }),
    sha256: t.string({ description: "The digest of its content, in hexadecimal." }),
    content: t.string({ description: "Its text." }),
    upload: t.string({ description: "The address that PUT /files/uploads gave for its content." }),
  }),
});

const KeyInput = builder.inputType("DeploymentItemInput", {
  description: "Names a stored item.",
  fields: (t) => ({
    kind: t.field({ type: Kind, required: true, description: KIND }),
    namespace: t.string({ required: true, description: NAMESPACE }),
    name: t.string({ required: true, description: NAME }),
  }),
});

const DeploymentInput = builder.inputType("DeploymentInput", {
  description: "What to deploy, and how.",
  fields: (t) => ({
    flows: t.field({ type: [SourceInput], description: "The flows." }),
    templates: t.field({ type: [SourceInput], description: "The templates." }),
    testSuites: t.field({ type: [SourceInput], description: "The test suites." }),
    files: t.field({ type: [FileInput], description: "The namespace files." }),
    namespaces: t.stringList({ description: "Leave out the items that are neither in nor below one of these." }),
    dryRun: t.boolean({ description: "Only say what would happen." }),
    prune: t.boolean({ description: "Delete what is absent, in the very namespaces that have items or are named." }),
    allowEmpty: t.boolean({ description: "Prune also the kinds of which a namespace is given none." }),
    keep: t.field({ type: [KeyInput], description: "What pruning must spare." }),
  }),
});

const Problem = builder.objectRef<DeploymentProblem>("DeploymentProblem").implement({
  description: "Something wrong with a deployment.",
  fields: (t) => ({
    severity: t.expose("severity", { type: Severity, description: "One error keeps all from being applied." }),
    message: t.exposeString("message", { description: "What is wrong." }),
    file: t.exposeString("file", { nullable: true, description: "As it was given. Null if it concerns no one file." }),
    line: t.exposeInt("line", { nullable: true, description: "From 1." }),
    column: t.exposeInt("column", { nullable: true, description: "From 1." }),
  }),
});

const Change = builder.objectRef<DeploymentChange>("DeploymentChange").implement({
  description: "What a deployment does, or would do, to one item.",
  fields: (t) => ({
    action: t.expose("action", { type: Action, description: "What happens to it." }),
    kind: t.expose("kind", { type: Kind, description: KIND }),
    namespace: t.exposeString("namespace", { description: NAMESPACE }),
    name: t.exposeString("name", { description: NAME }),
    file: t.exposeString("file", { nullable: true, description: "As it was given. Null for what is deleted." }),
    revision: t.exposeInt("revision", { description: "Its revision or version afterwards, or its last." }),
    diff: t.string({
      nullable: true,
      description: "A unified diff. Null if it is unchanged, was not given as text, or is too much to compare.",
      resolve: (change) => change.diff(),
    }),
  }),
});

const Result = builder.objectRef<DeploymentResult>("Deployment").implement({
  description: "The outcome of a deployment.",
  fields: (t) => ({
    applied: t.exposeBoolean("applied", { description: "False for a dry run, and if a problem is an error." }),
    problems: t.expose("problems", { type: [Problem], description: "All that were found, by file and line." }),
    changes: t.expose("changes", { type: [Change], description: "One for each item. None if a problem is an error." }),
  }),
});

const Item = builder.objectRef<DeployedItem>("DeployedItem").implement({
  description: "The latest revision of a flow, template, test suite or namespace file.",
  fields: (t) => ({
    kind: t.expose("kind", { type: Kind, description: KIND }),
    namespace: t.exposeString("namespace", { description: NAMESPACE }),
    name: t.exposeString("name", { description: NAME }),
    revision: t.exposeInt("revision", { description: "Its revision, or a file's version." }),
    source: t.exposeString("source", { nullable: true, description: "Its YAML. Null for a file." }),
    sha256: t.exposeString("sha256", { nullable: true, description: "The digest of a file's content." }),
    uri: t.string({
      nullable: true,
      description: "The address of this version of a file, for GET /files/download.",
      resolve: ({ kind, namespace, name, revision }) =>
        kind === "FILE" ? namespaceFileUri(namespace, name, revision) : null,
    }),
  }),
});

const ItemConnection = connection("DeployedItemConnection", Item);

builder.queryField("deployedItems", (t) =>
  t.field({
    type: ItemConnection,
    description: "All that there is to pull, by namespace, kind and name.",
    args: {
      namespaces: t.arg.stringList({ description: "These and those below. By default, all that you may see." }),
      ...pageArgs,
    },
    resolve: async (_, { namespaces, ...page }, { app, actor }) =>
      listDeployedItems(app, await actor(), namespaces ?? [], page),
  }),
);

builder.mutationField("deploy", (t) =>
  t.field({
    type: Result,
    description: "Saves flows, templates, test suites and files together: all of them, or none. Check `applied`.",
    // It may compile thousands of flows.
    extensions: costs({ share: 2 }),
    args: { input: t.arg({ type: DeploymentInput, required: true, description: "What to deploy, and how." }) },
    resolve: async (_, { input }, { app, actor }) => {
      const given = [
        ["TEMPLATE", input.templates],
        ["FLOW", input.flows],
        ["TEST_SUITE", input.testSuites],
      ] as const;
      const kept = new Set(input.keep?.map(itemId));
      const keeps = (item: ItemKey): boolean => kept.has(itemId(item));
      return deploy(app, await actor(), {
        sources: given.flatMap(([kind, sources]) => (sources ?? []).map((one) => ({ ...one, kind }))),
        files: (input.files ?? []).map((one) => ({ ...withoutNulls(one), file: one.file ?? one.path })),
        namespaces: input.namespaces ?? [],
        pruning: input.prune ? { kinds: ITEM_KINDS, allowEmpty: input.allowEmpty ?? false, keeps } : undefined,
        dryRun: input.dryRun ?? false,
      });
    },
  }),
);
