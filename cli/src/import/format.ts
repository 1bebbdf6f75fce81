import type { Catalog, Limits } from "@millrace/core";

/** A line of what was imported. Lines start at 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

/** The way to a value in a file. */
export type Where = readonly PropertyKey[];

export interface Finding extends Place {
  /** A NOTE is about something that works, with a difference. */
  readonly severity: "UNCONVERTED" | "NOTE";
  readonly flow?: string;
  /** As the source calls it. */
  readonly task?: string;
  readonly message: string;
}

/** What must be there before the flows can run. */
export interface Need {
  readonly kind: "key" | "secret" | "pool" | "package" | "file";
  readonly name: string;
  readonly description?: string;
}

/** A map of a flow, as it will be written. Entries that are undefined are left out. */
export type Written = Record<string, unknown>;

export interface ConvertedFlow {
  readonly document: Written & { readonly id: string; readonly namespace: string };
  readonly source: Place;
  /** From each task's name in the source to its id in the flow. */
  readonly tasks: Readonly<Record<string, string>>;
  /** Where a part of the document comes from. With it, what the compiler finds is reported at the source's lines. */
  readonly placeOf?: (where: Where) => Place;
}

export interface NamespaceFile {
  readonly path: string;
  /** Where it is on this machine. */
  readonly from: string;
}

export interface Conversion {
  readonly flows: readonly ConvertedFlow[];
  readonly files: readonly NamespaceFile[];
  readonly findings: readonly Finding[];
  readonly needs: readonly Need[];
}

export interface ImportOptions {
  readonly namespace: string;
  readonly catalog: Catalog;
  readonly limits: Limits;
  readonly env: NodeJS.ProcessEnv;
  /** A folder that is no part of the source, even if it is inside it. */
  readonly out?: string;
  /** How long one file may take to load, in milliseconds. */
  readonly timeLimit?: number;
  readonly airflowVersion?: 1 | 2 | 3;
  /** Hears the value of each password that became a secret. No result of an import holds one. */
  readonly onSecret?: (name: string, value: string) => void;
}

/** Another orchestrator's way of writing workflows. */
export interface Format {
  /** Also the default namespace. */
  readonly name: string;
  /** Finishes "It takes ...". */
  readonly takes: string;
  recognises(path: string): Promise<boolean>;
  convert(path: string, options: ImportOptions): Promise<Conversion>;
}
