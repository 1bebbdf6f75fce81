import { type FilePreview, PREVIEW_KINDS, previewFile } from "@millrace/services";
import { builder } from "./builder.ts";
import { costs } from "./costs.ts";

const Kind = builder.enumType("PreviewKind", {
  description: "How a file is best shown. NONE is for one that can only be downloaded.",
  values: PREVIEW_KINDS,
});

const Preview = builder.objectRef<FilePreview>("FilePreview").implement({
  description: "The start of a file, made ready to show.",
  fields: (t) => ({
    kind: t.expose("kind", { type: Kind, description: "Its name decides, and for an image its content." }),
    size: t.exposeFloat("size", { description: "Of the whole file, in bytes." }),
    cut: t.exposeBoolean("cut", { description: "Whether the file has more than this shows." }),
    note: t.exposeString("note", {
      nullable: true,
      description: "What a reader should know, such as why it is not a table.",
    }),
    encoding: t.exposeString("encoding", { nullable: true, description: "The one that its text was read in." }),
    content: t.exposeString("content", {
      nullable: true,
      description: "The text of its first 512 KiB, or an IMAGE as a `data:` address.",
      // It is read once, but each alias repeats megabytes.
      extensions: costs({ share: 10 }),
    }),
    columns: t.exposeStringList("columns", {
      nullable: true,
      description: "The names of a TABLE's first 100 columns.",
    }),
    rows: t.field({
      type: t.listRef(t.listRef("String", { nullable: true })),
      nullable: true,
      description: "A TABLE's first 200 rows. Each cell is text, or null where the row has no value.",
      extensions: costs({ weight: 50_000 }),
      resolve: ({ rows }) => rows,
    }),
  }),
});

builder.queryField("filePreview", (t) =>
  t.field({
    type: Preview,
    description: "For whoever may download the file. It costs the same whatever the file's size.",
    args: {
      uri: t.arg.string({ required: true, description: "The file's address." }),
      version: t.arg.int({ description: "Of a namespace file. By default, the newest." }),
    },

    // It may read an image of several megabytes.
    extensions: costs({ share: 4 }),
    resolve: async (_, { uri, version }, { app, actor }) => previewFile(app, await actor(), uri, version ?? undefined),
  }),
);
