import { isUtf8 } from "node:buffer";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import type { ItemKey, SourceKind } from "@millrace/core";
import { type FoundFile, placeOf } from "@millrace/plugins/deployments";
import { asCommandFailure, inOwnWords, type LocalFolder, readLocalFolder } from "../deployments/local-folder.ts";
import { isRefused, type Outcome, showOutcome } from "../deployments/outcome.ts";
import { listItems } from "../deployments/stored-items.ts";
import { CommandFailure, EXIT } from "../failure.ts";
import type { RemoteOptions } from "../groups/registry.ts";
import type { Client } from "../remote/client.ts";
import { connect } from "../remote/connect.ts";
import type { Terminal } from "../terminal/output.ts";

export interface DeployOptions extends RemoteOptions {
  readonly namespace?: readonly string[];
  readonly dryRun?: boolean;
  readonly prune?: boolean;
  readonly allowEmpty?: boolean;
}

const DEPLOY = `mutation($input: DeploymentInput!, $diff: Boolean!) {
  deploy(input: $input) {
    applied
    problems { severity message file line column }
    changes { action kind namespace name file revision diff @include(if: $diff) }
  }
}`;

/** How much of the changed files a dry run sends, for the server to compare. */
const DIFF_BYTES = 1_000_000;

/** What is said of a file beside its digest, by its path in the folder. */
type Contents = ReadonlyMap<string, { content: string } | { upload: string }>;

export async function deploy(root: string, options: DeployOptions, terminal: Terminal): Promise<number> {
  if (options.allowEmpty && !options.prune) throw new CommandFailure("--allow-empty needs --prune", EXIT.invalid);
  const client = await connect(options, terminal);
  const outcome = await deployFolder(client, root, options).catch(asCommandFailure);
  if (options.json) terminal.stdout.json(JSON.stringify(outcome));
  else showOutcome(outcome, root, terminal);
  return isRefused(outcome) ? EXIT.invalid : EXIT.ok;
}

async function deployFolder(client: Client, root: string, options: DeployOptions): Promise<Outcome> {
  const { namespace: namespaces = [], dryRun = false, prune, allowEmpty } = options;
  const local = await readLocalFolder(root, namespaces);
  const { folder, sources, files } = local;
  const send = async (more: object, contents: Contents = new Map(), diff = false): Promise<Outcome> => {
    const ofKind = (wanted: SourceKind): object[] =>
      sources.filter(({ kind }) => kind === wanted).map(({ file, source }) => ({ file, source }));
    const input = {
      ...{ flows: ofKind("FLOW"), templates: ofKind("TEMPLATE"), testSuites: ofKind("TEST_SUITE") },
      files: files.map(({ file, namespace, path, sha256 }) => ({
        file,
        namespace,
        path,
        sha256,
        ...contents.get(file),
      })),
      ...{ namespaces, prune, allowEmpty, ...more },
    };
    return (await client.query<{ deploy: Outcome }>(DEPLOY, { input, diff })).deploy;
  };

  if (folder.problems.length > 0) {
    const { problems } = await send({ dryRun: true, prune: false });
    const unread = folder.problems.map(({ severity, message, file = null }) => {
      return { severity, message: inOwnWords(message), file, line: null, column: null };
    });
    return { applied: false, problems: [...unread, ...problems], changes: [] };
  }
  const keep = prune ? await findLeftOut(client, local, namespaces) : [];
  // The plan tells which files have to be sent.
  const plan = await send({ dryRun: true, keep });
  if (isRefused(plan)) return plan;
  if (!allowEmpty && plan.changes.length === 0) {
    const where = namespaces.length > 0 ? ` for ${namespaces.join(", ")}` : "";
    const advice = prune ? ". To empty a namespace, name it with --namespace and add --allow-empty" : "";
    throw new CommandFailure(`there is nothing to deploy in ${root}${where}${advice}`, EXIT.invalid);
  }
  const differing = new Set(plan.changes.filter(({ action }) => action !== "UNCHANGED").map(({ file }) => file));
  const changed = files.filter(({ file }) => differing.has(file));
  return send({ dryRun, keep }, await (dryRun ? readTexts(changed) : uploadAll(client, root, changed)), dryRun);
}

/** What the server has, and the folder would leave out if it had it too. Pruning must spare that. */
async function findLeftOut(
  client: Client,
  { folder, files }: LocalFolder,
  namespaces: readonly string[],
): Promise<ItemKey[]> {
  const homes = new Map(files.map(({ namespace, file, path }) => [namespace, file.slice(0, -path.length)]));
  const stored = await listItems<ItemKey>(client, namespaces, "kind namespace name");
  return stored.filter((item) => {
    const home = item.kind === "FILE" ? homes.get(item.namespace) : undefined;
    return folder.leavesOut(placeOf(item)) || (home !== undefined && folder.leavesOut(home + item.name));
  });
}

async function readTexts(files: readonly FoundFile[]): Promise<Contents> {
  const contents = new Map<string, { content: string }>();
  let room = DIFF_BYTES;
  for (const { file, size, content } of files) {
    const bytes = size <= room ? await buffer(content()) : undefined;
    if (!bytes || !isUtf8(bytes) || bytes.includes(0)) continue;
    room -= size;
    contents.set(file, { content: bytes.toString() });
  }
  return contents;
}

async function uploadAll(client: Client, root: string, files: readonly FoundFile[]): Promise<Contents> {
  const contents = new Map<string, { upload: string }>();
  for (const { file, namespace, path: name } of files) {
    const { uri } = await client.upload<{ uri: string }>("/files/uploads", { namespace, name }, join(root, file));
    contents.set(file, { upload: uri });
  }
  return contents;
}
