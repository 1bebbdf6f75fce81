import { type Diagnostic, locate } from "../flow/diagnostic.ts";
import { Findings } from "../flow/findings.ts";
import type { Flow } from "../flow/flow.ts";
import { References } from "../flow/references.ts";
import { checkNow } from "../flow/schema/deferred.ts";
import { Place } from "../flow/schema/place.ts";
import { readObject } from "../flow/schema/read.ts";
import { shapeOf } from "../flow/schema/shape.ts";
import type { Limits } from "../limits.ts";
import { loadYaml, normalizeYaml } from "../yaml/load.ts";
import { type MapNode, spanAt } from "../yaml/tree.ts";
import { checkAgainstFlow, checkCases, type Complain } from "./check-suite.ts";
import { type TestSuite, testSuiteProperties } from "./suite.ts";

export interface ReadSuite {
  /** Absent if any diagnostic is an error. */
  readonly suite?: TestSuite;
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads and checks a suite's source. Given the flow that it tests, it also checks the tasks and inputs that it names. */
export function readTestSuite(written: string, limits: Limits, flow?: Flow): ReadSuite {
  const source = normalizeYaml(written);
  const findings = new Findings(limits);
  const suite = findings.read(source, (root) => {
    if (root.kind === "map") return readRoot(root, new References(source), findings, flow);
    const message = 'this is not a test suite: it needs "id", "namespace", "flowId" and "testCases"';
    findings.report({ severity: "ERROR", message, span: [0, 0] });
    return undefined;
  });
  return { suite, diagnostics: locate(findings.problems, source) };
}

/** Tells a suite from a flow, whether or not it is valid. */
export function isTestSuiteSource(source: string, limits: Limits): boolean {
  const { root } = loadYaml(normalizeYaml(source), limits);
  return root?.kind === "map" ? root.entries.has("testCases") : /^testCases\s*:/m.test(source);
}

function readRoot(root: MapNode, references: References, findings: Findings, flow?: Flow): TestSuite | undefined {
  const place = new Place({
    subject: "",
    report: findings.report,
    charge: findings.charge,
    compile: (node, at) => references.compile(node, at, new Set()),
  });
  const suite = checkNow(readObject(root, shapeOf(testSuiteProperties), place), testSuiteProperties, root, place);
  // Otherwise a misspelt operator would be reported as a missing one too.
  if (!suite || findings.errorCount > 0) return undefined;
  const complainOf =
    (index: number): Complain =>
    (message, path, severity) =>
      place.say(
        `case "${suite.testCases[index]?.id}": ${message}`,
        spanAt(root, ["testCases", index, ...path]),
        severity,
      );
  checkCases(suite.testCases, complainOf);
  if (!flow) return suite;
  suite.testCases.forEach((testCase, index) => checkAgainstFlow(testCase, flow, complainOf(index)));
  if (flow.templates.length === 0)
    for (const name of ["outputs", "tasks"]) references.warnOfUnknown(name, "task", new Set(flow.tasks.keys()));
  return suite;
}
