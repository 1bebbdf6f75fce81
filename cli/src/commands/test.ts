import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { type DeploymentProblem, formatDiagnostic, hasErrors } from "@millrace/core";
import { CommandFailure, EXIT, reasonOf } from "../failure.ts";
import type { JsonOption } from "../groups/registry.ts";
import { loadCatalog } from "../plugins/load-catalog.ts";
import { readSettings } from "../settings.ts";
import { printable, type Terminal, warn } from "../terminal/output.ts";
import { junitOf, junitOfProblems } from "../testing/junit.ts";
import { printSuite, printSummary, reportJson } from "../testing/print-report.ts";
import { readProject } from "../testing/read-project.ts";
import { type SuiteReport, wentWrong } from "../testing/report.ts";

const INVALID = "no case was run, because something is invalid";

export interface TestOptions extends JsonOption {
  readonly filter?: string;
  readonly flows?: readonly string[];
  readonly files?: string;
  readonly junit?: string;
}

export async function test(
  paths: readonly string[],
  options: TestOptions,
  { stdout, stderr }: Terminal,
): Promise<number> {
  const { filter = "", flows = [], files: folder, junit, json } = options;
  // It shows at once whether the file can be written, and no earlier report is left to pass for this one.
  await save(junit, junitOfProblems([{ severity: "ERROR", message: "the run did not come to its end" }]));
  const show = (problems: readonly DeploymentProblem[]): void => {
    for (const problem of problems) stderr.line(printable(formatDiagnostic(problem, problem.file)));
  };
  const refuse = async (message: string, diagnostics?: readonly DeploymentProblem[]): Promise<never> => {
    await save(
      junit,
      junitOfProblems(diagnostics?.filter(({ severity }) => severity === "ERROR") ?? [{ severity: "ERROR", message }]),
    );
    throw new CommandFailure(message, EXIT.invalid, { diagnostics });
  };

  const settings = readSettings(warn);
  const project = await readProject(paths, flows, settings.limits, await loadCatalog(settings));
  show(project.problems);
  if (hasErrors(project.problems)) return refuse(INVALID, project.problems);
  if (project.suites.length === 0)
    return refuse(`there are no test suites in ${paths.join(", ")}. A suite is a YAML file with "testCases"`);
  const suites = project.suites.flatMap((one) => {
    const { namespace, id, testCases } = one.suite;
    const isWanted = (caseId: string): boolean =>
      `${namespace}/${id}/${caseId}`.toLowerCase().includes(filter.toLowerCase());
    const caseIds = testCases.map((testCase) => testCase.id).filter(isWanted);
    return caseIds.length > 0 ? [{ ...one, caseIds }] : [];
  });
  if (suites.length === 0) return refuse(`no case has "${filter}" in its NAMESPACE/SUITE/CASE`);

  const output = json ? stderr : stdout;
  const onSuite = (report: SuiteReport): void => printSuite(output, report);
  const { testLocally } = await import("../wiring/local-tests.ts");
  const tested = await testLocally({ ...project, suites, folder, onSuite }, settings);
  if ("refused" in tested) {
    show(tested.refused);
    return refuse(INVALID, tested.refused);
  }
  printSummary(output, tested.reports);
  await save(junit, junitOf(tested.reports));
  if (json) stdout.json(reportJson(tested.reports));
  return tested.reports.some(wentWrong) ? EXIT.failed : EXIT.ok;
}

async function save(file: string | undefined, text: string): Promise<void> {
  if (file === undefined) return;
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text);
  } catch (error) {
    throw new CommandFailure(`can't write ${file}: ${reasonOf(error)}`, EXIT.invalid);
  }
}
