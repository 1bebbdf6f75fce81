import type { Diagnostic } from "../flow/diagnostic.ts";

/** In the order in which they are saved. */
export const ITEM_KINDS = ["TEMPLATE", "FLOW", "TEST_SUITE", "FILE"] as const;
export type ItemKind = (typeof ITEM_KINDS)[number];
export type SourceKind = Exclude<ItemKind, "FILE">;

export const ITEM_NOUNS: Readonly<Record<ItemKind, string>> = {
  TEMPLATE: "template",
  FLOW: "flow",
  TEST_SUITE: "test suite",
  FILE: "file",
};

/** Names one thing that can be deployed. */
export interface ItemKey {
  readonly kind: ItemKind;
  readonly namespace: string;
  /** An id, or a file's path. */
  readonly name: string;
}

export interface DeploymentSource {
  readonly kind: SourceKind;
  /** What problems call it. */
  readonly file: string;
  readonly source: string;
}

/** One that is unchanged needs only its digest, and so does any in a dry run. */
export interface DeploymentFile {
  /** What problems call it. */
  readonly file: string;
  readonly namespace: string;
  readonly path: string;
  /** In hexadecimal. */
  readonly sha256?: string;
  /** Text, or a way to read the bytes that have the digest. It is called only if they are needed. */
  readonly content?: string | (() => AsyncIterable<Uint8Array>);
  /** The address of one of the caller's uploads. */
  readonly upload?: string;
}

/** Deletes what a deployment lacks, in the very namespaces that it has items in or names. */
export interface Pruning {
  readonly kinds: readonly ItemKind[];
  /** Without it, a namespace loses nothing of a kind of which the deployment has none there. */
  readonly allowEmpty: boolean;
  readonly keeps: (item: ItemKey) => boolean;
}

export interface Deployment {
  readonly sources: readonly DeploymentSource[];
  readonly files: readonly DeploymentFile[];
  /** If there are any, items that are neither in nor below one of them are left out. */
  readonly namespaces: readonly string[];
  readonly pruning?: Pruning;
  readonly dryRun: boolean;
}

export interface DeploymentProblem extends Diagnostic {
  readonly file?: string;
}

export interface DeploymentChange extends ItemKey {
  readonly action: "CREATE" | "UPDATE" | "DELETE" | "UNCHANGED";
  /** Absent for what is deleted. */
  readonly file?: string;
  /** The revision, or a file's version, that it has afterwards or had when it was deleted. */
  readonly revision: number;
  /** A unified diff, unless it is unchanged or its text is unknown or too long. */
  readonly diff: () => Promise<string | undefined>;
}

export interface DeploymentResult {
  readonly applied: boolean;
  /** If one is an error, there are no changes. */
  readonly problems: readonly DeploymentProblem[];
  readonly changes: readonly DeploymentChange[];
}

export interface PulledItem extends ItemKey {
  /** Absent for a file. */
  readonly source?: string;
  readonly open: () => AsyncIterable<Uint8Array> | string;
}

export interface NamespaceScope {
  readonly namespace: string;
  readonly includeChildNamespaces: boolean;
}

/** Deploys and pulls with the permissions of the flow's authors. A refusal is a `TaskFailure`. */
export interface Deployments {
  /** All or nothing. It never deletes the task's own flow. */
  apply(scope: NamespaceScope, deployment: Omit<Deployment, "namespaces">): Promise<DeploymentResult>;
  read(scope: NamespaceScope, kind: ItemKind): AsyncIterable<PulledItem>;
}

export function itemId({ kind, namespace, name }: ItemKey): string {
  return `${namespace}/${kind}/${name}`;
}

/** `flow shop/orders` */
export function describeItem({ kind, namespace, name }: ItemKey): string {
  return `${ITEM_NOUNS[kind]} ${namespace}/${name}`;
}
