import { basename } from "node:path";
import { type Catalog, compileFlow, type Diagnostic, type Flow, type Limits } from "@millrace/core";
import { type FlowFile, readFlowFile } from "./flow-files.ts";
import type { Finding, NamespaceFile } from "./import/format.ts";
import type { Imported } from "./import/import-path.ts";

/** What a file of another orchestrator gives, beside its first flow. */
export interface Foreign {
  readonly flows: readonly {
    readonly flow: Flow;
    readonly source: string;
    readonly lineOf: (line: number) => number;
  }[];
  readonly files: readonly NamespaceFile[];
  /** The passwords in the file, by the names of the secrets that stand for them. */
  readonly secrets: ReadonlyMap<string, string>;
}

export interface AnyFile extends FlowFile {
  readonly foreign?: Foreign;
}

export interface Reading {
  readonly limits: Limits;
  readonly catalog: Catalog;
  readonly env: NodeJS.ProcessEnv;
}

/** Reads a flow, or else converts the file as `millrace import` would. Its diagnostics are at the file's own lines. */
export async function readAnyFile(path: string, { limits, catalog, env }: Reading): Promise<AnyFile> {
  const own = await readFlowFile(path, limits, catalog);
  const isMeantAsFlow = /^id *:/m.test(own.source) && /^namespace *:/m.test(own.source);
  // Python may be in an encoding that a flow can't.
  const isPython = /\.py$/i.test(path);
  if (own.flow || own.isSuite || (!isPython && (own.source === "" || isMeantAsFlow))) return own;

  const { importIfKnown } = await import("./import/import-path.ts");
  const secrets = new Map<string, string>();
  const onSecret = (name: string, value: string): void => void secrets.set(name, value);
  const imported = await importIfKnown(path, { limits, catalog, env, onSecret }).catch((error: unknown) => {
    // The flow's reader has said why the file can't be read.
    if (own.source === "") return undefined;
    throw error;
  });
  if (!imported) return own;
  const { whereAt } = await import("./import/flow-lines.ts");
  const flows = imported.flows.flatMap(({ yaml: source, placeOf, source: place }) => {
    const { flow } = compileFlow(source, catalog, limits);
    const where = whereAt(source, limits);
    const lineOf = (line: number): number => (placeOf?.(where(line)) ?? place).line;
    return flow ? [{ flow, source, lineOf }] : [];
  });
  const [first] = flows;
  const diagnostics = diagnosticsOf(imported, basename(path));
  return {
    flow: first?.flow,
    source: first?.source ?? "",
    diagnostics,
    foreign: { flows, files: imported.files, secrets },
  };
}

/** The flow that `--flow` names, which a file with several needs. */
export function chooseFlow(file: AnyFile, id: string | undefined): AnyFile {
  const { flow, source, foreign, diagnostics } = file;
  if (!flow) return file;
  const all = foreign?.flows ?? [{ flow, source }];
  const chosen = id === undefined && all.length === 1 ? all[0] : all.find((one) => one.flow.id === id);
  if (chosen) return { ...file, flow: chosen.flow, source: chosen.source };
  const problem = id === undefined ? "it has several flows" : `it has no flow "${id}"`;
  const message = `${problem}. Give --flow one of ${all.map((one) => one.flow.id).join(", ")}`;
  return { source, diagnostics: [...diagnostics, { severity: "ERROR", message }] };
}

/** What was not carried over is a warning if there is a flow all the same. */
function diagnosticsOf({ flows, findings, needs }: Imported, name: string): Diagnostic[] {
  const written = new Set(flows.map(({ document }) => document.id));
  const diagnosticOf = ({ severity, file, line, flow, task, message }: Finding): Diagnostic => {
    const hasFlow = flow === undefined ? written.size > 0 : written.has(flow);
    const subject = [file !== name && `${file}:${line}`, written.size > 1 && flow, task && `task "${task}"`].filter(
      Boolean,
    );
    return {
      severity: severity === "NOTE" || hasFlow ? "WARNING" : "ERROR",
      message: [...subject, message].join(": "),
      line: file === name ? line : undefined,
    };
  };
  const missing = needs.filter(({ kind }) => kind === "file");
  return [
    ...findings.map(diagnosticOf),
    ...missing.map((need): Diagnostic => ({
      severity: "WARNING",
      message: `${need.name} was not found beside it. ${need.description ?? ""}`.trim(),
    })),
  ];
}
