import { inspect } from "node:util";
import { Command, CommanderError } from "commander";
import { CommandFailure, EXIT } from "./failure.ts";
import { addCompletionCommands } from "./groups/completion.ts";
import { addDeploymentCommands } from "./groups/deployments.ts";
import { addExecutionCommands } from "./groups/executions.ts";
import { addFlowCommands } from "./groups/flows.ts";
import { addNamespaceCommands } from "./groups/namespaces.ts";
import type { Registry } from "./groups/registry.ts";
import { addServerCommands } from "./groups/server.ts";
import { addSignInCommands } from "./groups/sign-in.ts";
import { printable, type Terminal } from "./terminal/output.ts";

/** In the order of the help. */
const GROUPS: readonly ((registry: Registry) => void)[] = [
  // On this machine.
  addFlowCommands,
  addServerCommands,
  // Against a server.
  addSignInCommands,
  addDeploymentCommands,
  addExecutionCommands,
  addNamespaceCommands,
  addCompletionCommands,
];

/** Runs one command line, and gives its exit code. */
export async function runCommand(args: readonly string[], terminal: Terminal, version: string): Promise<number> {
  let code: number = EXIT.ok;
  // A command line that can't be parsed has no options to ask.
  let json = args.slice(0, args.includes("--") ? args.indexOf("--") : undefined).includes("--json");
  const program = new Command("millrace")
    .description("Run YAML workflows.")
    .version(version)
    .configureOutput({
      writeOut: (text) => terminal.stdout.stream.write(text),
      writeErr: (text) => terminal.stderr.stream.write(printable(text)),
    })
    .hook("preAction", (_, command) => void (json = command.opts().json === true))
    .exitOverride();
  addCommands({ program, terminal, finish: (given) => void (code = given) });
  try {
    await program.parseAsync(args, { from: "user" });
    return code;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return EXIT.ok;
    const failure = tell(terminal, error);
    if (json) terminal.stdout.json(JSON.stringify({ error: failure }));
    return failure.exitCode;
  }
}

export function addCommands(registry: Registry): void {
  for (const add of GROUPS) add(registry);
  offerJson(registry.program);
  pointToHelp(registry.program, "millrace");
}

/** Done here, so that no command can be without it. */
function offerJson(command: Command): void {
  for (const inner of command.commands) offerJson(inner);
  if (command.commands.length === 0 && !command.options.some(({ long }) => long === "--json"))
    command.option("--json", "print the result, or the error, as JSON");
}

function pointToHelp(command: Command, path: string): void {
  command.showHelpAfterError(`See ${path} --help.`);
  for (const inner of command.commands) pointToHelp(inner, `${path} ${inner.name()}`);
}

/** Says on standard error what went wrong, unless the parser has. */
function tell({ stderr }: Terminal, error: unknown): CommandFailure {
  if (error instanceof CommanderError) return new CommandFailure(error.message.replace(/^error: /, ""), EXIT.invalid);
  const isExpected = error instanceof CommandFailure;
  stderr.line(printable(isExpected ? `millrace: ${error.message}` : inspect(error)));
  return isExpected ? error : new CommandFailure(String(error));
}
