import { join } from "node:path";
import { type DeploymentChange, describeItem, formatDiagnostic, type ItemKey } from "@millrace/core";
import { counted, printable, type Terminal } from "../terminal/output.ts";

export interface Problem {
  readonly severity: "ERROR" | "WARNING";
  readonly message: string;
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
}

export interface Change extends ItemKey, Pick<DeploymentChange, "action" | "revision"> {
  readonly file: string | null;
  readonly diff?: string | null;
}

/** What the server says of a deployment, and what `--json` prints. */
export interface Outcome {
  readonly applied: boolean;
  readonly problems: readonly Problem[];
  readonly changes: readonly Change[];
}

const WORDS = { CREATE: "created", UPDATE: "updated", DELETE: "deleted", UNCHANGED: "unchanged" } as const;
const COLOURS = { CREATE: "green", UPDATE: "yellow", DELETE: "red", UNCHANGED: "dim" } as const;

export function isRefused({ problems }: Outcome): boolean {
  return problems.some(({ severity }) => severity === "ERROR");
}

export function showOutcome(outcome: Outcome, root: string, { stdout, stderr }: Terminal): void {
  for (const { file, line, column, ...problem } of outcome.problems) {
    const placed = { ...problem, line: line ?? undefined, column: column ?? undefined };
    stderr.line(printable(formatDiagnostic(placed, file === null ? undefined : join(root, file))));
  }
  if (isRefused(outcome)) {
    const errors = outcome.problems.filter(({ severity }) => severity === "ERROR");
    return stderr.line(stderr.paint("red", `${counted(errors.length, "problem")}. Nothing was deployed.`));
  }
  for (const change of outcome.changes.filter(({ action }) => action !== "UNCHANGED")) {
    const verb = stdout.paint(COLOURS[change.action], change.action.toLowerCase());
    stdout.line(`${verb} ${printable(describeItem(change))}`);
    for (const line of change.diff ? printable(change.diff.replaceAll("\r\n", "\n")).slice(0, -1).split("\n") : [])
      stdout.line(/^[-+]/.test(line) ? stdout.paint(line.startsWith("+") ? "green" : "red", line) : line);
  }
  const counts = Object.entries(WORDS).map(
    ([action, word]) => `${outcome.changes.filter((change) => change.action === action).length} ${word}`,
  );
  stdout.line(`${outcome.applied ? "Deployed" : "Dry run, so nothing was saved"}: ${counts.join(", ")}.`);
}
