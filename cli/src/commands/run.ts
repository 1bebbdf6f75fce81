import { once } from "node:events";
import { dirname, join } from "node:path";
import {
  attemptCount,
  type Catalog,
  type DataMap,
  type Diagnostic,
  formatAddress,
  formatDiagnostic,
  printJson,
  toDataMap,
} from "@millrace/core";
import { splitPairs } from "../arguments.ts";
import { EXIT } from "../failure.ts";
import { FileWatch } from "../file-watch.ts";
import { callsOthers, findFlowFiles, findNeighbours } from "../flow-files.ts";
import { filesBeside, filesIn } from "../folder-files.ts";
import { chooseFlow, readAnyFile } from "../foreign-files.ts";
import { loadCatalog } from "../plugins/load-catalog.ts";
import { readSettings, type Settings } from "../settings.ts";
import { printable, stderr, stdout, warn } from "../terminal/output.ts";
import { Progress } from "../terminal/progress.ts";
import type { Watched } from "../terminal/watch-execution.ts";
import type * as Local from "../wiring/local-run.ts";

export interface RunOptions {
  readonly input?: readonly string[];
  readonly files?: string;
  readonly flow?: string;
  readonly json?: boolean;
  readonly watch?: boolean;
}

interface Job {
  readonly file: string;
  readonly flowId?: string;
  readonly inputs: DataMap;
  readonly files?: string;
  readonly json: boolean;
  readonly settings: Settings;
  readonly catalog: Catalog;
  readonly progress: Progress;
}

export async function run(file: string, options: RunOptions): Promise<number> {
  const { input, files = await filesBeside(file), json = false, watch } = options;
  const settings = readSettings(warn);
  const inputs = splitPairs("--input", "id=value", input);
  const [catalog, progress] = [await loadCatalog(settings), new Progress(json ? stderr : stdout)];
  const job = { file, flowId: options.flow, inputs, files, json, settings, catalog, progress };
  const local = (): Promise<typeof Local> => import("../wiring/local-run.ts");
  if (watch) return (await local()).withLocalEngine(settings, progress, (engine) => runOnChanges(job, engine));
  // A flow that is invalid is refused before any database starts.
  return runOnce(job, async (one) => (await local()).withLocalEngine(settings, progress, (engine) => engine.run(one)));
}

/** Until Ctrl-C, and then it gives the exit code of the last run. */
async function runOnChanges(job: Job, engine: Local.LocalEngine): Promise<number> {
  const { file, files } = job;
  for (;;) {
    const watch = new FileWatch(engine.stopped);
    await watch.add(() => Promise.resolve([file]));
    if (files !== undefined) await watch.add(async () => (await filesIn(files)).map((path) => join(files, path)));
    const code = await runOnce(job, (one) => engine.run(one, watch.changed), watch);
    const either = AbortSignal.any([watch.changed, engine.stopped]);
    if (!either.aborted) {
      stderr.line(stderr.paint("gray", "Watching for changes. Ctrl-C stops."));
      await once(either, "abort");
    }
    if (engine.stopped.aborted) return code;
    stderr.line(stderr.paint("gray", "\nSomething changed, so it runs again."));
  }
}

async function runOnce(
  { file, flowId, inputs, files, json, settings, catalog, progress }: Job,
  start: (run: Local.LocalRun) => Promise<Local.LocalResult>,
  watch?: FileWatch,
): Promise<number> {
  const read = await readAnyFile(file, { limits: settings.limits, catalog, env: process.env });
  const { flow, source, diagnostics, foreign } = chooseFlow(read, flowId);
  for (const diagnostic of diagnostics) stderr.line(printable(formatDiagnostic(diagnostic, file)));
  if (!flow) return refuse(diagnostics, json);

  if (callsOthers({ flow, source })) await watch?.add(() => findFlowFiles(dirname(file)));
  if (foreign) await watch?.add(() => Promise.resolve(foreign.files.map(({ from }) => from)));
  const neighbours =
    foreign?.flows.filter((one) => one.flow !== flow) ??
    (await findNeighbours(file, { flow, source }, settings.limits, catalog));
  const watched = await start({ flow, source, inputs, neighbours, files, brought: foreign });
  if ("refused" in watched) {
    for (const diagnostic of watched.refused) stderr.line(printable(formatDiagnostic(diagnostic)));
    return refuse([...diagnostics, ...watched.refused], json);
  }
  const { state, createdAt, endedAt = createdAt, outputs } = watched.execution;
  progress.state(formatAddress(flow), state, endedAt - createdAt);
  if (json) stdout.json(resultJson(watched));
  else for (const [id, value] of outputs ?? []) stdout.line(printable(`  ${id}: ${printJson(value)}`));
  return state === "SUCCESS" || state === "WARNING" ? EXIT.ok : EXIT.failed;
}

function refuse(diagnostics: readonly Diagnostic[], json: boolean): number {
  if (json) stdout.json(JSON.stringify({ diagnostics }));
  return EXIT.invalid;
}

/** The names are those of the GraphQL schema. */
function resultJson({ execution, taskRuns }: Watched): string {
  const { id, namespace, flowId, state, inputs, labels, error = null, outputs = null } = execution;
  const runs = taskRuns.map(({ id, taskId, state, attempts, value = null, outputs = null }) => {
    return { id, taskId, value, state, attemptCount: attemptCount({ attempts }), outputs };
  });
  return printJson(toDataMap({ id, namespace, flowId, state, error, inputs, outputs, labels, taskRuns: runs }));
}
