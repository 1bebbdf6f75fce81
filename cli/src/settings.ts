import {
  DEFAULT_GROUP,
  DEFAULT_LIMITS,
  nearest,
  type Limits,
  limitSetting,
  type RunnerSettings,
  workerGroupName,
} from "@millrace/core";
import type { Isolation, Quotas } from "@millrace/services";
import { CRASH_POINTS, type CrashPoint } from "@millrace/services/crash-points";
import { z } from "zod";
import { ISOLATION_NAMES, readIsolation } from "./settings/isolation.ts";
import { REMOTE_NAMES } from "./settings/remote.ts";
import { readRunners, RUNNER_NAMES } from "./settings/runners.ts";
import { readScriptEnv, SCRIPT_NAMES } from "./settings/scripts.ts";
import { readSignIn, SIGN_IN_NAMES, type SignInSettings } from "./settings/sign-in.ts";
import { readStorage, STORAGE_NAMES, type StorageSettings } from "./settings/storage.ts";
import { count, list, parse, refuse, splitList } from "./settings/values.ts";

// Every setting is read here, or in settings/.

const DAY = 86_400_000;
const days = count.max(36_500, "must be at most 36500").transform((value) => value * DAY);

const VARIABLES = z.object({
  MILLRACE_ADMIN_EMAIL: z.string().optional(),
  MILLRACE_ADMIN_PASSWORD: z.string().optional(),
  MILLRACE_DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, "must start with postgres://")
    .optional(),
  MILLRACE_REDIS_URL: z
    .string()
    .regex(/^rediss?:\/\//, "must start with redis:// or rediss://")
    .optional(),
  MILLRACE_PUBLIC_URL: z
    .url({ protocol: /^https?$/, error: "must be an address such as https://millrace.example.com" })
    .refine((url) => !URL.canParse(url) || new URL(url).pathname === "/", "must have no path")
    .optional(),
  MILLRACE_MASTER_KEY: z.string().min(32, "must have at least 32 characters").optional(),
  MILLRACE_OLD_MASTER_KEY: z.string().optional(),
  MILLRACE_ENVS_PREFIX: z
    .string()
    .refine((prefix) => !"MILLRACE_".startsWith(prefix), "must not expose Millrace's own settings")
    .default("ENV_"),
  MILLRACE_PLUGINS: list.default([]),
  MILLRACE_WORKER_CONCURRENCY: count.default(32),
  MILLRACE_WORKER_GROUPS: z.string().default(DEFAULT_GROUP).transform(splitList).pipe(z.array(workerGroupName)),
  MILLRACE_DRAIN_SECONDS: z.coerce
    .number("must be a number")
    .min(0, "can't be negative")
    .max(86_400, "must be at most 86400")
    .default(20),
  MILLRACE_CRASH_AT: z
    .string()
    .transform((text): unknown => Object.fromEntries(splitList(text).map((pair) => pair.split(":"))))
    .pipe(
      z.partialRecord(
        z.enum(CRASH_POINTS),
        count,
        `must be POINT:COUNT, where a point is one of ${CRASH_POINTS.join(", ")}`,
      ),
    )
    .optional(),
  MILLRACE_LEASE_SECONDS: count.max(3600, "must be at most 3600").default(30),
  MILLRACE_METRICS_TOKEN: z
    .string()
    .regex(/^[!-~]{16,}$/, "must have at least 16 ASCII characters, and no spaces")
    .optional(),
  MILLRACE_EXECUTION_RETENTION_DAYS: days.optional(),
  MILLRACE_LOG_RETENTION_DAYS: days.optional(),
  MILLRACE_QUOTA_RUNNING_EXECUTIONS: count.optional(),
  MILLRACE_QUOTA_STORAGE_MEGABYTES: count.optional(),
  MILLRACE_QUOTA_REQUESTS_PER_MINUTE: count.optional(),
  MILLRACE_SLACK_API_URL: z
    .url({ protocol: /^https?$/, error: "must be an address such as https://slack-gov.com/api/" })
    .default("https://slack.com/api/"),
  MILLRACE_LOG_FORMAT: z.enum(["text", "json"], "must be text or json").default("text"),
});

const LIMIT_NAMES = Object.keys(DEFAULT_LIMITS) as (keyof Limits)[];

export const SETTING_NAMES = [
  ...Object.keys(VARIABLES.shape),
  ...SIGN_IN_NAMES,
  ...ISOLATION_NAMES,
  ...SCRIPT_NAMES,
  ...STORAGE_NAMES,
  ...RUNNER_NAMES,
  ...REMOTE_NAMES,
  ...LIMIT_NAMES.map(limitSetting),
];

export interface Settings {
  readonly admin?: { readonly email: string; readonly password: string };
  readonly databaseUrl?: string;
  readonly redisUrl?: string;
  readonly publicUrl?: string;
  readonly masterKey?: string;
  readonly oldMasterKey?: string;
  readonly signIn: SignInSettings;
  readonly isolation: Isolation;
  readonly storage: StorageSettings;
  readonly runners: RunnerSettings;
  /** Packages and paths, and the folder that they are found from. */
  readonly plugins: { readonly listed: readonly string[]; readonly folder: string };
  readonly quotas: Quotas;
  /** What templates see as `envs`. */
  readonly envs: ReadonlyMap<string, string>;
  /** The variables from which `millrace run` takes its secrets. */
  readonly localSecrets: NodeJS.ProcessEnv;
  readonly workerConcurrency: number;
  readonly workerGroups: readonly string[];
  readonly drainTime: number;
  readonly crashAt?: Partial<Record<CrashPoint, number>>;
  readonly leaseTime: number;
  readonly metricsToken?: string;
  readonly slackApiUrl: string;
  readonly logFormat: "text" | "json";
  /** In milliseconds. */
  readonly retention: { readonly executions?: number; readonly logs?: number };
  readonly limits: Limits;
}

/** A variable that is empty counts as not set. `warn` hears of those that look like a misspelt setting. */
export function readSettings(warn: (message: string) => void, environment: NodeJS.ProcessEnv = process.env): Settings {
  const given = Object.fromEntries(
    Object.entries(environment).filter(([name, value]) => name.startsWith("MILLRACE_") && value),
  );
  const unprefixed = (name: string): string => name.slice("MILLRACE_".length);
  for (const name of Object.keys(given)) {
    if (SETTING_NAMES.includes(name)) continue;
    // The prefix that they all have would make any two look alike.
    const like = nearest(unprefixed(name), SETTING_NAMES.map(unprefixed));
    warn(`${name} is not a setting.${like ? ` Did you mean "MILLRACE_${like}"?` : ""}`);
  }
  const values = parse(VARIABLES, given);
  const limits = { ...DEFAULT_LIMITS };
  for (const name of LIMIT_NAMES)
    limits[name] = parse(count.default(limits[name]), given[limitSetting(name)], limitSetting(name));

  const { MILLRACE_ADMIN_EMAIL: email, MILLRACE_ADMIN_PASSWORD: password } = values;
  if ((email === undefined) !== (password === undefined)) {
    refuse("set both MILLRACE_ADMIN_EMAIL and MILLRACE_ADMIN_PASSWORD, or neither");
  }
  const isolation = readIsolation(given);
  return {
    admin: email && password ? { email, password } : undefined,
    databaseUrl: values.MILLRACE_DATABASE_URL,
    redisUrl: values.MILLRACE_REDIS_URL,
    publicUrl: values.MILLRACE_PUBLIC_URL && new URL(values.MILLRACE_PUBLIC_URL).origin,
    masterKey: values.MILLRACE_MASTER_KEY,
    oldMasterKey: values.MILLRACE_OLD_MASTER_KEY,
    signIn: readSignIn(given),
    storage: readStorage(given),
    isolation,
    runners: { ...readRunners(given, environment, isolation), scriptEnv: readScriptEnv(given, environment) },
    plugins: { listed: values.MILLRACE_PLUGINS, folder: process.cwd() },
    quotas: {
      maxRunningExecutions: values.MILLRACE_QUOTA_RUNNING_EXECUTIONS ?? null,
      maxStorageMegabytes: values.MILLRACE_QUOTA_STORAGE_MEGABYTES ?? null,
      maxRequestsPerMinute: values.MILLRACE_QUOTA_REQUESTS_PER_MINUTE ?? null,
    },
    envs: exposedVariables(environment, values.MILLRACE_ENVS_PREFIX),
    localSecrets: Object.fromEntries(Object.entries(environment).filter(([name]) => name.startsWith("SECRET_"))),
    workerConcurrency: values.MILLRACE_WORKER_CONCURRENCY,
    workerGroups: values.MILLRACE_WORKER_GROUPS,
    drainTime: values.MILLRACE_DRAIN_SECONDS * 1000,
    crashAt: values.MILLRACE_CRASH_AT,
    leaseTime: values.MILLRACE_LEASE_SECONDS * 1000,
    metricsToken: values.MILLRACE_METRICS_TOKEN,
    slackApiUrl: values.MILLRACE_SLACK_API_URL,
    logFormat: values.MILLRACE_LOG_FORMAT,
    retention: { executions: values.MILLRACE_EXECUTION_RETENTION_DAYS, logs: values.MILLRACE_LOG_RETENTION_DAYS },
    limits,
  };
}

function exposedVariables(environment: NodeJS.ProcessEnv, prefix: string): Map<string, string> {
  const exposed = Object.entries(environment).filter(
    ([name]) => name.startsWith(prefix) && !SETTING_NAMES.includes(name),
  );
  return new Map(exposed.map(([name, value = ""]) => [name.slice(prefix.length).toLowerCase(), value]));
}
