import { type Command, InvalidArgumentError, Option } from "commander";
import type { Terminal } from "../terminal/output.ts";

/**
 * What a group of commands adds itself to. Each command imports its code only as it runs, so that checking a file does
 * not wait for a server's worth of libraries. Every command is given `--json`.
 */
export interface Registry {
  readonly program: Command;
  readonly terminal: Terminal;
  /** Takes the exit code. */
  readonly finish: (code: number) => void;
}

export interface JsonOption {
  readonly json?: boolean;
}

export interface DataDirOptions extends JsonOption {
  readonly dataDir: string;
}

export interface RemoteOptions extends JsonOption {
  readonly context?: string;
  readonly url?: string;
  readonly tenant?: string;
}

/** A command that talks to a server, with the options that say which. */
export function remoteCommand(parent: Command, name: string): Command {
  return parent
    .command(name)
    .option("--context <name>", "a saved login, instead of the current one")
    .option("--url <address>", "the server, instead of MILLRACE_URL or the current context's")
    .option("--tenant <id>", "the tenant, instead of MILLRACE_TENANT or the context's");
}

/** Collects an option that may be repeated. */
export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function parseCount(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number, from 1.");
}

/** An option that takes one of some words in capitals, written in any case. */
export function choice(flags: string, description: string, words: readonly string[]): Option {
  return new Option(flags, description).choices(words).argParser((text) => {
    if (words.includes(text.toUpperCase())) return text.toUpperCase();
    throw new InvalidArgumentError(`It must be one of ${words.join(", ")}.`);
  });
}
