import type { DeploymentProblem, TestSuiteResult } from "@millrace/core";
import {
  type Actor,
  type App,
  createLocalActor,
  exportLog,
  runTestSuite,
  saveTestSuite,
  ServiceError,
  writeNamespaceFile,
} from "@millrace/services";
import { CommandFailure, reasonOf } from "../failure.ts";
import type { Settings } from "../settings.ts";
import { onStopRequest } from "../terminal/signals.ts";
import type { Project, SuiteFile } from "../testing/read-project.ts";
import { reportOn, type SuiteReport, wentWrong } from "../testing/report.ts";
import { furnish, withLocalApp } from "./local-app.ts";
import { contentOf, uploadFolder } from "./local-files.ts";

const SUITES_AT_ONCE = 3;
const LOG_LINES = 20;

export interface LocalTests extends Omit<Project, "problems"> {
  readonly suites: readonly (SuiteFile & { readonly caseIds: readonly string[] })[];
  /** A folder, whose files become those of each namespace that is tested. */
  readonly folder?: string;
  /** Hears of each suite as it ends. */
  readonly onSuite: (report: SuiteReport) => void;
}

export type Tested = { readonly reports: readonly SuiteReport[] } | { readonly refused: readonly DeploymentProblem[] };

/** Runs suites as a server would, on one database that is thrown away afterwards. */
export function testLocally(tests: LocalTests, settings: Settings): Promise<Tested> {
  const stopping = new AbortController();
  const { signal } = stopping;
  onStopRequest(() => stopping.abort());
  return withLocalApp(settings, async (app) => {
    const actor = await createLocalActor(app);
    await furnish(app, actor, tests.flows, settings);
    const refused = await store(app, actor, tests);
    if (refused.length > 0) return { refused };

    const [queue, reports] = [tests.suites.entries(), [] as SuiteReport[]];
    const lane = async (): Promise<void> => {
      for (const [index, one] of queue) {
        const request = { namespace: one.suite.namespace, suiteId: one.suite.id, caseIds: one.caseIds };
        const result = signal.aborted ? undefined : await runTestSuite(app, actor, request, { signal });
        if (!result || signal.aborted) return;
        tests.onSuite((reports[index] = reportOn(one, result, await logsOf(app, actor, result), settings.limits)));
      }
    };
    await Promise.all(Array.from({ length: SUITES_AT_ONCE }, lane));
    if (signal.aborted) throw new CommandFailure("stopped before all the cases had run");
    return { reports };
  });
}

/** Saves the files and the suites, and gives what was refused. */
async function store(app: App, actor: Actor, { suites, files, folder }: LocalTests): Promise<DeploymentProblem[]> {
  const problems: DeploymentProblem[] = [];
  const attempt = (file: string | undefined, work: Promise<unknown>): Promise<unknown> =>
    work.catch((error: unknown) => {
      const said = error instanceof ServiceError ? error.diagnostics : undefined;
      for (const one of said ?? [{ severity: "ERROR", message: reasonOf(error) }]) problems.push({ ...one, file });
    });
  const tested = new Set(suites.map(({ suite }) => suite.namespace));
  for (const { file, path, namespace: named } of files)
    for (const namespace of named ? [named] : tested)
      await attempt(file, writeNamespaceFile(app, actor, { namespace, path, body: contentOf(file) }));
  if (folder !== undefined)
    for (const namespace of tested) await attempt(undefined, uploadFolder(app, actor, namespace, folder));
  for (const { file, source } of suites) await attempt(file, saveTestSuite(app, actor, source));
  return problems;
}

async function logsOf(app: App, actor: Actor, { cases }: TestSuiteResult): Promise<Map<string, string[]>> {
  const logs = new Map<string, string[]>();
  for (const { caseId, executionId } of cases.filter(wentWrong)) {
    if (executionId === undefined) continue;
    for await (const batch of await exportLog(app, actor, executionId, {})) {
      const lines = batch.flatMap(({ level, taskId, message }) =>
        `${level} ${taskId ? `${taskId}: ` : ""}${message}`.split("\n"),
      );
      logs.set(caseId, [...(logs.get(caseId) ?? []), ...lines].slice(-LOG_LINES));
    }
  }
  return logs;
}
