import type { RunOptions } from "../commands/run.ts";
import { type Registry, repeated } from "./registry.ts";

export function addFlowCommands({ program, finish }: Registry): void {
  program.commandsGroup("Flows on this machine:");

  program
    .command("validate")
    .description("check flows, and report every problem with its line and column")
    .argument("<path...>", "flow files, or folders of them")
    .action(async (paths: string[]) => finish(await (await import("../commands/validate.ts")).validate(paths)));

  program
    .command("run")
    .description("run a flow here, with no server or account")
    .argument("<file>", "the flow")
    .option("--input <id=value>", "an input; repeat it for more", repeated)
    .option("--files <folder>", "a folder whose files are those of the flow's namespace")
    .option("--json", "print the result as JSON, and the progress on standard error")
    .action(async (file: string, options: RunOptions) =>
      finish(await (await import("../commands/run.ts")).run(file, options)),
    );
}
