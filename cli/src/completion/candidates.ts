import type { Argument, Command, Option } from "commander";
import { readRemote } from "../settings/remote.ts";

export interface Candidate {
  readonly word: string;
  readonly description: string;
}

/** A shell puts a candidate on the command line as it is. */
const PLAIN = /^[\w.-]+$/;

/** What the last of these words may become, read from the tree of commands. */
export async function candidatesFor(
  program: Command,
  words: readonly string[],
  env: NodeJS.ProcessEnv,
): Promise<Candidate[]> {
  const current = words.at(-1) ?? "";
  let [command, position] = [program, 0];
  let open: Option | undefined;
  // Bash makes three words of --level=WARN.
  for (const word of words.slice(0, -1).filter((one) => one !== "=")) {
    const inner = command.commands.find((one) => one.name() === word);
    if (open) open = undefined;
    else if (word.startsWith("-")) open = command.options.find(({ long, required }) => required && long === word);
    else if (inner) command = inner;
    else position++;
  }

  const help = command.createHelp();
  let found: Candidate[];
  if (open) found = await valuesOf(open, env);
  else if (current.startsWith("-"))
    found = help.visibleOptions(command).map(({ long = "", description }) => ({ word: long, description }));
  else if (command.commands.length > 0)
    found = help.visibleCommands(command).map((one) => ({ word: one.name(), description: one.description() }));
  else found = await valuesOf(command.registeredArguments[position], env);
  return found.filter(({ word }) => word.startsWith(current) && PLAIN.test(word));
}

async function valuesOf(slot: Argument | Option | undefined, env: NodeJS.ProcessEnv): Promise<Candidate[]> {
  if (slot?.name() !== "context") return (slot?.argChoices ?? []).map((word) => ({ word, description: "" }));
  const { contexts } = await (await import("../remote/contexts.ts")).readContexts(readRemote(env).contextsFile);
  return contexts.map(({ name }) => ({ word: name, description: "" }));
}
