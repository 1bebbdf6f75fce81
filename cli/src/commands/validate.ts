import { formatDiagnostic } from "@millrace/core";
import { CommandFailure, EXIT } from "../failure.ts";
import { findFlowFiles, readFlowFile } from "../flow-files.ts";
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
  const checked = [];
  for (const file of files) {
    const { flow, diagnostics } = await readFlowFile(file, settings.limits, catalog);
    if (!json) for (const diagnostic of diagnostics) stdout.line(printable(formatDiagnostic(diagnostic, file)));
    checked.push({ file, valid: flow !== undefined, diagnostics });
  }
  const invalid = checked.filter(({ valid }) => !valid).length;
  if (json) stdout.json(JSON.stringify({ valid: invalid === 0, files: checked }));
  else if (invalid === 0) stdout.line(stdout.paint("green", `${counted(files.size, "flow")} checked, all valid.`));
  else stdout.line(stdout.paint("red", `${counted(files.size, "flow")} checked, ${invalid} invalid.`));
  return invalid === 0 ? EXIT.ok : EXIT.invalid;
}
