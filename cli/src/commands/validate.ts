import { type Diagnostic, type Flow, formatDiagnostic, hasErrors, type Limits, readTestSuite } from "@millrace/core";
import { CommandFailure, EXIT } from "../failure.ts";
import { findFlowFiles } from "../flow-files.ts";
import { readAnyFile } from "../foreign-files.ts";
import type { JsonOption } from "../groups/registry.ts";
import { loadCatalog } from "../plugins/load-catalog.ts";
import { readSettings } from "../settings.ts";
import { counted, printable, stdout, warn } from "../terminal/output.ts";

export async function validate(paths: readonly string[], { json }: JsonOption): Promise<number> {
  const settings = readSettings(warn);
  const catalog = await loadCatalog(settings);
  const files = new Set((await Promise.all(paths.map(findFlowFiles))).flat());
  if (files.size === 0)
    throw new CommandFailure(`there are no .yaml or .yml files in ${paths.join(", ")}`, EXIT.invalid);
  const reading = { limits: settings.limits, catalog, env: process.env };
  const read = [];
  for (const file of files) read.push({ file, ...(await readAnyFile(file, reading)) });
  const flows = read.flatMap(({ flow }) => flow ?? []);
  const checked = read.map(({ file, source, isSuite, diagnostics: own }) => {
    const diagnostics = isSuite ? checkSuite(source, flows, settings.limits) : own;
    return { file, valid: !hasErrors(diagnostics), diagnostics };
  });
  const invalid = checked.filter(({ valid }) => !valid).length;
  if (json) stdout.json(JSON.stringify({ valid: invalid === 0, files: checked }));
  else {
    for (const { file, diagnostics } of checked)
      for (const diagnostic of diagnostics) stdout.line(printable(formatDiagnostic(diagnostic, file)));
    const suites = read.filter(({ isSuite }) => isSuite).length;
    const counts = Object.entries({ flow: files.size - suites, "test suite": suites });
    const what = counts.flatMap(([noun, count]) => (count > 0 ? counted(count, noun) : [])).join(" and ");
    if (invalid === 0) stdout.line(stdout.paint("green", `${what} checked, all valid.`));
    else stdout.line(stdout.paint("red", `${what} checked, ${invalid} invalid.`));
  }
  return invalid === 0 ? EXIT.ok : EXIT.invalid;
}

/** Against its flow too, if that is among these. */
function checkSuite(source: string, flows: readonly Flow[], limits: Limits): readonly Diagnostic[] {
  const { suite, diagnostics } = readTestSuite(source, limits);
  const flow = flows.find(({ namespace, id }) => namespace === suite?.namespace && id === suite.flowId);
  return flow ? readTestSuite(source, limits, flow).diagnostics : diagnostics;
}
