import { stat } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";
import {
  type Catalog,
  compileFlow,
  type DeploymentProblem,
  type Flow,
  formatAddress,
  hasErrors,
  type Limits,
  readTestSuite,
  type TestSuite,
} from "@millrace/core";
import { asNamespaceFile, DeploymentFolder, type FoundSource } from "@millrace/plugins/deployments";
import { asCommandFailure } from "../deployments/local-folder.ts";
import { CommandFailure, EXIT, reasonOf } from "../failure.ts";
import { callsOthers, isMeantAsSuite } from "../flow-files.ts";
import type { Source } from "../wiring/local-app.ts";

export interface SuiteFile {
  readonly file: string;
  readonly source: string;
  readonly suite: TestSuite;
}

interface NamespaceFile {
  readonly file: string;
  /** Empty if no folder names it, and then it belongs to each namespace that is tested. */
  readonly namespace: string;
  readonly path: string;
}

/** The suites that were asked for, and all that they need. */
export interface Project {
  readonly suites: readonly SuiteFile[];
  readonly flows: readonly Source[];
  readonly files: readonly NamespaceFile[];
  readonly problems: readonly DeploymentProblem[];
}

interface Found {
  /** By absolute path, since folders may overlap. */
  readonly sources: Map<string, FoundSource>;
  readonly files: NamespaceFile[];
  readonly problems: DeploymentProblem[];
}

/** A path picks the suites under it, or those of the flow that it is. `elsewhere` holds more flows, but no suites. */
export async function readProject(
  paths: readonly string[],
  elsewhere: readonly string[],
  limits: Limits,
  catalog: Catalog,
): Promise<Project> {
  const { sources, files, problems } = await readFolders(await Promise.all([...paths, ...elsewhere].map(homeOf)));
  const isSuite = ({ kind, source }: FoundSource): boolean => kind === "TEST_SUITE" || isMeantAsSuite(source, limits);
  const all = [...sources.values()];
  const [written, others] = [all.filter(isSuite), all.filter((one) => !isSuite(one))];
  const report = (file: string, diagnostics: readonly DeploymentProblem[]): void =>
    void problems.push(...diagnostics.map((diagnostic) => ({ ...diagnostic, file })));
  const refuse = ({ file, heading }: FoundSource, message: string): void =>
    report(file, [{ severity: "ERROR", message, ...heading.place }]);

  const tested = new Map<FoundSource, Flow | undefined>();
  const suites: SuiteFile[] = [];
  for (const one of written) {
    const { file, source } = one;
    const alone = readTestSuite(source, limits);
    const { namespace, flowId, id } = alone.suite ?? {};
    const [own, twin] = others.filter(
      ({ kind, heading }) => kind === "FLOW" && id && heading.namespace === namespace && heading.id === flowId,
    );
    if (!paths.some((path) => isUnder(path, file) || (own && resolve(path) === resolve(own.file)))) continue;
    const earlier = suites.find(({ suite }) => suite.namespace === namespace && suite.id === id);
    if (!alone.suite) report(file, alone.diagnostics);
    else if (earlier) refuse(one, `${earlier.file} has the same namespace and id`);
    else if (!own)
      refuse(one, `the flow ${namespace}/${flowId} was not found. If it is in another folder, name that with --flows`);
    else if (twin) refuse(one, `its flow is in both ${own.file} and ${twin.file}`);
    else {
      if (!tested.has(own)) {
        const { flow, diagnostics } = compileFlow(own.source, catalog, limits);
        tested.set(own, flow);
        report(own.file, diagnostics);
      }
      const { suite, diagnostics } = readTestSuite(source, limits, tested.get(own));
      report(file, diagnostics);
      if (suite) suites.push({ file, source, suite });
    }
  }

  const flows: Source[] = [...tested].flatMap(([{ source }, flow]) => (flow ? [{ flow, source }] : []));
  if (hasErrors(problems) || !flows.some(callsOthers)) return { suites, flows, files, problems };
  // A repository has other YAML too, which has no such heading.
  for (const one of others.filter((other) => !tested.has(other) && other.heading.id && other.heading.namespace)) {
    const { flow } = compileFlow(one.source, catalog, limits);
    const isTemplate = one.kind === "TEMPLATE" || undefined;
    const isTaken =
      flow &&
      flows.some((other) => other.isTemplate === isTemplate && formatAddress(other.flow) === formatAddress(flow));
    if (flow && !isTaken) flows.push({ flow, source: one.source, isTemplate });
    else
      report(one.file, [
        {
          severity: "WARNING",
          message: `it is left out, because ${flow ? "another file has its id" : "it is invalid"}`,
        },
      ]);
  }
  return { suites, flows, files, problems };
}

function isUnder(path: string, file: string): boolean {
  return relative(path, file).split(sep)[0] !== "..";
}

/** The folder that holds a path's flows: itself or a file's own, but for a `_tests` folder the one above that. */
async function homeOf(path: string): Promise<string> {
  const found = await stat(path).catch((error: unknown) => {
    throw new CommandFailure(`can't read ${path}: ${reasonOf(error)}`, EXIT.invalid);
  });
  const folder = found.isDirectory() ? path : dirname(path);
  const names = resolve(folder).split(sep);
  const depth = names.includes("_tests") ? names.length - names.lastIndexOf("_tests") : 0;
  return join(folder, "../".repeat(depth));
}

async function readFolders(homes: readonly string[]): Promise<Found> {
  const found: Found = { sources: new Map(), files: [], problems: [] };
  for (const home of new Set(homes)) {
    try {
      const folder = await DeploymentFolder.open(home);
      const paths = await folder.paths();
      for (const one of await folder.sources(paths))
        found.sources.set(resolve(home, one.file), { ...one, file: join(home, one.file) });
      for (const path of paths) {
        const named = asNamespaceFile(path);
        if (named) found.files.push({ ...named, file: join(home, path) });
      }
      found.problems.push(...folder.problems.map((problem) => ({ ...problem, file: join(home, problem.file ?? "") })));
    } catch (error) {
      asCommandFailure(error);
    }
  }
  return found;
}
