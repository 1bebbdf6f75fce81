import { type Diagnostic, formatDiagnostic, TaskFailure } from "@millrace/core";
import { WrongKeyError } from "@millrace/prisma";

export type ErrorCode =
  "UNAUTHENTICATED" | "FORBIDDEN" | "NOT_FOUND" | "BAD_USER_INPUT" | "CONFLICT" | "LIMIT_EXCEEDED";

/** A refusal that the caller is meant to read. Any other error is ours, and its message stays in the server's log. */
export class ServiceError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly diagnostics?: readonly Diagnostic[],
  ) {
    super(message);
  }
}

export function notFound(what: string): never {
  throw new ServiceError("NOT_FOUND", `there is no ${what}`);
}

/** What would fail a task is, from a caller, bad input. */
export function refuseFailure(error: unknown): never {
  if (error instanceof TaskFailure) badInput(error.message);
  throw error;
}

/** The other way round: what would be refused to a caller fails a task. */
export function failTask(error: unknown): never {
  throw error instanceof ServiceError ? new TaskFailure(error.message) : error;
}

export function badInput(message: string): never {
  throw new ServiceError("BAD_USER_INPUT", message);
}

export function conflict(message: string): never {
  throw new ServiceError("CONFLICT", message);
}

export function overLimit(message: string): never {
  throw new ServiceError("LIMIT_EXCEEDED", message);
}

/** Refuses with a message that names every problem. */
export function invalid(diagnostics: readonly Diagnostic[]): never {
  throw new ServiceError("BAD_USER_INPUT", diagnostics.map((one) => formatDiagnostic(one)).join("\n"), diagnostics);
}

/** The refusal that an error amounts to, if it is the caller's doing. */
export function asRefusal(error: unknown): ServiceError | undefined {
  if (error instanceof ServiceError) return error;
  if (error instanceof WrongKeyError)
    return new ServiceError("CONFLICT", `this execution can't be opened: ${error.message}`);
  // PostgreSQL is the one place that every name, id and search passes through, and it is the one that minds.
  const hasNul = error instanceof Error && error.message.includes('invalid byte sequence for encoding "UTF8": 0x00');
  return hasNul
    ? new ServiceError("BAD_USER_INPUT", "names, ids and searches can't contain a NUL character")
    : undefined;
}

/** Trims a name, and refuses one that is empty or too long. */
export function checkName(what: string, name: string): string {
  const trimmed = name.trim();
  return trimmed.length > 0 && trimmed.length <= 200 ? trimmed : badInput(`${what} must have 1 to 200 characters`);
}

/** Undefined in place of a refusal. Any other error is still thrown. */
export async function unlessRefused<T>(asked: Promise<T>): Promise<T | undefined> {
  try {
    return await asked;
  } catch (error) {
    if (asRefusal(error)) return undefined;
    throw error;
  }
}
