import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { placeOf } from "@millrace/plugins/deployments";
import { CommandFailure, EXIT, ignoring, reasonOf } from "../failure.ts";
import type { Imported, ImportedFlow } from "./import-path.ts";
import { printReport, REPORT_FILE } from "./report.ts";

export function flowPath({ document: { namespace, id } }: ImportedFlow): string {
  return placeOf({ kind: "FLOW", namespace, name: id });
}

/** Writes everything, or nothing if that would replace a file with other content and `force` is not given. */
export async function writeOut(imported: Imported, out: string, { force = false }): Promise<void> {
  const { namespace, flows, files } = imported;
  const items: { path: string; content: () => Promise<Buffer> }[] = [
    ...flows.map((flow) => ({ path: flowPath(flow), content: () => Promise.resolve(Buffer.from(flow.yaml)) })),
    ...files.map(({ path, from }) => ({
      path: placeOf({ kind: "FILE", namespace, name: path }),
      content: () => readFile(from),
    })),
    { path: REPORT_FILE, content: () => Promise.resolve(Buffer.from(printReport(imported))) },
  ];
  try {
    const clashes: string[] = [];
    for (const { path, content } of force ? [] : items) {
      const there = await readFile(join(out, path)).catch(ignoring("ENOENT"));
      if (there && !there.equals(await content())) clashes.push(path);
    }
    if (clashes.length > 0) {
      const names = clashes.slice(0, 5).join(", ") + (clashes.length > 5 ? ` and ${clashes.length - 5} more` : "");
      const advice = "Nothing was written. Choose another --out, or replace them with --force";
      throw new CommandFailure(`${out} already has other versions of ${names}. ${advice}`, EXIT.conflict);
    }
    for (const { path, content } of items) {
      await mkdir(dirname(join(out, path)), { recursive: true });
      await writeFile(join(out, path), await content());
    }
  } catch (error) {
    if (error instanceof CommandFailure) throw error;
    const { path = out } = error as NodeJS.ErrnoException;
    throw new CommandFailure(`can't write to ${out}: ${path}: ${reasonOf(error)}`, EXIT.invalid);
  }
}
