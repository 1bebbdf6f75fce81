import { runCommand } from "./program.ts";
import { stderr, stdout } from "./terminal/output.ts";

declare const MILLRACE_VERSION: string;

// A reader that has gone, as in `millrace run flow.yaml | head`, must not keep a command from cleaning up.
for (const output of [process.stdout, process.stderr]) output.on("error", () => undefined);

const terminal = { stdout, stderr, stdin: () => process.stdin, env: process.env };
const code = await runCommand(process.argv.slice(2), terminal, MILLRACE_VERSION);

// Leaves once the output is written, whatever timers a library has left behind.
process.stderr.write("", () => process.stdout.write("", () => process.exit(code)));
