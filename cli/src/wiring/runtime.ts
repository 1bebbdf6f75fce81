import { randomInt } from "node:crypto";
import { toDataMap } from "@millrace/core";
import { createDiskStore, openS3Store } from "@millrace/plugins";
import { Database, PostgresNotifications, startEmbeddedPostgres } from "@millrace/prisma";
import { type App, type AppParts, createApp, isStorageAstray, LiveEvents, type Relay } from "@millrace/services";
import {
  BullQueue,
  RedisProbe,
  RedisRelay,
  type RunningWorker,
  startChainer,
  startCleaner,
  startSchedules,
  startFlowTriggers,
  startHeartbeat,
  startSlackCourier,
  startSlackSockets,
  startSweeper,
  startWatching,
  startWorker,
} from "@millrace/workers";
import { loadCatalog } from "../plugins/load-catalog.ts";
import type { Settings } from "../settings.ts";
import { describeStorage, storageFolder } from "../settings/storage.ts";
import { crashing } from "./crash-points.ts";
import { explained } from "./explained.ts";
import { mailSender } from "./mail.ts";
import type { Teardown } from "./teardown.ts";

const STEP_BUDGET = 1000;
const POLL_TIME = 1000;
/** Slack waits three seconds, and the way there and back takes some of them. */
const SLACK_ANSWER_TIME = 2000;

/** A process's connections are named after its queue, so that one which is set up otherwise can be noticed. */
const [ON_REDIS, ON_POSTGRES] = ["millrace, queue on Redis", "millrace, queue on PostgreSQL"];
const MIXED_QUEUES =
  "another process on this database uses the other kind of queue, and the two will miss each other's work. " +
  "Give every process the same MILLRACE_REDIS_URL.";

export const ONE_STORAGE =
  "Give every process the same MILLRACE_STORAGE_S3_BUCKET, or a MILLRACE_STORAGE_PATH that they share.";

export interface RuntimeOptions extends Pick<AppParts, "report" | "setupToken" | "examples"> {
  readonly settings: Settings;
  /** Its worker runs the tasks of every worker group. */
  readonly ignoresGroups?: boolean;
  /** The first encrypts secrets, and the data of executions that hold them. The others only open. */
  readonly sealKeys: readonly string[];
  readonly baseUrl: string;
  /** It holds keys and the database, so no sandbox may see it. */
  readonly dataDir: string;
  /** Used unless the settings name a database. */
  readonly embedded: { readonly folder: string; readonly durable: boolean };
}

export interface Runtime {
  readonly app: App;
  /** What the operator should hear of, although it does not keep this process from starting. */
  readonly warnings: readonly string[];
  /** Absent when there is no Redis. */
  readonly pingRedis?: () => Promise<void>;
  /** Returns a function that lets the attempts in hand finish, for as long as the settings allow. */
  startWorker(): Promise<() => Promise<void>>;
  startScheduler(): void;
  /** Apart from the scheduler's other loops, because a local run must fire no triggers. */
  startTriggers(): void;
  /** Shows this process to the operator. Its worker, if it has one, is started first. */
  startHeartbeat(version: string, roles: readonly string[]): void;
}

/** Chooses the database, the queue's backend, the relay and the store for files. Nothing else knows what was chosen. */
export async function openRuntime(
  { settings, embedded, sealKeys, baseUrl, dataDir, ignoresGroups, ...parts }: RuntimeOptions,
  teardown: Teardown,
): Promise<Runtime> {
  const catalog = await loadCatalog(settings);
  let isOpen = true;
  const reporting = (doing: string) => (error: unknown) => isOpen && parts.report(doing, error);
  const { databaseUrl, redisUrl, limits, leaseTime, signIn } = settings;

  const [ownName, otherName] = redisUrl ? [ON_REDIS, ON_POSTGRES] : [ON_POSTGRES, ON_REDIS];

  let url = databaseUrl;
  if (url === undefined) {
    const postgres = await explained(
      "start PostgreSQL",
      startEmbeddedPostgres({ ...embedded, onError: reporting("running PostgreSQL") }),
    );
    teardown.add(() => {
      // Pools don't wait for their connections to close, so they may yet be heard complaining that it has gone.
      isOpen = false;
      return postgres.stop();
    });
    url = postgres.url;
  }
  const database = await explained(
    "open the database",
    Database.open(url, sealKeys, reporting("holding a database connection"), ownName),
  );
  teardown.add(() => database.close());
  const installation = await explained("read the database", database.installationId());

  // An embedded database has one user, this process, so its live events need to go nowhere else.
  let relay: Relay | undefined;
  if (redisUrl) relay = new RedisRelay(redisUrl, installation, reporting("relaying live events"));
  else if (databaseUrl) relay = new PostgresNotifications(databaseUrl, reporting("relaying live events"));
  const live = new LiveEvents(relay, reporting("relaying live events"));
  teardown.add(() => live.stop());
  await explained(redisUrl ? "reach Redis" : "listen to the database", live.start());
  const probe = redisUrl ? new RedisProbe(redisUrl) : undefined;
  teardown.add(() => probe?.close());
  if (probe) await explained("reach Redis", probe.connect());

  const backend = redisUrl ? ({ kind: "redis", url: redisUrl } as const) : ({ kind: "postgres", url } as const);
  const queue = new BullQueue({ ...backend, installation, ignoresGroups }, reporting("working the queue"));
  teardown.add(() => queue.close());
  await explained("open the queue", queue.ready());
  if (databaseUrl === undefined) {
    // For the same reason, whoever held a job or a lease before is gone, and there is no need to wait for it.
    await explained("open the queue", queue.clear());
    await explained("take up unfinished work", database.deliveries.reclaim(Date.now()));
    await explained("take up unfinished work", database.triggerHolds.reclaim());
    await explained("take up unfinished work", database.backfillHolds.reclaim());
    await explained("take up unfinished work", database.stateChangeHolds.reclaim());
  }

  const { storage } = settings;
  const [place, folder] = [describeStorage(storage, dataDir), storageFolder(storage, dataDir)];
  const blobs = storage.s3 ? await explained(`reach ${place}`, openS3Store(storage.s3)) : createDiskStore(folder);
  teardown.add(() => blobs.close());
  const warnings = (await explained("read the database", database.hasClient(otherName))) ? [MIXED_QUEUES] : [];
  if (await explained(`read from ${place}`, isStorageAstray({ database, blobs })))
    warnings.push(
      `the database lists files that are not in ${place}. ${ONE_STORAGE} After a restore, copy the files there.`,
    );

  const exposed = toDataMap({ envs: settings.envs, globals: {}, kestra: { url: settings.publicUrl } });
  const tuning = {
    exposed,
    random: secureRandom,
    limits,
    leaseTime,
    redeliveryTime: leaseTime,
    stepBudget: STEP_BUDGET,
    pollTime: POLL_TIME,
    baseUrl,
    signUp: signIn.signUp,
    providers: signIn.providers.map(({ id, name }) => ({ id, name })),
    quotas: settings.quotas,
    isolation: { ...settings.isolation, hiddenPaths: storage.path ? [dataDir, storage.path] : [dataDir] },
    allowedPaths: storage.allowedPaths,
    runners: settings.runners,
    slack: { apiUrl: settings.slackApiUrl, answerTime: SLACK_ANSWER_TIME },
  };
  const app = createApp({
    ...parts,
    catalog,
    sendMail: signIn.mail && mailSender(signIn.mail),
    passing: settings.crashAt && crashing(settings.crashAt),
    database,
    blobs,
    queue,
    live,
    settings: tuning,
    now: Date.now,
  });
  teardown.add(() => app.reach.close());
  let running: RunningWorker | undefined;
  return {
    app,
    warnings,
    pingRedis: probe && (() => probe.ping()),
    async startWorker() {
      const worker = await startWorker(app, queue, {
        groups: settings.workerGroups,
        concurrency: settings.workerConcurrency,
      });
      running = worker;
      teardown.add(() => worker.stop());
      return () => worker.stop(settings.drainTime);
    },
    startScheduler() {
      const slack = [startSlackCourier(app), startSlackSockets(app)];
      for (const loop of [startSweeper(app), startChainer(app), startCleaner(app, settings.retention), ...slack])
        teardown.add(() => loop.stop());
    },
    startHeartbeat(version, roles) {
      const loop = startHeartbeat(app, {
        version,
        roles,
        backend: backend.kind,
        places: () => running?.places() ?? [],
      });
      teardown.add(() => loop.stop());
    },
    startTriggers() {
      const watching = [startWatching(app, "polling"), startWatching(app, "realtime")];
      for (const loop of [startSchedules(app), startFlowTriggers(app), ...watching]) teardown.add(() => loop.stop());
    },
  };
}

/** Templates make ids and nonces from it, so it must not be predictable. */
function secureRandom(): number {
  return randomInt(2 ** 47) / 2 ** 47;
}
