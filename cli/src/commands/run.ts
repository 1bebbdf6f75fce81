import { attemptCount, type Diagnostic, formatAddress, formatDiagnostic, printJson, toDataMap } from "@millrace/core";
import { CommandFailure, EXIT } from "../failure.ts";
import { findNeighbours, readFlowFile } from "../flow-files.ts";
import { loadCatalog } from "../plugins/load-catalog.ts";
import { readSettings } from "../settings.ts";
import { printable, stderr, stdout, warn } from "../terminal/output.ts";
import { Progress } from "../terminal/progress.ts";
import type { Watched } from "../terminal/watch-execution.ts";

export interface RunOptions {
  readonly input?: readonly string[];
  readonly files?: string;
  readonly json?: boolean;
}

export async function run(file: string, { input = [], files, json = false }: RunOptions): Promise<number> {
  const settings = readSettings(warn);
  const inputs = new Map(input.map(splitInput));
  const catalog = await loadCatalog(settings);
  const { flow, source, diagnostics } = await readFlowFile(file, settings.limits, catalog);
  for (const diagnostic of diagnostics) stderr.line(printable(formatDiagnostic(diagnostic, file)));
  if (!flow) return refuse(diagnostics, json);

  const progress = new Progress(json ? stderr : stdout);
  const { runLocally } = await import("../wiring/local-run.ts");
  const neighbours = await findNeighbours(file, { flow, source }, settings.limits, catalog);
  const watched = await runLocally({ flow, source, inputs, neighbours, files }, settings, progress);
  if ("refused" in watched) {
    for (const diagnostic of watched.refused) stderr.line(printable(formatDiagnostic(diagnostic)));
    return refuse([...diagnostics, ...watched.refused], json);
  }
  const { state, createdAt, endedAt = createdAt, outputs } = watched.execution;
  progress.state(formatAddress(flow), state, endedAt - createdAt);
  if (json) stdout.line(resultJson(watched));
  else for (const [id, value] of outputs ?? []) stdout.line(`  ${id}: ${printable(printJson(value))}`);
  return state === "SUCCESS" || state === "WARNING" ? EXIT.ok : EXIT.failed;
}

function splitInput(pair: string): [id: string, value: string] {
  const equals = pair.indexOf("=");
  if (equals < 1) throw new CommandFailure(`--input takes id=value, not "${pair}"`, EXIT.invalid);
  return [pair.slice(0, equals), pair.slice(equals + 1)];
}

function refuse(diagnostics: readonly Diagnostic[], json: boolean): number {
  if (json) stdout.line(JSON.stringify({ diagnostics }));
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
