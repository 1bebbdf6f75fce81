import { type DeploymentProblem, formatDiagnostic, type TestState } from "@millrace/core";
import { type CaseReport, findingsOf, type SuiteReport } from "./report.ts";

type Attributes = Record<string, string | number | undefined>;

const NOT_IN_XML = /[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

/** XML can't hold most control characters in any form, and would make a space of a line end in an attribute. */
function escaped(text: string, special = /[&<>\r]/g): string {
  return text.replace(NOT_IN_XML, "\uFFFD").replace(special, (one) => `&#${one.charCodeAt(0)};`);
}

/** Its content is text, or elements. */
function element(name: string, attributes: Attributes, content: string | readonly string[] = []): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${escaped(String(value), /[&<>"\t\n\r]/g)}"`,
  );
  const opening = `<${name}${written.join("")}`;
  if (content.length === 0) return `${opening}/>`;
  return `${opening}>${typeof content === "string" ? escaped(content) : `\n${content.join("\n")}\n`}</${name}>`;
}

function document(attributes: Attributes, suites: readonly string[]): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element("testsuites", { name: "millrace", ...attributes }, suites)}\n`;
}

function seconds(milliseconds: number): string {
  return (milliseconds / 1000).toFixed(3);
}

function counts(cases: readonly { readonly state: TestState }[]): Attributes {
  const count = (state: TestState): number => cases.filter((one) => one.state === state).length;
  return { tests: cases.length, failures: count("FAILED"), errors: count("ERROR"), skipped: count("SKIPPED") };
}

function caseElement(classname: string, file: string, one: CaseReport): string {
  const { caseId: name, state, line, duration, errors, assertions, log } = one;
  const message = errors[0] ?? assertions.find(({ passed }) => !passed)?.message;
  const tag = { SUCCESS: undefined, SKIPPED: "skipped", FAILED: "failure", ERROR: "error" }[state];
  return element("testcase", { name, classname, file, line, time: seconds(duration) }, [
    ...(tag ? [element(tag, { message }, findingsOf(file, one).join("\n"))] : []),
    ...(log.length > 0 ? [element("system-out", {}, log.join("\n"))] : []),
  ]);
}

export function junitOf(reports: readonly SuiteReport[]): string {
  const suites = reports.map(({ namespace, suiteId, file, cases, startedAt, endedAt }) => {
    const [name, timestamp] = [`${namespace}.${suiteId}`, new Date(startedAt).toISOString().slice(0, 19)];
    const attributes = { name, file, ...counts(cases), time: seconds(endedAt - startedAt), timestamp };
    return element(
      "testsuite",
      attributes,
      cases.map((one) => caseElement(name, file, one)),
    );
  });
  return document(counts(reports.flatMap(({ cases }) => cases)), suites);
}

/** For when nothing could be run, which must not look like a run with no failures. */
export function junitOfProblems(problems: readonly DeploymentProblem[]): string {
  const totals = counts(problems.map(() => ({ state: "ERROR" })));
  const cases = problems.map((problem) => {
    const { file, line, message } = problem;
    const name = [file ?? "suites", line].filter(Boolean).join(":");
    return element("testcase", { name, classname: "invalid", file, line }, [
      element("error", { message }, formatDiagnostic(problem, file)),
    ]);
  });
  return document(totals, [element("testsuite", { name: "invalid", ...totals }, cases)]);
}
