import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { isIPv6 } from "node:net";
import { basename, dirname, resolve } from "node:path";
import { HttpServer, monitoringRoutes, startApi } from "@millrace/api";
import { didYouMean } from "@millrace/core";
import { type App, COMMAND_LINE, completeSetup, isSetupRequired, ServiceError } from "@millrace/services";
import { CommandFailure, EXIT, reasonOf } from "../failure.ts";
import { findFlowFiles } from "../flow-files.ts";
import { packagePath } from "../package-root.ts";
import { readSettings, type Settings } from "../settings.ts";
import { onStopRequest } from "../terminal/signals.ts";
import { openDataDir } from "../wiring/data-dir.ts";
import { embeddedFolder } from "../wiring/database-url.ts";
import { explained } from "../wiring/explained.ts";
import { ONE_STORAGE, openRuntime } from "../wiring/runtime.ts";
import { type Announcer, createAnnouncer, createReporter, logFatal } from "../wiring/server-log.ts";
import { Teardown } from "../wiring/teardown.ts";
import { startWeb } from "../wiring/web.ts";

export interface StartOptions {
  readonly port: number;
  readonly host: string;
  readonly dataDir: string;
  readonly roles: string;
  readonly json?: boolean;
}

interface Serving {
  readonly roles: ReadonlySet<string>;
  readonly settings: Settings;
  readonly report: App["report"];
  readonly announcer: Announcer;
  readonly isDraining: () => boolean;
}

declare const MILLRACE_VERSION: string;

const ROLES = ["api", "web", "worker", "scheduler"];

/** Past this, something is stuck, and leaving is safe: the next start recovers as it would from a crash. */
const STOP_TIME = 25_000;

export async function start(options: StartOptions): Promise<number> {
  // How a warning is written is itself a setting.
  const warnings: string[] = [];
  const settings = readSettings((message) => warnings.push(message));
  const logFormat = options.json ? "json" : settings.logFormat;
  const announcer = createAnnouncer(logFormat);
  for (const message of warnings) announcer.warn(message);
  const roles = parseRoles(options.roles);
  const missing = missingRoles(roles);
  if (missing.length > 0 && !settings.databaseUrl) {
    throw new CommandFailure(
      `no other process can use the embedded database, so nothing would take the ${missing.join(" and ")} role. ` +
        "Set MILLRACE_DATABASE_URL.",
      EXIT.invalid,
    );
  }
  const report = createReporter();
  const teardown = new Teardown(report);
  const stopRequested = new Promise<NodeJS.Signals>((requested) => {
    onStopRequest((times, signal) => (times === 1 ? requested(signal) : process.exit(EXIT.failed)));
  });
  let isDraining = false;
  try {
    const drain = await serve(options, { roles, settings, report, announcer, isDraining: () => isDraining }, teardown);
    const signal = await stopRequested;
    isDraining = true;
    announcer.stopping(signal);
    // Someone at a terminal wants it gone now. A deployment would rather that tasks were not run twice.
    if (signal !== "SIGTERM") return EXIT.ok;
    giveUpAfter(settings.drainTime + STOP_TIME);
    await drain?.();
    return EXIT.ok;
  } catch (error) {
    if (logFormat === "text" || !(error instanceof CommandFailure)) throw error;
    logFatal(error.message);
    return error.exitCode;
  } finally {
    giveUpAfter(STOP_TIME);
    await teardown.run();
  }
}

function giveUpAfter(time: number): void {
  setTimeout(() => process.exit(EXIT.failed), time).unref();
}

async function serve(
  { host, ...options }: StartOptions,
  { roles, settings, report, announcer, isDraining }: Serving,
  teardown: Teardown,
): Promise<(() => Promise<void>) | undefined> {
  const http = new HttpServer(report);
  teardown.add(() => http.close());
  const port = await http.listen(options.port, host).catch((error: unknown) => {
    throw new CommandFailure(
      `can't listen on ${host} port ${options.port}: ${reasonOf(error)}. Choose another with --port or --host.`,
    );
  });
  const dataDir = resolve(options.dataDir);
  const { sealKeys, sessionSecret, setupToken } = await openDataDir(dataDir, settings);
  const ownUrl = localUrl(host, port);
  const url = settings.publicUrl ?? ownUrl;
  const examples = await Promise.all(
    (await findFlowFiles(packagePath("examples")))
      .filter((file) => basename(dirname(file)) !== "_tests")
      .map((file) => readFile(file, "utf8")),
  );
  const embedded = { folder: embeddedFolder(dataDir), durable: true };
  const runtime = await openRuntime(
    { settings, embedded, report, sealKeys, baseUrl: url, dataDir, setupToken, examples },
    teardown,
  );
  const { app } = runtime;
  if (settings.admin) await explained("create the first account", createAdmin(app, settings.admin));
  const needsSetup = roles.has("api") && (await explained("read the database", isSetupRequired(app)));

  const drain = roles.has("worker") ? await runtime.startWorker() : undefined;
  if (roles.has("scheduler")) {
    runtime.startScheduler();
    runtime.startTriggers();
  }
  runtime.startHeartbeat(MILLRACE_VERSION, [...roles]);
  const { providers, trustedProxies } = settings.signIn;
  const browser = {
    sessionSecret,
    publicUrl: settings.publicUrl,
    trustedProxies,
    webAppKey: randomBytes(32).toString("hex"),
  };
  const api = roles.has("api") ? await startApi(app, browser) : undefined;
  const web = roles.has("web") ? await startWeb({ ...browser, ownUrl, providers }, teardown) : undefined;
  // Requests stop before what they use does.
  teardown.add(async () => void (await Promise.all([http.close(), api?.stop()])));
  const monitoring = await monitoringRoutes(app, { isDraining, pingRedis: runtime.pingRedis }, settings.metricsToken);
  http.serve([...monitoring, ...(api?.routes ?? [])], web);

  // Only now, so that a start that fails says just why.
  for (const message of runtime.warnings) announcer.warn(message);
  if (missingRoles(roles).length > 0 && !settings.storage.s3 && !settings.storage.path)
    announcer.warn(`files are kept in this process's data folder, where others may not find them. ${ONE_STORAGE}`);
  // From here on nothing may fail: a server that has said that it is running rides out whatever happens to its database.
  announcer.running(url, dataDir, [...roles]);
  if (needsSetup) announcer.setupLink(`${url}/setup?token=${setupToken}`);
  return drain;
}

/** Those that some other process must take. An installation can do without the web app. */
function missingRoles(roles: ReadonlySet<string>): string[] {
  return ROLES.filter((role) => role !== "web" && !roles.has(role));
}

function parseRoles(list: string): Set<string> {
  const roles = new Set(list.split(",").map((role) => role.trim()));
  for (const role of roles) {
    if (ROLES.includes(role)) continue;
    throw new CommandFailure(
      `"${role}" is not a role: they are ${ROLES.join(", ")}.${didYouMean(role, ROLES)}`,
      EXIT.invalid,
    );
  }
  if (roles.has("web") && !roles.has("api"))
    throw new CommandFailure("the web role needs the api role beside it", EXIT.invalid);
  return roles;
}

/** Only the first start does anything. Later ones leave the account and its password as they are. */
async function createAdmin(app: App, { email, password }: NonNullable<Settings["admin"]>): Promise<void> {
  try {
    await completeSetup(app, COMMAND_LINE, app.setupToken, email, password);
  } catch (error) {
    if (!(error instanceof ServiceError)) throw error;
    if (error.code === "CONFLICT") return;
    throw new CommandFailure(`can't create the account in MILLRACE_ADMIN_EMAIL: ${error.message}`, EXIT.invalid);
  }
}

function localUrl(host: string, port: number): string {
  const name = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host;
  return `http://${isIPv6(name) ? `[${name}]` : name}:${port}`;
}
