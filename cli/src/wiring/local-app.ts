import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DEFAULT_GROUP, type Flow, formatAddress } from "@millrace/core";
import { type Actor, type App, saveFlow, saveTemplate, setPool, setSecretsFromEnvironment } from "@millrace/services";
import { CommandFailure, reasonOf } from "../failure.ts";
import type { Settings } from "../settings.ts";
import { warn } from "../terminal/output.ts";
import { openRuntime } from "./runtime.ts";
import { Teardown } from "./teardown.ts";

export interface Source {
  readonly flow: Flow;
  readonly source: string;
  /** One that another uses as a template is one too. */
  readonly isTemplate?: boolean;
}

/** The server's own engine and workers, with no triggers, on a database that is thrown away afterwards. */
export async function withLocalApp<Result>(given: Settings, use: (app: App) => Promise<Result>): Promise<Result> {
  const report = (doing: string, error: unknown): void => warn(`failed while ${doing}: ${reasonOf(error)}`);
  const teardown = new Teardown(report);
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
    await runtime.startWorker();
    runtime.startScheduler();
    return await use(runtime.app);
  } finally {
    await teardown.run();
  }
}

/**
 * Saves `sources`, and what they and `unsaved` may need. Nobody can say here how large a pool is, so each has one slot,
 * which is never too many.
 */
export async function furnish(
  app: App,
  actor: Actor,
  sources: readonly Source[],
  { localSecrets }: Settings,
  unsaved: readonly Flow[] = [],
): Promise<void> {
  const flows = [...unsaved, ...sources.map(({ flow }) => flow)];
  const templates = new Set(flows.flatMap((flow) => flow.templates.map(formatAddress)));
  for (const { flow } of sources.filter(({ isTemplate }) => isTemplate)) templates.delete(formatAddress(flow));
  for (const { flow, source, isTemplate = templates.has(formatAddress(flow)) } of sources) {
    await (isTemplate ? saveTemplate : saveFlow)(app, actor, source).catch((error: unknown) =>
      warn(`${formatAddress(flow)} is left out: ${reasonOf(error)}`),
    );
  }
  const namespaces = flows.map(({ namespace }) => namespace);
  for (const message of await setSecretsFromEnvironment(app, actor, namespaces, localSecrets)) warn(message);
  const pools = new Set(flows.flatMap(({ tasks }) => [...tasks.values()].flatMap(({ pool }) => pool ?? [])));
  for (const pool of pools) await setPool(app, actor, pool, 1);
}
