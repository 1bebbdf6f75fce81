import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type DataMap, DEFAULT_GROUP, type Diagnostic, type Flow, formatAddress } from "@millrace/core";
import {
  type Actor,
  addLocalTenant,
  type App,
  createLocalActor,
  saveFlow,
  saveTemplate,
  ServiceError,
  setPool,
  setSecretsFromEnvironment,
  startExecution,
} from "@millrace/services";
import { CommandFailure, reasonOf } from "../failure.ts";
import type { Settings } from "../settings.ts";
import { Attendant } from "../terminal/attendant.ts";
import { warn } from "../terminal/output.ts";
import type { Progress } from "../terminal/progress.ts";
import type { Watched } from "../terminal/watch-execution.ts";
import { uploadFolder } from "./local-files.ts";
import { uploadInputs } from "./local-inputs.ts";
import { openRuntime } from "./runtime.ts";
import { Teardown } from "./teardown.ts";

interface Source {
  readonly flow: Flow;
  readonly source: string;
}

export interface LocalRun extends Source {
  readonly inputs: DataMap;
  /** What it may call as subflows or use as templates. */
  readonly neighbours: readonly Source[];
  /** A folder, whose files become those of the flow's namespace. */
  readonly files?: string;
}

export type LocalResult = Watched | { readonly refused: readonly Diagnostic[] };

export interface LocalEngine {
  /** Aborts at Ctrl-C. */
  readonly stopped: AbortSignal;
  /** Nothing of one run is seen by the next. `outdated` kills it. */
  run(run: LocalRun, outdated?: AbortSignal): Promise<LocalResult>;
}

/** Runs flows exactly as a server would, on a database that is thrown away afterwards. */
export async function withLocalEngine<Result>(
  given: Settings,
  progress: Progress,
  use: (engine: LocalEngine) => Promise<Result>,
): Promise<Result> {
  const report = (doing: string, error: unknown): void => warn(`failed while ${doing}: ${reasonOf(error)}`);
  const [teardown, attendant] = [new Teardown(report), new Attendant(progress)];
  try {
    const folder = await mkdtemp(join(tmpdir(), "millrace-run-")).catch((error: unknown) => {
      throw new CommandFailure(`can't write to the temporary folder ${tmpdir()}: ${reasonOf(error)}`);
    });
    teardown.add(() => rm(folder, { recursive: true, force: true }));
    // A server's database, Redis and storage are none of this run's business, even if the environment names them.
    const storage = { allowedPaths: given.storage.allowedPaths };
    const settings = { ...given, storage, databaseUrl: undefined, redisUrl: undefined, workerGroups: [DEFAULT_GROUP] };
    const embedded = { folder, durable: false };
    const runtime = await openRuntime(
      {
        settings,
        embedded,
        report,
        ignoresGroups: true,
        sealKeys: [randomUUID()],
        baseUrl: "",
        dataDir: folder,
        setupToken: "",
        examples: [],
      },
      teardown,
    );
    const { app } = runtime;
    await runtime.startWorker();
    runtime.startScheduler();
    let actor: Actor | undefined;
    return await use({
      stopped: attendant.stopped,
      async run(run, outdated) {
        const own = (actor = await (actor ? addLocalTenant(app, actor) : createLocalActor(app)));
        try {
          const request = await prepare(app, own, run, settings);
          return await attendant.attend(app, own, () => startExecution(app, own, request), outdated);
        } catch (error) {
          if (!(error instanceof ServiceError)) throw error;
          return { refused: error.diagnostics ?? [{ severity: "ERROR", message: error.message }] };
        }
      },
    });
  } finally {
    await teardown.run();
  }
}

async function prepare(
  app: App,
  actor: Actor,
  run: LocalRun,
  settings: Settings,
): Promise<{ namespace: string; flowId: string; inputs: DataMap }> {
  await furnish(app, actor, run, settings);
  const { namespace, flowId } = await saveFlow(app, actor, run.source);
  if (run.files !== undefined) await uploadFolder(app, actor, namespace, run.files);
  return { namespace, flowId, inputs: await uploadInputs(app, actor, run.flow, run.inputs) };
}

/** Saves what the flow may need. Nobody can say here how large a pool is, so each has one slot, which is never too many. */
async function furnish(app: App, actor: Actor, run: LocalRun, { localSecrets }: Settings): Promise<void> {
  const flows = [run, ...run.neighbours].map(({ flow }) => flow);
  const templates = new Set(flows.flatMap((flow) => flow.templates.map(formatAddress)));
  for (const { flow, source } of run.neighbours) {
    const save = templates.has(formatAddress(flow)) ? saveTemplate : saveFlow;
    await save(app, actor, source).catch((error: unknown) =>
      warn(`${formatAddress(flow)} is left out: ${reasonOf(error)}`),
    );
  }
  const namespaces = flows.map(({ namespace }) => namespace);
  for (const message of await setSecretsFromEnvironment(app, actor, namespaces, localSecrets)) warn(message);
  const pools = new Set(flows.flatMap(({ tasks }) => [...tasks.values()].flatMap(({ pool }) => pool ?? [])));
  for (const pool of pools) await setPool(app, actor, pool, 1);
}
