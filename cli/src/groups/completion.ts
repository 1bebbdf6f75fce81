import { Argument } from "commander";
import { candidatesFor } from "../completion/candidates.ts";
import { SCRIPTS } from "../completion/scripts.ts";
import type { JsonOption, Registry } from "./registry.ts";

export function addCompletionCommands({ program, terminal }: Registry): void {
  program.commandsGroup("Commands:");

  program
    .command("completion")
    .description("print a script that completes these commands in a shell")
    .addArgument(new Argument("<shell>").choices(Object.keys(SCRIPTS)))
    .action((shell: keyof typeof SCRIPTS, { json }: JsonOption) => {
      if (json) terminal.stdout.json(JSON.stringify({ shell, script: SCRIPTS[shell] }));
      else terminal.stdout.line(SCRIPTS[shell]);
    });

  // Saved scripts call this, so its name and its lines must stay as they are.
  program
    .command("__complete", { hidden: true })
    .argument("[word...]")
    .action(async (words: string[]) => {
      for (const { word, description } of await candidatesFor(program, words, terminal.env))
        terminal.stdout.line(`${word}\t${description}`);
    });
}
