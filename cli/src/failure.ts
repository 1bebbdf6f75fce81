import type { Diagnostic } from "@millrace/core";

/** The exit codes of every command. */
export const EXIT = { ok: 0, failed: 1, invalid: 2, denied: 3, notFound: 4, conflict: 5, unreachable: 6 } as const;

/** What `--json` calls each failure. Where the API has a name for it, that is the one. */
const EXIT_OF_CODE = new Map<string, number>([
  ["FAILED", EXIT.failed],
  ["BAD_USER_INPUT", EXIT.invalid],
  ["UNAUTHENTICATED", EXIT.denied],
  ["FORBIDDEN", EXIT.denied],
  ["NOT_FOUND", EXIT.notFound],
  ["CONFLICT", EXIT.conflict],
  ["UNREACHABLE", EXIT.unreachable],
]);

/** Ends the command with one line, and no stack trace. */
export class CommandFailure extends Error {
  constructor(
    message: string,
    readonly exitCode: number = EXIT.failed,
    readonly details: { readonly code?: string; readonly diagnostics?: readonly Diagnostic[] } = {},
  ) {
    super(message);
  }

  /** The failure that one of the API's error codes stands for. */
  static of(code: string, message: string, diagnostics?: readonly Diagnostic[]): CommandFailure {
    return new CommandFailure(message, EXIT_OF_CODE.get(code), { code, diagnostics });
  }

  get code(): string {
    return this.details.code ?? [...EXIT_OF_CODE].find(([, exit]) => exit === this.exitCode)?.[0] ?? "FAILED";
  }

  toJSON(): object {
    return { code: this.code, message: this.message, diagnostics: this.details.diagnostics };
  }
}

const REASONS = new Map([
  ["EACCES", "permission denied"],
  ["EPERM", "permission denied"],
  ["EROFS", "the file system is read-only"],
  ["ENOENT", "no such file or folder"],
  ["ENOTDIR", "part of the path is not a folder"],
  ["EEXIST", "it is not a folder"],
  ["EISDIR", "it is a folder"],
  ["ENOSPC", "the disk is full"],
  ["ECONNREFUSED", "the connection was refused"],
  ["ECONNRESET", "the connection was broken"],
  ["ENOTFOUND", "no such host"],
  ["EADDRINUSE", "it is already in use"],
  ["EADDRNOTAVAIL", "it is not an address of this machine"],
]);

/** Why a system call failed, in plain words. */
export function reasonOf(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  // Prisma puts the call that failed on lines of its own, before the reason.
  return REASONS.get(code) ?? message.trim().replace(/^.*\n/s, "");
}

/** For `catch`: lets a system call's error with this code pass. */
export function ignoring(code: string): (error: NodeJS.ErrnoException) => undefined {
  return (error) => {
    if (error.code !== code) throw error;
  };
}
