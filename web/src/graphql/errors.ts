import { CombinedGraphQLErrors } from "@apollo/client";
import type { Diagnostic } from "@/generated/graphql";

function extensionsOf(error: unknown): Record<string, unknown> {
  return (CombinedGraphQLErrors.is(error) && error.errors[0]?.extensions) || {};
}

/** The API's `extensions.code`, or nothing when the API never answered. */
export function errorCode(error: unknown): string | undefined {
  const { code } = extensionsOf(error);
  return typeof code === "string" ? code : undefined;
}

/** The API never answered, so what it said last still stands. */
export function isOutage(error: unknown): boolean {
  return error !== undefined && errorCode(error) === undefined;
}

export function diagnosticsOf(error: unknown): Diagnostic[] {
  const { diagnostics } = extensionsOf(error);
  return Array.isArray(diagnostics) ? (diagnostics as Diagnostic[]) : [];
}

export function describeError(error: unknown): string {
  // This is how fetch reports a connection that failed.
  if (error instanceof TypeError) return "The server can't be reached. Check that Millrace is running.";
  return error instanceof Error ? error.message : "Something went wrong.";
}

/** The API's messages are clauses, with no capital and no full stop. */
export function asSentence(message: string): string {
  return message.charAt(0).toUpperCase() + message.slice(1) + (/[.?!]$/.test(message) ? "" : ".");
}
