import { Command, CommanderError, InvalidArgumentError } from "commander";
import type { BackupOptions } from "./commands/backup.ts";
import type { RunOptions } from "./commands/run.ts";
import type { StartOptions } from "./commands/start.ts";
import type { VerifyOptions } from "./commands/verify-audit.ts";
import { CommandFailure, EXIT } from "./failure.ts";

declare const MILLRACE_VERSION: string;

// Each command loads its own code, so that checking a file does not wait for a server's worth of libraries.

const program = new Command("millrace")
  .description("Run YAML workflows.")
  .version(MILLRACE_VERSION)
  .showHelpAfterError("See millrace --help.")
  .exitOverride();

program
  .command("start")
  .description("serve the web app and the API, and run flows")
  .option("--port <number>", "the port to listen on", parsePort, 8080)
  .option("--host <address>", "the address to listen on", "127.0.0.1")
  .option("--data-dir <folder>", "where to keep data", ".millrace")
  .option("--roles <list>", "the parts to run in this process", "api,web,worker,scheduler")
  .action(async (options: StartOptions) => exit(await (await import("./commands/start.ts")).start(options)));

program
  .command("validate")
  .description("check flows, and report every problem with its line and column")
  .argument("<path...>", "flow files, or folders of them")
  .action(async (paths: string[]) => exit(await (await import("./commands/validate.ts")).validate(paths)));

program
  .command("run")
  .description("run a flow here, with no server or account")
  .argument("<file>", "the flow")
  .option("--input <id=value>", "an input; repeat it for more", (input, inputs?: string[]) => [
    ...(inputs ?? []),
    input,
  ])
  .option("--files <folder>", "a folder whose files are those of the flow's namespace")
  .option("--json", "print the result as JSON, and the progress on standard error")
  .action(async (file: string, options: RunOptions) =>
    exit(await (await import("./commands/run.ts")).run(file, options)),
  );

program
  .command("backup")
  .description("write all of the database to a file")
  .argument("<file>", "the file to create")
  .option("--data-dir <folder>", "where the data is kept", ".millrace")
  .action(async (file: string, options: BackupOptions) =>
    exit(await (await import("./commands/backup.ts")).backup(file, options)),
  );

program
  .command("restore")
  .description("load a backup into an empty installation")
  .argument("<file>", "the backup")
  .option("--data-dir <folder>", "where to keep data", ".millrace")
  .action(async (file: string, options: BackupOptions) =>
    exit(await (await import("./commands/restore.ts")).restore(file, options)),
  );

program
  .command("rotate-key")
  .description("encrypt all secrets anew, under a new master key")
  .option("--data-dir <folder>", "where the data is kept", ".millrace")
  .action(async (options: BackupOptions) => exit(await (await import("./commands/rotate-key.ts")).rotateKey(options)));

program
  .command("verify-audit")
  .description("check the hash chain of every audit log")
  .option("--data-dir <folder>", "where the data is kept", ".millrace")
  .option("--hash <hash...>", "hashes that an earlier check printed, which must still be there")
  .action(async (options: VerifyOptions) =>
    exit(await (await import("./commands/verify-audit.ts")).verifyAudit(options)),
  );

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("It must be a number from 0 to 65535.");
}

/** Leaves once the output is written, whatever timers a library has left behind. */
function exit(code: number): void {
  process.stderr.write("", () => process.stdout.write("", () => process.exit(code)));
}

// A reader that has gone, as in `millrace run flow.yaml | head`, must not keep a command from cleaning up.
for (const output of [process.stdout, process.stderr]) output.on("error", () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    exit(error.exitCode === 0 ? EXIT.ok : EXIT.invalid);
  } else {
    console.error(error instanceof CommandFailure ? `millrace: ${error.message}` : error);
    exit(error instanceof CommandFailure ? error.exitCode : EXIT.failed);
  }
}
