import type { DeployOptions } from "../commands/deploy.ts";
import type { PullOptions } from "../commands/pull.ts";
import { type Registry, remoteCommand, repeated } from "./registry.ts";

const NAMESPACE = ["--namespace <id>", "only this namespace and those below it; repeat it for more"] as const;

export function addDeploymentCommands({ program, terminal, finish }: Registry): void {
  program.commandsGroup("Flows on a server:");

  remoteCommand(program, "deploy")
    .description("save a folder's flows, templates, tests and files on the server: all of them, or none")
    .argument("<folder>", "the folder")
    .option(...NAMESPACE, repeated)
    .option("--dry-run", "only show what would change, with a diff")
    .option("--prune", "delete what the folder lacks, in the namespaces that it covers or --namespace names")
    .option("--allow-empty", "let --prune delete all of a namespace's flows, templates, tests or files")
    .action(async (folder: string, options: DeployOptions) =>
      finish(await (await import("../commands/deploy.ts")).deploy(folder, options, terminal)),
    );

  remoteCommand(program, "pull")
    .description("write the server's flows, templates, tests and files into a folder")
    .argument("<folder>", "the folder, which is made if need be")
    .option(...NAMESPACE, repeated)
    .option("--force", "overwrite local edits")
    .action(async (folder: string, options: PullOptions) =>
      finish(await (await import("../commands/pull.ts")).pull(folder, options, terminal)),
    );
}
