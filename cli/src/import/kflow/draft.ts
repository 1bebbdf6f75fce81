import type { Finding, Where, Written } from "../format.ts";

/** `where` is in the pipeline's file. */
export type Say = (severity: Finding["severity"], where: Where, message: string) => void;

// The task has not been checked yet, so any part of it may be of the wrong kind.

export function mapOf(value: unknown): Written {
  return typeof value === "object" && value !== null ? (value as Written) : {};
}

export function mapsOf(value: unknown): Written[] {
  return Array.isArray(value) ? value.map(mapOf) : [];
}
