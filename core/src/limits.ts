const KIB = 1024;
const MIB = 1024 * KIB;

/** Past a limit, the refusal names it by its key here. */
export interface Limits {
  readonly flowSourceBytes: number;
  readonly flowNesting: number;
  /** YAML values in a flow once its aliases are expanded. */
  readonly flowValues: number;
  readonly taskRuns: number;
  readonly subflowDepth: number;
  /** Flows in a row that start each other by flow triggers. */
  readonly flowTriggerDepth: number;
  /** Of the flows that inputs run with `subflow()`. */
  readonly inputSubflowDepth: number;
  readonly inputSubflowSeconds: number;
  /** How many waits a test case may skip, and how long it may really take. */
  readonly testWaits: number;
  readonly testSeconds: number;
  /** In one execution. */
  readonly secrets: number;
  readonly secretBytes: number;
  readonly outputBytes: number;
  readonly renderedBytes: number;
  readonly renderOperations: number;
  readonly logLineBytes: number;
  readonly attemptLogBytes: number;
  readonly attemptMetrics: number;
  /** What one compressed file or archive unpacks to. */
  readonly unpackedBytes: number;
  readonly requestBytes: number;
  /** Of one file that is sent to the API. */
  readonly uploadBytes: number;
  readonly queryDepth: number;
  /** The fields that a GraphQL operation would return if every page were full. */
  readonly queryCost: number;
}

export const DEFAULT_LIMITS: Limits = {
  flowSourceBytes: MIB,
  flowNesting: 64,
  flowValues: 500_000,
  taskRuns: 100_000,
  subflowDepth: 32,
  flowTriggerDepth: 16,
  inputSubflowDepth: 3,
  inputSubflowSeconds: 300,
  testWaits: 3000,
  testSeconds: 600,
  secrets: 100,
  secretBytes: 64 * KIB,
  outputBytes: MIB,
  renderedBytes: 10 * MIB,
  renderOperations: 5_000_000,
  logLineBytes: 64 * KIB,
  attemptLogBytes: 100 * MIB,
  attemptMetrics: 1000,
  unpackedBytes: 10 * 1024 * MIB,
  requestBytes: 10 * MIB,
  uploadBytes: 5 * 1024 * MIB,
  queryDepth: 20,
  queryCost: 2_000_000,
};

/** The setting that changes a limit: `taskRuns` is `MILLRACE_LIMIT_TASK_RUNS`. */
export function limitSetting(name: keyof Limits): string {
  return `MILLRACE_LIMIT_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}

/** The end of a refusal: `the limit is 100000 (MILLRACE_LIMIT_TASK_RUNS)`. */
export function describeLimit(limits: Limits, name: keyof Limits): string {
  return `the limit is ${limits[name]}${name.endsWith("Bytes") ? " bytes" : ""} (${limitSetting(name)})`;
}

const encoder = new TextEncoder();

/** Whether the text takes more than this many bytes in UTF-8. Most text is decided without encoding it. */
export function exceedsBytes(text: string, limit: number): boolean {
  if (text.length > limit) return true;
  return text.length * 3 > limit && encoder.encode(text).length > limit;
}
