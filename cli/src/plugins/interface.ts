// The types of `millrace/plugin`. The build publishes this file as it is, so it holds only types and imports only zod's.
// Plugins rely on all of it: add to it, raising INTERFACE_VERSION, and never change or remove anything.
import type { z } from "zod";

/** The default export of a plugin. It is called once, as a process starts. */
export type Plugin = (millrace: Millrace) => PluginTypes | Promise<PluginTypes>;

export interface PluginTypes {
  readonly tasks?: readonly Defined<"worker">[];
  readonly triggers?: readonly Defined<"polling" | "realtime">[];
  readonly runners?: readonly RunnerDefinition[];
}

/** What a definer returns. */
export interface Defined<Kind> {
  readonly kind: Kind;
  readonly type: string;
}

/** What a plugin is handed: the running server's own functions, classes and zod. */
export interface Millrace {
  readonly z: typeof z;
  readonly defineTask: <P extends z.ZodObject, O extends z.ZodObject>(task: TaskDefinition<P, O>) => Defined<"worker">;
  readonly definePollingTrigger: <P extends z.ZodObject, O extends z.ZodObject>(
    trigger: PollingTriggerDefinition<P, O>,
  ) => Defined<"polling">;
  readonly defineRealtimeTrigger: <P extends z.ZodObject, O extends z.ZodObject>(
    trigger: RealtimeTriggerDefinition<P, O>,
  ) => Defined<"realtime">;
  readonly defineRunner: <P extends z.ZodObject>(runner: RunnerDefinition<P>) => RunnerDefinition<P>;
  /** An expected way to fail. Its message is shown to the user as it is. */
  readonly TaskFailure: new (message: string, details?: FailureDetails) => Error;
  /** A property or an output that takes any value. */
  readonly data: z.ZodType<Data>;
  /** One that takes a map of any values. */
  readonly dataMap: z.ZodType<DataMap>;
  /** An ISO 8601 duration, which arrives in milliseconds. */
  readonly duration: z.ZodType<number, string>;
  /** A date and time with a zone, which arrives in milliseconds since 1970. */
  readonly instant: z.ZodType<number, string>;
  /** Text that is false if it is `false`, `0`, `-0`, `null` or empty, and otherwise true. */
  readonly condition: z.ZodType<boolean, string>;
  /** Converts ordinary JavaScript, such as parsed JSON. */
  readonly toData: (value: unknown) => Data;
  /** Whether a signal was aborted because another attempt takes over, and not by a kill or a timeout. */
  readonly isHandedOver: (signal: AbortSignal) => boolean;
}

/** A value that a flow can hold. Integers are `bigint`, floats are `number`, and maps are `Map`s. */
export type Data = null | boolean | bigint | number | string | readonly Data[] | DataMap;
export type DataMap = ReadonlyMap<string, Data>;

export interface FailureDetails {
  readonly exitCode?: number;
  /** What the task had produced by then. Later tasks can read it. */
  readonly outputs?: DataMap;
  readonly cause?: unknown;
}

/** Validation, the editor's completion and the catalogue all come from this. */
export interface Description<Properties extends z.ZodObject> {
  /** Such as `acme.text.Slug`. */
  readonly type: string;
  /** In Markdown. */
  readonly summary: string;
  readonly properties: Properties;
  /** Their properties are as a flow would have them, without `id` and `type`. Each must be valid. */
  readonly examples: readonly { readonly title: string; readonly properties: Readonly<Record<string, unknown>> }[];
}

export interface TaskDefinition<P extends z.ZodObject, O extends z.ZodObject> extends Description<P> {
  readonly outputs: O;
  /** Properties arrive rendered, typed and validated. It runs again if its worker is lost. */
  run(properties: z.output<P>, abilities: Abilities): Promise<z.output<O>>;
}

export interface PollingTriggerDefinition<P extends z.ZodObject, O extends z.ZodObject> extends Description<P> {
  /** What the execution's templates see as `trigger`. */
  readonly outputs: O;
  /** Looks once, and emits what it finds. */
  poll(properties: z.output<P>, abilities: WatchAbilities<z.output<O>>): Promise<void>;
}

export interface RealtimeTriggerDefinition<P extends z.ZodObject, O extends z.ZodObject> extends Description<P> {
  /** What the execution's templates see as `trigger`. */
  readonly outputs: O;
  /** Connects, and emits until `signal` aborts. If it returns or throws sooner, it is called again after a pause. */
  listen(properties: z.output<P>, abilities: ListenAbilities<z.output<O>>): Promise<void>;
}

export interface RunnerDefinition<P extends z.ZodObject = z.ZodObject> extends Description<P> {
  /** Its jobs run on the worker's machine, with that machine's programs and no image. */
  readonly isLocal?: boolean;
  /** Resolves once the job has ended and its files are back. If the job's signal aborts, it stops the job and throws. */
  run(properties: z.output<P>, job: Job, abilities: Abilities): Promise<JobResult>;
}

/** What a task or a runner can do, already scoped to its execution's tenant and namespace. */
export interface Abilities {
  readonly log: (level: "TRACE" | "DEBUG" | "INFO" | "WARN" | "ERROR", message: string) => void;
  /** Set while lines arrive faster than they are stored. A task that logs a lot waits for it. */
  readonly logBackPressure: () => Promise<void> | undefined;
  readonly metric: (metric: Metric) => void;
  /** Aborted on a kill, a timeout or a shutdown. Stop, and throw. */
  readonly signal: AbortSignal;
  /** It checks each address that it connects to against what the tenant may reach. */
  readonly http: { readonly request: (request: HttpRequest) => Promise<HttpResponse> };
  /** The same for other protocols. It gives a connected `net.Socket`, to be destroyed when it is done with. */
  readonly tcp: { readonly connect: (target: TcpTarget) => Promise<{ destroy(): void }> };
  /** Local processes, which for an untrusted tenant are in a sandbox. */
  readonly runner: { readonly run: (command: Command) => Promise<{ readonly exitCode: number }> };
  readonly kv: KeyValues;
  readonly files: Files;
  readonly origin: Origin;
  /** In milliseconds since 1970. */
  readonly now: () => number;
  /** Makes a text one of the execution's secrets: stored encrypted, and masked for readers. */
  readonly keepSecret: (text: string) => Promise<void>;
  /** The attempt's folder, made on first use and removed afterwards. */
  readonly workingDir: () => Promise<string>;
}

/** What a trigger can do. `signal` aborts when it is no longer this process's to watch. */
export interface WatchAbilities<Variables> extends Pick<Abilities, "http" | "tcp" | "kv" | "signal" | "now"> {
  readonly origin: Pick<Origin, "namespace" | "flowId">;
  readonly files: Pick<Files, "open">;
  /** As it was stored when this poll or connection began. */
  readonly cursor: Data | undefined;
  /** Resolves once the execution is committed, or the trigger's conditions have turned the event down. */
  readonly emit: (event: TriggerEvent<Variables>) => Promise<void>;
  /** Moves the cursor with no event. */
  readonly advance: (cursor: Data) => Promise<void>;
}

export interface ListenAbilities<Variables> extends WatchAbilities<Variables> {
  /** Call it once the source has accepted the connection. */
  readonly connected: () => Promise<void>;
}

export interface TriggerEvent<Variables> {
  readonly variables: Variables;
  /** Texts in the variables that the execution is to hold as secrets. */
  readonly secrets?: readonly string[];
  /** An event whose key has started an execution starts no other. */
  readonly key?: string;
  /** Stored once the event has been dealt with. */
  readonly cursor?: Data;
}

export interface Origin {
  readonly tenant: string;
  /** Whether the operator trusts the tenant with this machine. */
  readonly trusted: boolean;
  readonly namespace: string;
  readonly flowId: string;
  readonly executionId: string;
  readonly taskId: string;
  readonly taskRunId: string;
  /** From 1. */
  readonly attempt: number;
}

export interface Metric {
  readonly name: string;
  readonly type: "counter" | "timer" | "gauge";
  /** A timer's is in seconds. */
  readonly value: number;
  readonly tags: Readonly<Record<string, string>>;
}

export interface HttpRequest {
  readonly url: string;
  readonly method: string;
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly body?: string | Uint8Array;
  readonly followRedirects: boolean;
  readonly signal: AbortSignal;
}

export interface HttpResponse {
  readonly url: string;
  readonly status: number;
  /** By lower-case name. */
  readonly headers: ReadonlyMap<string, readonly string[]>;
  /** Read it to the end or leave the loop early; either frees the connection. */
  readonly body: AsyncIterable<Uint8Array>;
}

export interface TcpTarget {
  readonly host: string;
  readonly port: number;
  /** In milliseconds. */
  readonly connectTimeout: number;
  readonly signal: AbortSignal;
}

export interface Files {
  /** The file belongs to this execution. */
  readonly save: (
    name: string,
    content: AsyncIterable<Uint8Array> | Uint8Array | string,
  ) => Promise<{ readonly uri: string; readonly size: number }>;
  readonly open: (
    uri: string,
  ) => Promise<{ readonly name: string; readonly size: number; readonly body: AsyncIterable<Uint8Array> }>;
}

export interface StoredValue {
  readonly value: Data;
  readonly type: "STRING" | "NUMBER" | "BOOLEAN" | "DATETIME" | "DATE" | "DURATION" | "JSON";
  /** In milliseconds since 1970. */
  readonly expiresAt?: number;
}

export interface KeyValues {
  readonly get: (namespace: string, key: string) => Promise<StoredValue | undefined>;
  /** Replaces a value with what `change` makes of it, with no other write in between. */
  readonly update: (
    namespace: string,
    key: string,
    change: (old: StoredValue | undefined) => StoredValue,
  ) => Promise<StoredValue>;
  /** Whether there was such a key. */
  readonly delete: (namespace: string, key: string) => Promise<boolean>;
}

export interface Command {
  /** The program and its arguments. No shell reads them. */
  readonly argv: readonly [string, ...string[]];
  /** Added to a minimal environment. */
  readonly env: Readonly<Record<string, string>>;
  readonly workingDir: string;
  /** Called for each line of output. Wait for what it returns before the next. */
  readonly onLine: (stream: "stdout" | "stderr", line: string) => Promise<void> | void;
  readonly signal: AbortSignal;
}

/** A script's command. Its folder must have the same absolute path wherever it runs. */
export interface Job extends Command {
  /** The same in the attempt that takes over from a lost worker, and different in a retry. */
  readonly id: string;
  readonly image?: string;
  /** Globs, relative to the folder, for what a remote runner must bring back. */
  readonly outputFiles: readonly string[];
  /** The absolute path of a folder inside the job's, all of which comes back. */
  readonly outputDir?: string;
  /** Everything in the folder comes back, because later tasks share it. */
  readonly keepsFolder?: boolean;
  /** Pass what is brought back through this, which fails once all of it together is past the limit. */
  readonly bounded: (source: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>;
}

export interface JobResult {
  readonly exitCode: number;
  /** It becomes the task's `taskRunner` output. */
  readonly details?: DataMap;
}
