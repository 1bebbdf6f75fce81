import { formatDiagnostic } from "@millrace/core";
import { CommandFailure, EXIT } from "../failure.ts";
import { findFlowFiles, readFlowFile } from "../flow-files.ts";
import { loadCatalog } from "../plugins/load-catalog.ts";
import { readSettings } from "../settings.ts";
import { counted, printable, stdout, warn } from "../terminal/output.ts";

export async function validate(paths: readonly string[]): Promise<number> {
  const settings = readSettings(warn);
  const catalog = await loadCatalog(settings);
  const files = new Set((await Promise.all(paths.map(findFlowFiles))).flat());
  if (files.size === 0)
    throw new CommandFailure(`there are no .yaml or .yml files in ${paths.join(", ")}`, EXIT.invalid);
  let invalid = 0;
  for (const file of files) {
    const { flow, diagnostics } = await readFlowFile(file, settings.limits, catalog);
    for (const diagnostic of diagnostics) stdout.line(printable(formatDiagnostic(diagnostic, file)));
    if (!flow) invalid++;
  }
  if (invalid === 0) stdout.line(stdout.paint("green", `${counted(files.size, "flow")} checked, all valid.`));
  else stdout.line(stdout.paint("red", `${counted(files.size, "flow")} checked, ${invalid} invalid.`));
  return invalid === 0 ? EXIT.ok : EXIT.invalid;
}
