import { posix } from "node:path";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { compilePattern, defineTask, formatInstant, type WorkerTask } from "@millrace/core";
import type { SFTPWrapper } from "ssh2";
import { z } from "zod";
import { addressOf, isMissing, makeFolder, quiet, sftpProperties, withSftp } from "./sftp.ts";

const SERVER = { host: "files.example.com", username: "deploy", password: "{{ inputs.token }}" };

const transferred = z.object({
  from: z.string().describe("The address of the file."),
  to: z.string().describe("The address of its copy."),
});

const remoteFile = z.object({
  path: z.string(),
  name: z.string(),
  fileType: z.literal("FILE"),
  symbolicLink: z.boolean(),
  size: z.int(),
  userId: z.int().optional(),
  groupId: z.int().optional(),
  permissions: z.int().optional(),
  updatedDate: z.string().optional(),
});

const upload = defineTask({
  type: "fs.sftp.Upload",
  summary: "Upload a file over SFTP.",
  properties: sftpProperties.extend({
    from: z.string().describe("The file's address."),
    to: z.string().optional().describe("Its path, or a folder that ends in a slash. Missing folders are made."),
    overwrite: z.boolean().default(true).describe("Replace a file that is there."),
  }),
  outputs: transferred,
  examples: [{ title: "Deliver a file", properties: { ...SERVER, from: "{{ inputs.file }}", to: "in/orders.csv" } }],

  async run(properties, abilities) {
    const { from, to = "/", overwrite } = properties;
    const file = await abilities.files.open(from);
    const target = to.endsWith("/") ? to + file.name : to;
    return withSftp(properties, target, abilities, async (sftp, path) => {
      await makeFolder(sftp, posix.dirname(path));
      await pipeline(file.body, quiet(sftp.createWriteStream(path, { flags: overwrite ? "w" : "wx", mode: 0o644 })));
      return { from, to: addressOf(properties, target) };
    });
  },
});

const download = defineTask({
  type: "fs.sftp.Download",
  summary: "Download a file over SFTP.",
  properties: sftpProperties.extend({ from: z.string().min(1).describe("The file's path.") }),
  outputs: transferred,
  examples: [{ title: "Fetch a file", properties: { ...SERVER, from: "out/orders.csv" } }],

  run: (properties, abilities) =>
    withSftp(properties, properties.from, abilities, async (sftp, path) => {
      // Opened only as it is read, so that its error has a listener.
      async function* content(): AsyncGenerator<Uint8Array> {
        yield* quiet(sftp.createReadStream(path));
      }
      const { uri } = await abilities.files.save(path, content());
      return { from: addressOf(properties, properties.from), to: uri };
    }),
});

const list = defineTask({
  type: "fs.sftp.List",
  summary: "List the files of a folder over SFTP.",
  properties: sftpProperties.extend({
    from: z.string().describe("The folder."),
    regExp: z.string().optional().describe("Only files whose whole path matches this."),
    recursive: z.boolean().default(false).describe("Look in its folders too."),
    maxFiles: z.int().min(1).max(10_000).optional().describe("List no more than this."),
  }),
  outputs: z.object({ files: z.array(remoteFile).describe("Each has a `path`, `name`, `size` and `updatedDate`.") }),
  examples: [{ title: "List CSV files", properties: { ...SERVER, from: "out", regExp: ".*\\.csv" } }],

  run: (properties, abilities) =>
    withSftp(properties, properties.from, abilities, async (sftp, path) => {
      const { regExp, recursive, maxFiles } = properties;
      const pattern = regExp === undefined ? undefined : compilePattern(regExp);
      const files: z.output<typeof remoteFile>[] = [];
      let bytes = 0;
      for await (const file of filesIn(sftp, path, recursive)) {
        if (pattern?.matchesWhole(file.path) === false) continue;
        // Past the limit the outputs are refused, so there is no use in reading on.
        bytes += JSON.stringify(file).length;
        if (files.push(file) === maxFiles || bytes > abilities.outputLimit.bytes) break;
      }
      return { files };
    }),
});

const remove = defineTask({
  type: "fs.sftp.Delete",
  summary: "Delete a file over SFTP.",
  properties: sftpProperties.extend({
    uri: z.string().min(1).describe("The file's path."),
    errorOnMissing: z.boolean().default(false).describe("Fail if there is no such file."),
  }),
  outputs: z.object({
    uri: z.string().describe("The file's address."),
    deleted: z.boolean().describe("Whether it was there."),
  }),
  examples: [{ title: "Delete a file", properties: { ...SERVER, uri: "out/orders.csv" } }],

  run: (properties, abilities) =>
    withSftp(properties, properties.uri, abilities, async (sftp, path) => {
      const error = await new Promise<Error | null | undefined>((resolve) => sftp.unlink(path, resolve));
      if (error && (properties.errorOnMissing || !isMissing(error))) throw error;
      return { uri: addressOf(properties, properties.uri), deleted: !error };
    }),
});

export const sftpTasks: readonly WorkerTask[] = [upload, download, list, remove];

async function* filesIn(
  sftp: SFTPWrapper,
  folder: string,
  recursive: boolean,
): AsyncGenerator<z.output<typeof remoteFile>> {
  const entries = await promisify(sftp.readdir.bind(sftp))(folder);
  for (const { filename: name, attrs } of entries.sort((a, b) => (a.filename < b.filename ? -1 : 1))) {
    const path = posix.join(folder, name);
    if (attrs.isDirectory()) {
      if (recursive) yield* filesIn(sftp, path, recursive);
      continue;
    }
    yield {
      ...{
        path: posix.join("/", path),
        name,
        fileType: "FILE",
        symbolicLink: attrs.isSymbolicLink(),
        size: attrs.size,
      },
      ...{ userId: attrs.uid, groupId: attrs.gid, permissions: attrs.mode },
      updatedDate: attrs.mtime ? formatInstant(attrs.mtime * 1000) : undefined,
    };
  }
}
