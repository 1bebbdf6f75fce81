import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { itemId, type ItemKey, normalizeYaml, TaskFailure } from "@millrace/core";
import { digestOfContent, placeOf } from "@millrace/plugins/deployments";
import { asCommandFailure, type LocalFolder, readLocalFolder } from "../deployments/local-folder.ts";
import { type PullRecord, readRecord, writeRecord } from "../deployments/pull-record.ts";
import { listItems } from "../deployments/stored-items.ts";
import { CommandFailure, EXIT, reasonOf } from "../failure.ts";
import type { RemoteOptions } from "../groups/registry.ts";
import type { Client } from "../remote/client.ts";
import { connect } from "../remote/connect.ts";
import { printable, type Terminal } from "../terminal/output.ts";

export interface PullOptions extends RemoteOptions {
  readonly namespace?: readonly string[];
  readonly force?: boolean;
}

interface Item extends ItemKey {
  readonly source: string | null;
  readonly sha256: string | null;
  readonly uri: string | null;
}

const WORDS = { CREATE: "created", UPDATE: "updated", UNCHANGED: "unchanged", KEEP: "kept", IGNORE: "left out" };

interface Step {
  readonly item: Item;
  readonly file: string;
  readonly digest: string;
  readonly action: keyof typeof WORDS;
}

const IGNORES_CASE = process.platform === "darwin" || process.platform === "win32";

export async function pull(root: string, options: PullOptions, terminal: Terminal): Promise<number> {
  const { stdout } = terminal;
  const steps = await pullInto(await connect(options, terminal), root, options).catch(asCommandFailure);
  if (options.json) {
    const changes = steps.map(({ action, file, item: { kind, namespace, name } }) => ({
      action,
      kind,
      namespace,
      name,
      file,
    }));
    stdout.json(JSON.stringify({ changes }));
    return EXIT.ok;
  }
  for (const { action, file } of steps.filter((step) => step.action !== "UNCHANGED"))
    stdout.line(printable(`${WORDS[action]} ${join(root, file)}${action === "KEEP" ? ", which has local edits" : ""}`));
  const counts = Object.entries(WORDS).map(
    ([action, word]) => `${steps.filter((one) => one.action === action).length} ${word}`,
  );
  stdout.line(`Pulled: ${counts.join(", ")}.`);
  return EXIT.ok;
}

async function pullInto(client: Client, root: string, options: PullOptions): Promise<Step[]> {
  const { namespace: namespaces = [] } = options;
  const items = await listItems<Item>(client, namespaces, "kind namespace name source sha256 uri");
  await mkdir(root, { recursive: true }).catch((error: unknown) => {
    throw new CommandFailure(`can't use ${root}: ${reasonOf(error)}`, EXIT.invalid);
  });
  const local = await readLocalFolder(root, namespaces);
  const [{ folder }, record] = [local, await readRecord(local.folder)];
  const steps = await plan(items, local, record, options);
  try {
    for (const { item, file, digest, action } of steps) {
      if (action === "KEEP" || action === "IGNORE") continue;
      if (action !== "UNCHANGED" && item.uri === null) await folder.write(file, item.source ?? "");
      else if (action !== "UNCHANGED" && item.uri !== null) {
        // Again, for the folder may have changed during earlier downloads.
        await folder.has(file);
        await client.download(item.uri, join(root, file));
      }
      record.set(file, digest);
    }
  } finally {
    await writeRecord(folder, record);
  }
  return steps;
}

/** It refuses all of the pull if any file is in the way. */
async function plan(
  items: readonly Item[],
  local: LocalFolder,
  record: PullRecord,
  { force }: PullOptions,
): Promise<Step[]> {
  const { folder } = local;
  // What is here already stays in its file, wherever that is.
  const [places, digests] = [new Map<string, string>(), new Map<string, string | undefined>()];
  for (const { kind, file, source, heading } of local.sources) {
    places.set(itemId({ kind, namespace: heading.namespace ?? "", name: heading.id ?? "" }), file);
    digests.set(file, await digestOfContent(normalizeYaml(source)));
  }
  for (const { file, namespace, path, sha256 } of local.files) {
    places.set(itemId({ kind: "FILE", namespace, name: path }), file);
    digests.set(file, sha256);
  }
  const [steps, obstacles, taken] = [[] as Step[], [] as string[], new Set<string>()];
  for (const item of items) {
    const file = places.get(itemId(item)) ?? placeOf(item);
    const digest = item.source === null ? (item.sha256 ?? "") : await digestOfContent(normalizeYaml(item.source));
    const decide = async (): Promise<Step["action"]> => {
      if (folder.leavesOut(file)) return "IGNORE";
      const spelling = IGNORES_CASE ? file.toLowerCase() : file;
      if (taken.has(spelling)) throw new TaskFailure(`${file} would have to hold two things. Rename one of them`);
      taken.add(spelling);
      if (digests.get(file) === digest) return "UNCHANGED";
      if (!(await folder.has(file))) return "CREATE";
      if (force || (record.has(file) && record.get(file) === digests.get(file))) return "UPDATE";
      if (record.get(file) === digest) return "KEEP";
      throw new TaskFailure(`${file} differs from the server's, and may have local edits. --force overwrites it`);
    };
    try {
      steps.push({ item, file, digest, action: await decide() });
    } catch (error) {
      if (!(error instanceof TaskFailure)) throw error;
      obstacles.push(error.message);
    }
  }
  if (obstacles.length > 0) throw new CommandFailure(`nothing was pulled:\n${obstacles.join("\n")}`, EXIT.conflict);
  return steps;
}
