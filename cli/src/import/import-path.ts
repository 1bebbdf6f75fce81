import { stat } from "node:fs/promises";
import { compileFlow, type Diagnostic, formatAddress, type Limits, namespaceName } from "@millrace/core";
import { CommandFailure, EXIT, reasonOf } from "../failure.ts";
import { whereAt } from "./flow-lines.ts";
import type { Conversion, ConvertedFlow, Finding, ImportOptions } from "./format.ts";
import { FORMATS } from "./formats.ts";
import { printFlow } from "./print-flow.ts";

export interface ImportedFlow extends ConvertedFlow {
  /** It compiles. */
  readonly yaml: string;
  /** Whether nothing in it, or in its file as a whole, is UNCONVERTED. */
  readonly converted: boolean;
}

export interface Imported extends Conversion {
  readonly namespace: string;
  readonly flows: readonly ImportedFlow[];
}

type Options = Omit<ImportOptions, "namespace"> & { readonly namespace?: string };

/** Converts a file or a folder of any format that we know. It writes nothing. */
export async function importPath(path: string, options: Options): Promise<Imported> {
  const takes = FORMATS.map((format) => format.takes).join("; or ");
  return (await importIfKnown(path, options)) ?? refuse(`there is nothing to import in ${path}. It takes ${takes}`);
}

export async function importIfKnown(path: string, options: Options): Promise<Imported | undefined> {
  await stat(path).catch((error: unknown) => refuse(`can't read ${path}: ${reasonOf(error)}`));
  const named = namespaceName.optional().safeParse(options.namespace);
  if (!named.success) refuse(`--namespace ${named.error.issues[0]?.message}`);
  for (const format of FORMATS) {
    if (!(await format.recognises(path))) continue;
    const complete = { ...options, namespace: options.namespace ?? format.name };
    return finish(await format.convert(path, complete), complete);
  }
  return undefined;
}

function finish(conversion: Conversion, { namespace, catalog, limits }: ImportOptions): Imported {
  const findings = [...conversion.findings];
  const flows = new Map<string, ConvertedFlow & { yaml: string }>();
  for (const flow of conversion.flows) {
    const leaveOut = (reason: string): void =>
      void findings.push({
        severity: "UNCONVERTED",
        ...flow.source,
        message: `${flow.document.id} is not written: ${reason}`,
      });
    // Some file systems would take two ids that differ only in case for one file.
    const address = formatAddress(flow.document).toLowerCase();
    const [yaml, earlier] = [printFlow(flow.document), flows.get(address)?.source];
    const { diagnostics } = compileFlow(yaml, catalog, limits);
    const errors = diagnostics.filter(({ severity }) => severity === "ERROR");
    findings.push(...placed(diagnostics, { ...flow, yaml }, limits));
    if (earlier) leaveOut(`${earlier.file}:${earlier.line} has the same id`);
    else if (errors.length === 0) flows.set(address, { ...flow, yaml });
    else if (!flow.placeOf) leaveOut(errors.map(({ message }) => message).join("; "));
  }
  const unconverted = findings.filter(({ severity }) => severity === "UNCONVERTED");
  const isWhole = ({ document, source }: ConvertedFlow): boolean =>
    !unconverted.some(({ flow, file }) => (flow === undefined ? file === source.file : flow === document.id));
  // Of two that name one thing, the one that says more is kept.
  const described = conversion.needs.toSorted((a, b) => (a.description?.length ?? 0) - (b.description?.length ?? 0));
  return {
    namespace,
    flows: [...flows.values()].map((flow) => ({ ...flow, converted: isWhole(flow) })),
    files: conversion.files,
    findings: distinct(findings, (one) => JSON.stringify([one.file, one.line, one.flow, one.task, one.message])).sort(
      byPlace,
    ),
    needs: distinct(described, ({ kind, name }) => `${kind} ${name}`).sort(
      (a, b) => compare(a.kind, b.kind) || compare(a.name, b.name),
    ),
  };
}

/** What the compiler says, at the lines of the source. */
function placed(diagnostics: readonly Diagnostic[], flow: Omit<ImportedFlow, "converted">, limits: Limits): Finding[] {
  const { placeOf, yaml, document } = flow;
  if (!placeOf || diagnostics.length === 0) return [];
  const where = whereAt(yaml, limits);
  return diagnostics.map(({ severity, line = 1, message }) => ({
    severity: severity === "ERROR" ? "UNCONVERTED" : "NOTE",
    ...placeOf(where(line)),
    flow: document.id,
    message,
  }));
}

function distinct<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}

function byPlace(a: Finding, b: Finding): number {
  return compare(a.file, b.file) || a.line - b.line;
}

/** The same order in every locale. */
function compare(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

function refuse(message: string): never {
  throw new CommandFailure(message, EXIT.invalid);
}
