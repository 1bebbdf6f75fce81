import { existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { basename, join, posix } from "node:path";
import { namespaceFilePath, namespaceFileUri } from "@millrace/core";
import { CommandFailure, EXIT, reasonOf } from "../failure.ts";
import { filesIn } from "../folder-files.ts";
import type { RemoteOptions } from "../groups/registry.ts";
import { type Client, type Connection, PAGE_INFO } from "../remote/client.ts";
import { connect } from "../remote/connect.ts";
import { printable, type Terminal } from "../terminal/output.ts";
import { printResult, table } from "../terminal/results.ts";
import { formatBytes } from "../terminal/transfer-bar.ts";

export interface CopyOptions extends RemoteOptions {
  readonly to: string;
  readonly force?: boolean;
}

export interface DeleteOptions extends RemoteOptions {
  readonly recursive?: boolean;
}

interface Place {
  readonly namespace: string;
  readonly path: string;
}

interface RemoteFile {
  readonly path: string;
  readonly size: number;
  readonly version: number;
  readonly savedAt: string;
}

const LIST = `query($namespace: String!, $prefix: String, $after: String) {
  namespaceFiles(namespace: $namespace, prefix: $prefix, first: 1000, after: $after) {
    nodes { path size version savedAt savedBy } ${PAGE_INFO}
  }
}`;
const DELETE =
  "mutation($namespace: String!, $path: String!) { deleteNamespaceFile(namespace: $namespace, path: $path) }";

export async function list(place: Place, options: RemoteOptions, terminal: Terminal): Promise<void> {
  const { files } = await find(await connect(options, terminal), place);
  const rows = files.map(({ path, size, version, savedAt }) => [path, formatBytes(size), String(version), savedAt]);
  printResult(terminal.stdout, options, { files }, table(["PATH", "SIZE", "VERSION", "SAVED"], rows));
}

export async function upload(
  namespace: string,
  given: readonly string[],
  options: CopyOptions,
  terminal: Terminal,
): Promise<void> {
  // All are found and named before any is sent.
  const sources = new Map<string, string>();
  for (const [name, file] of (await Promise.all(given.map(sourcesAt))).flat()) {
    const path = checkedPath(`${options.to}/${name}`);
    if (sources.has(path))
      throw new CommandFailure(`${sources.get(path)} and ${file} would both be ${path}`, EXIT.invalid);
    sources.set(path, file);
  }
  if (sources.size === 0) throw new CommandFailure(`there are no files in ${given.join(", ")}`, EXIT.invalid);
  const client = await connect(options, terminal);
  await each([...sources], "Uploaded", options, terminal, ([path, file]) =>
    client.upload<RemoteFile>("/files/namespace", { namespace, path }, file),
  );
}

export async function download(place: Place, options: CopyOptions, terminal: Terminal): Promise<void> {
  const client = await connect(options, terminal);
  const { files, folder } = await find(client, place);
  if (options.to === "-") {
    if (folder !== undefined || options.json || terminal.stdout.stream.isTTY)
      throw new CommandFailure("--to - takes one file, into a pipe or a redirection, and no --json", EXIT.invalid);
    return client.downloadTo(namespaceFileUri(place.namespace, checkedPath(place.path)), terminal.stdout.stream);
  }
  const copies = files.map(({ path, size, version }) => {
    // Checked here too, so that no server can write outside the folder.
    const name = checkedPath(folder === undefined ? posix.basename(path) : path.slice(folder.length));
    return { path, size, version, file: join(options.to, name) };
  });
  const there = options.force ? undefined : copies.find(({ file }) => existsSync(file));
  if (there) throw new CommandFailure(`${there.file} exists already. Give --force to replace it.`, EXIT.conflict);
  await each(copies, "Downloaded", options, terminal, async (copy) => {
    await client.download(namespaceFileUri(place.namespace, copy.path, copy.version), copy.file);
    return copy;
  });
}

export async function remove(place: Place, options: DeleteOptions, terminal: Terminal): Promise<void> {
  // An empty variable in a script must not mean every file.
  if (place.path === "") throw new CommandFailure("the path is empty. For every file, give /", EXIT.invalid);
  const client = await connect(options, terminal);
  const { files, folder } = await find(client, place);
  if (folder !== undefined && !options.recursive)
    throw new CommandFailure(`${place.path} is a folder. Give --recursive to delete all that is in it.`, EXIT.invalid);
  await each(files, "Deleted", options, terminal, async ({ path }) => {
    await client.query(DELETE, { namespace: place.namespace, path });
    return { path };
  });
}

/** Each is told as it is done, so that after a failure it is plain which were. */
async function each<Item>(
  items: readonly Item[],
  verb: string,
  options: RemoteOptions,
  { stdout, stderr }: Terminal,
  act: (item: Item) => Promise<{ path: string }>,
): Promise<void> {
  const files = [];
  for (const item of items) {
    const done = await act(item);
    (options.json ? stderr : stdout).line(printable(`${verb} ${done.path}`));
    files.push(done);
  }
  printResult(stdout, options, { files }, []);
}

/** The file at a path, or else those under it. Then `folder` is what their paths start with. */
async function find(client: Client, { namespace, path }: Place): Promise<{ files: RemoteFile[]; folder?: string }> {
  const prefix = /^\.?\/*$/.test(path) ? "" : checkedPath(path.replace(/\/+$/, ""));
  const found = await client.all(
    LIST,
    { namespace, prefix },
    (page: { namespaceFiles: Connection<RemoteFile> }) => page.namespaceFiles,
  );
  const file = found.find((one) => one.path === prefix);
  if (file) return { files: [file] };
  const folder = prefix && `${prefix}/`;
  const files = found.filter((one) => one.path.startsWith(folder));
  if (prefix && files.length === 0)
    throw new CommandFailure(`there is no file or folder ${prefix} in ${namespace}`, EXIT.notFound);
  return { files, folder };
}

/** A hidden file, such as .env, goes to a server only if it is named. */
async function sourcesAt(path: string): Promise<[name: string, file: string][]> {
  try {
    if (!(await stat(path)).isDirectory()) return [[basename(path), path]];
    const names = (await filesIn(path)).filter((name) => !basename(name).startsWith("."));
    return names.map((name) => [name, join(path, name)]);
  } catch (error) {
    throw new CommandFailure(`can't read ${path}: ${reasonOf(error)}`, EXIT.invalid);
  }
}

function checkedPath(path: string): string {
  try {
    return namespaceFilePath(path);
  } catch (error) {
    throw new CommandFailure((error as Error).message, EXIT.invalid);
  }
}
