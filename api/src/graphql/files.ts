import { namespaceFileUri } from "@millrace/core";
import {
  deleteNamespaceFile,
  getNamespaceFile,
  listExecutionFiles,
  listFileVersions,
  listNamespaceFiles,
  moveNamespaceFile,
  type NamespaceFile,
  namespaceFileText,
  openFile,
  restoreNamespaceFile,
  type ShownFile,
  writeNamespaceFile,
} from "@millrace/services";
import { downloadUrl } from "../http/files.ts";
import { withoutNulls } from "./arguments.ts";
import { builder } from "./builder.ts";
import { countedConnection, pageArgs } from "./connections.ts";
import { costs } from "./costs.ts";
import { ExecutionType } from "./refs.ts";

const DOWNLOAD = "A path on this server. It takes the same credentials as /graphql.";

const Version = builder.objectRef<NamespaceFile>("NamespaceFileVersion").implement({
  description: "One write of a namespace file.",
  fields: (t) => ({
    version: t.exposeInt("version", { description: "Pass it to `namespaceFile` to read that content." }),
    size: t.exposeFloat("size", { description: "In bytes." }),
    savedAt: t.expose("savedAt", { type: "DateTime" }),
    savedBy: t.exposeString("savedBy"),
  }),
});

const NamespaceFileType = builder.objectRef<NamespaceFile>("NamespaceFile").implement({
  description: "One version of a file that a namespace's flows share.",
  fields: (t) => ({
    namespace: t.exposeString("namespace"),
    path: t.exposeString("path", { description: "With no leading slash." }),
    uri: t.string({
      description: "The address by which tasks read it.",
      resolve: ({ namespace, path }) => namespaceFileUri(namespace, path),
    }),
    version: t.exposeInt("version", { description: "From 1. Each write adds one." }),
    size: t.exposeFloat("size", { description: "In bytes." }),
    savedAt: t.expose("savedAt", { type: "DateTime" }),
    savedBy: t.exposeString("savedBy", { description: "An email address, or the flow that wrote it." }),
    text: t.string({
      nullable: true,
      description: "Null if it is not UTF-8 text, or is over 1 MiB.",

      // It is a read from storage, of up to 1 MiB.
      extensions: costs({ weight: 50_000 }),
      resolve: async (file, _, { app, actor }) => namespaceFileText(app, await actor(), file),
    }),
    downloadUrl: t.string({
      description: DOWNLOAD,
      resolve: async ({ namespace, path, version }, _, { actor }) =>
        downloadUrl(await actor(), namespaceFileUri(namespace, path), version),
    }),
    versions: t.field({
      type: [Version],
      description: "Newest first. The latest 100 are kept.",
      extensions: costs({ items: 100 }),
      resolve: async (file, _, { app, actor }) => listFileVersions(app, await actor(), file),
    }),
  }),
});

const StoredFile = builder.objectRef<ShownFile>("StoredFile").implement({
  description: "A file that an input, a task or a namespace holds.",
  fields: (t) => ({
    uri: t.exposeString("uri", { description: "The address by which tasks read it." }),
    name: t.exposeString("name"),
    size: t.exposeFloat("size", { description: "In bytes." }),
    downloadUrl: t.string({
      description: DOWNLOAD,
      resolve: async ({ uri }, _, { actor }) => downloadUrl(await actor(), uri),
    }),
  }),
});

const NamespaceFileConnection = countedConnection("NamespaceFileConnection", NamespaceFileType);
const StoredFileConnection = countedConnection("StoredFileConnection", StoredFile);
const named = builder.args((t) => ({
  namespace: t.string({ required: true }),
  path: t.string({ required: true, description: "Within the namespace, such as `scripts/load.py`." }),
}));

builder.objectField(ExecutionType, "files", (t) =>
  t.field({
    type: StoredFileConnection,
    description: "Those of its inputs and its tasks, by address.",
    args: pageArgs,
    resolve: async (execution, page, { app, actor }) => listExecutionFiles(app, await actor(), execution, page),
  }),
);

builder.queryFields((t) => ({
  namespaceFiles: t.field({
    type: NamespaceFileConnection,
    description: "The newest version of each, by path.",
    args: {
      namespace: named.namespace,
      prefix: t.arg.string({ description: "Only paths that start with this." }),
      ...pageArgs,
    },
    resolve: async (_, { namespace, ...page }, { app, actor }) =>
      listNamespaceFiles(app, await actor(), namespace, page),
  }),
  namespaceFile: t.field({
    type: NamespaceFileType,
    description: "One file, with its text and its versions.",
    args: { ...named, version: t.arg.int({ description: "By default, the newest." }) },
    resolve: async (_, { version, ...file }, { app, actor }) =>
      getNamespaceFile(app, await actor(), file, version ?? undefined),
  }),
  file: t.field({
    type: StoredFile,
    description: "A stored file's name and size, and where to download it.",
    args: { uri: t.arg.string({ required: true, description: "Its address, as an input or an output gives it." }) },
    resolve: async (_, { uri }, { app, actor }) => openFile(app, await actor(), uri),
  }),
}));

builder.mutationFields((t) => ({
  writeNamespaceFile: t.field({
    type: NamespaceFileType,
    description: "Adds a version. For a file that is not text, use PUT /files/namespace.",
    args: {
      ...named,
      content: t.arg.string({ required: true, description: "It is stored as UTF-8." }),
      baseVersion: t.arg.int({
        description: "It is a CONFLICT unless this is the newest version. 0 is for a new file.",
      }),
    },
    resolve: async (_, { content, ...request }, { app, actor }) =>
      writeNamespaceFile(app, await actor(), { ...withoutNulls(request), body: [Buffer.from(content)] }),
  }),
  restoreNamespaceFile: t.field({
    type: NamespaceFileType,
    description: "Adds a version with the content of an earlier one.",
    args: { ...named, version: t.arg.int({ required: true, description: "The one whose content to bring back." }) },
    resolve: async (_, { version, ...file }, { app, actor }) => restoreNamespaceFile(app, await actor(), file, version),
  }),
  moveNamespaceFile: t.field({
    type: NamespaceFileType,
    description: "Gives it another path in its namespace. Its versions go with it.",
    args: { ...named, to: t.arg.string({ required: true, description: "The new path." }) },
    resolve: async (_, { to, ...file }, { app, actor }) => moveNamespaceFile(app, await actor(), file, to),
  }),
  deleteNamespaceFile: t.boolean({
    description: "Removes all its versions, and says whether it was there.",
    args: named,
    resolve: async (_, file, { app, actor }) => deleteNamespaceFile(app, await actor(), file),
  }),
}));
