import { InvalidArgumentError } from "commander";
import type { StartOptions } from "../commands/start.ts";
import type { VerifyOptions } from "../commands/verify-audit.ts";
import type { DataDirOptions, Registry } from "./registry.ts";

export function addServerCommands({ program, finish }: Registry): void {
  program.commandsGroup("The server:");

  program
    .command("start")
    .description("serve the web app and the API, and run flows")
    .option("--port <number>", "the port to listen on", parsePort, 8080)
    .option("--host <address>", "the address to listen on", "127.0.0.1")
    .option("--data-dir <folder>", "where to keep data", ".millrace")
    .option("--roles <list>", "the parts to run in this process", "api,web,worker,scheduler")
    .option("--json", "log as JSON lines")
    .action(async (options: StartOptions) => finish(await (await import("../commands/start.ts")).start(options)));

  program
    .command("backup")
    .description("write all of the database to a file")
    .argument("<file>", "the file to create")
    .option("--data-dir <folder>", "where the data is kept", ".millrace")
    .action(async (file: string, options: DataDirOptions) =>
      finish(await (await import("../commands/backup.ts")).backup(file, options)),
    );

  program
    .command("restore")
    .description("load a backup into an empty installation")
    .argument("<file>", "the backup")
    .option("--data-dir <folder>", "where to keep data", ".millrace")
    .action(async (file: string, options: DataDirOptions) =>
      finish(await (await import("../commands/restore.ts")).restore(file, options)),
    );

  program
    .command("rotate-key")
    .description("encrypt all secrets anew, under a new master key")
    .option("--data-dir <folder>", "where the data is kept", ".millrace")
    .action(async (options: DataDirOptions) =>
      finish(await (await import("../commands/rotate-key.ts")).rotateKey(options)),
    );

  program
    .command("verify-audit")
    .description("check the hash chain of every audit log")
    .option("--data-dir <folder>", "where the data is kept", ".millrace")
    .option("--hash <hash...>", "hashes that an earlier check printed, which must still be there")
    .action(async (options: VerifyOptions) =>
      finish(await (await import("../commands/verify-audit.ts")).verifyAudit(options)),
    );
}

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("It must be a number from 0 to 65535.");
}
