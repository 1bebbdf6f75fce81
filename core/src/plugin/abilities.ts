import type { Data, DataMap } from "../data/data.ts";
import type { LogLine } from "../engine/model.ts";
import type { State } from "../engine/state.ts";
import type { Deferred } from "../flow/schema/deferred.ts";
import type { Checkpoints } from "./checkpoints.ts";
import type { Deployments } from "./deployments.ts";
import type { Caches, Files, NamespaceFiles } from "./files.ts";
import type { KeyValueType } from "./key-value.ts";
import type { Log } from "./log.ts";
import type { Metric } from "./metric.ts";
import type { PipelineWatch } from "./pipeline-watch.ts";
import type { Purges } from "./purges.ts";
import type { RunnerSettings } from "./runner.ts";

export type * from "./checkpoints.ts";
export type * from "./files.ts";
export type * from "./purges.ts";

/** A body that is read as it is sent. It is opened again for a redirect or a challenge. */
export interface StreamedBody {
  readonly size: number;
  readonly open: () => AsyncIterable<Uint8Array>;
}

export interface HttpProxy {
  readonly origin: string;
  readonly authorization?: string;
}

/** Version 5. */
export interface SocksProxy {
  readonly host: string;
  readonly port: number;
  readonly username?: string;
  readonly password?: string;
}

export interface HttpRequest {
  readonly url: string;
  readonly method: string;
  /** What messages call the request, if its address is a credential that they must not show. */
  readonly label?: string;
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly body?: string | Uint8Array | StreamedBody;
  /** Answers a Digest challenge, but only one from the origin that was asked. */
  readonly digest?: { readonly username: string; readonly password: string };
  readonly trustsAnyCertificate?: boolean;
  /** In PEM: the authorities to trust, in place of the usual ones. */
  readonly caCertificate?: string;
  /** Refused where addresses are checked, since it is the proxy that would look up the host. */
  readonly proxy?: HttpProxy | SocksProxy;
  readonly followRedirects: boolean;
  /** In milliseconds. */
  readonly connectTimeout?: number;
  /** The longest silence from the server, in milliseconds. */
  readonly idleTimeout?: number;
  readonly signal: AbortSignal;
}

export interface HttpResponse {
  /** The address that answered, after any redirects. */
  readonly url: string;
  readonly status: number;
  /** By lower-case name. */
  readonly headers: ReadonlyMap<string, readonly string[]>;
  /** Read it to the end or leave the loop early; either frees the connection. */
  readonly body: AsyncIterable<Uint8Array>;
}

/** The way out for HTTP. It checks each address that it connects to, and fails with a `TaskFailure`. */
export interface HttpClient {
  request(request: HttpRequest): Promise<HttpResponse>;
}

export interface TcpTarget {
  readonly host: string;
  readonly port: number;
  /** In milliseconds. */
  readonly connectTimeout: number;
  /** Aborting closes the connection, also after it has been made. */
  readonly signal: AbortSignal;
}

/** A connected `net.Socket`, which is a type that core can't name. The task must destroy it when it is done. */
export interface TcpConnection {
  destroy(): void;
}

/** The way out for other protocols, under the same check of addresses. It fails with a `TaskFailure`. */
export interface TcpClient {
  connect(target: TcpTarget): Promise<TcpConnection>;
}

export interface Command {
  /** The program and its arguments. No shell reads them. */
  readonly argv: readonly [string, ...string[]];
  /** Added to a minimal environment; the server's own is never inherited. */
  readonly env: Readonly<Record<string, string>>;
  readonly workingDir: string;
  /** Called for each line as it arrives. The process is held back until a returned promise settles. */
  readonly onLine: (stream: "stdout" | "stderr", line: string) => Promise<void> | void;
  /** Aborting ends the process and everything that it started. */
  readonly signal: AbortSignal;
}

/** Runs a user's command somewhere. */
export interface Runner {
  /** Resolves once the command and everything that it started have ended. */
  run(command: Command): Promise<{ readonly exitCode: number }>;
}

export interface StoredValue {
  readonly value: Data;
  /** The value's own type, unless it is text that stands for a date, an instant or a duration. */
  readonly type: KeyValueType;
  readonly description?: string;
  readonly expiresAt?: number;
}

/** The tenant's key-value store. An expired key is as good as absent. Each call fails with a `TaskFailure`. */
export interface KeyValues {
  /** With `inherit`, the namespaces above are searched too, nearest first. */
  get(namespace: string, key: string, options?: { inherit: boolean }): Promise<StoredValue | undefined>;
  /** Replaces a value with what `change` makes of it, with no other write in between. */
  update(namespace: string, key: string, change: (old: StoredValue | undefined) => StoredValue): Promise<StoredValue>;
  /** Whether there was such a key. */
  delete(namespace: string, key: string): Promise<boolean>;
  keys(namespace: string, prefix: string): Promise<string[]>;
}

/** What may be told about an execution. Its secrets are masked. */
export interface ExecutionSummary {
  readonly id: string;
  readonly namespace: string;
  readonly flowId: string;
  /** FAILED already while it handles a failure that will end it. */
  readonly state: State;
  readonly startedAt: number;
  /** In milliseconds, until its end or else until now. */
  readonly duration: number;
  /** Without the system's own. */
  readonly labels: ReadonlyMap<string, string>;
  /** The first failure. It has no task if the flow itself failed, as by an SLA. */
  readonly failure?: { readonly taskId?: string; readonly message: string };
  /** Its page, if there is a server to show it. */
  readonly link?: string;
}

export interface ScheduledSearch {
  readonly namespace: string;
  readonly flowId: string;
  readonly date: number;
  /** The latest date before this one, in its place. */
  readonly previous: boolean;
  readonly taskIds: readonly string[];
  /** Fail unless the flow exists, and has these tasks. */
  readonly mustExist: boolean;
}

export interface ScheduledExecution {
  readonly id: string;
  readonly date: number;
  readonly state: State;
  readonly finished: boolean;
  /** The states among each task's runs. RUNNING is one of them for as long as a loop may start more. */
  readonly tasks: ReadonlyMap<string, readonly State[]>;
}

export interface Executions {
  /** That of the task's own execution: its schedule's date, or else its input `logical_date`, or else its start. */
  logicalDate(): number;
  /** The newest execution for a date of a flow's schedules. Fails with a `TaskFailure` unless the flow may read it. */
  scheduled(search: ScheduledSearch): Promise<ScheduledExecution | undefined>;
  /** By default the task's own. Fails with a `TaskFailure` unless the flow may read it. */
  summary(id?: string): Promise<ExecutionSummary>;
  /** Its log as far as it goes now, masked, some lines at a time. It fails in the same way. */
  logs(id: string): AsyncIterable<readonly LogLine[]>;
  /** The masked outputs of another task's runs, each named by the loop values that follow this task's own. */
  outputsOf(taskId: string, paths: readonly (readonly string[])[]): Promise<(DataMap | undefined)[]>;
}

/** Where a task is running. */
export interface Origin {
  readonly tenant: string;
  readonly trusted: boolean;
  readonly namespace: string;
  readonly flowId: string;
  readonly executionId: string;
  readonly taskId: string;
  readonly taskRunId: string;
  /** From 1. */
  readonly attempt: number;
  /** Shared with the attempt that takes over from a lost or stopped worker, but not with a retry or a restart. */
  readonly tryId: string;
  /** The task's `retry` has another attempt after this one. Its `when` or `maxDuration` may yet refuse that. */
  readonly hasRetryLeft?: boolean;
  /** That of the nearest loop. */
  readonly value?: string;
}

/** What a task on a worker can do, already scoped to its execution's tenant and namespace. */
export interface Abilities {
  readonly log: Log;
  /** Set while log lines arrive faster than they are stored. A task that logs a lot waits for it. */
  readonly logBackPressure: () => Promise<void> | undefined;
  /** Reports a measurement, which is stored when the attempt ends, however it ends. */
  readonly metric: (metric: Metric) => void;
  /** A record pipeline runs the same without it. */
  readonly pipelineWatch?: PipelineWatch;
  /** Aborted on a kill, a timeout or a lost lease. The task should stop and throw. */
  readonly signal: AbortSignal;
  /** The task's `timeout`, in milliseconds. The worker enforces it through `signal`. */
  readonly timeout?: number;
  readonly http: HttpClient;
  readonly tcp: TcpClient;
  /** Local processes, which for an untrusted tenant are in a sandbox. */
  readonly runner: Runner;
  readonly runnerSettings: RunnerSettings;
  readonly kv: KeyValues;
  readonly files: Files;
  readonly namespaceFiles: NamespaceFiles;
  readonly caches: Caches;
  readonly checkpoints: Checkpoints;
  readonly purges: Purges;
  readonly deployments: Deployments;
  readonly executions: Executions;
  readonly origin: Origin;
  readonly now: () => number;
  /** Renders a `deferred` property, which sees these variables before the flow's. It can throw a `TemplateError`. */
  readonly render: <T>(property: Deferred<T>, variables: DataMap) => Promise<T>;
  /** Makes a text one of the execution's secrets: stored encrypted, and masked for readers. It can throw a `TaskFailure`. */
  readonly keepSecret: (text: string) => Promise<void>;
  /** An empty folder for this attempt, made on first use and removed afterwards. Templates see it as `workingDir`. */
  readonly workingDir: () => Promise<string>;
  /** Set inside a WorkingDirectory, whose later tasks get the folder as this one leaves it. */
  readonly sharesWorkingDir?: boolean;
  /** Only for a task that `hosts` others: runs them, and tells whether they ended well. */
  readonly runInside?: () => Promise<boolean>;
  /** The most that the task's outputs may take as JSON, and the words that name this limit in a refusal. */
  readonly outputLimit: { readonly bytes: number; readonly description: string };
  /** The same, for what a compressed file or an archive may unpack to. */
  readonly unpackLimit: Abilities["outputLimit"];
}
