import type { ImportCommandOptions } from "../commands/import.ts";
import type { RunOptions } from "../commands/run.ts";
import type { ShowOptions } from "../commands/show.ts";
import type { TestOptions } from "../commands/test.ts";
import { choice, type JsonOption, parseCount, type Registry, remoteCommand, repeated } from "./registry.ts";

export function addFlowCommands({ program, terminal, finish }: Registry): void {
  program.commandsGroup("Flows on this machine:");

  program
    .command("validate")
    .description("check flows and test suites, and report every problem with its line and column")
    .argument("<path...>", "flow files, folders of them, or files that import takes")
    .action(async (paths: string[], options: JsonOption) =>
      finish(await (await import("../commands/validate.ts")).validate(paths, options)),
    );

  program
    .command("run")
    .description("run a flow here, with no server or account")
    .argument("<file>", "the flow, or a file that import takes")
    .option("--flow <id>", "which flow, if the file has several DAGs")
    .option("--input <id=value>", "an input; repeat it for more", repeated)
    .option("--files <folder>", "a folder whose files are those of the flow's namespace; by default _files beside it")
    .option("--watch", "run it again whenever it, the flows beside it or those files change")
    .option("--json", "print the result as JSON, and the progress on standard error")
    .action(async (file: string, options: RunOptions) =>
      finish(await (await import("../commands/run.ts")).run(file, options)),
    );

  program
    .command("test")
    .description("run flows' test suites here, with no server or account")
    .argument("<path...>", "folders, suites, or flows whose suites to run")
    .option("--filter <text>", "only the cases with this text in their NAMESPACE/SUITE/CASE")
    .option("--flows <folder>", "another folder to find flows in; repeat it for more", repeated)
    .option("--files <folder>", "a folder whose files are those of each tested namespace")
    .option("--junit <file>", "also write the results to this file, as JUnit XML")
    .option("--json", "print the results as JSON, and the progress on standard error")
    .action(async (paths: string[], options: TestOptions) =>
      finish(await (await import("../commands/test.ts")).test(paths, options, terminal)),
    );

  program
    .command("import")
    .description("convert Airflow, KFlow, docker-pipeline or SWEEP files to flows, with a report")
    .argument("<path>", "one such file, or a folder of DAGs")
    .requiredOption("--out <folder>", "where to write them, in the layout that deploy takes")
    .option("--namespace <id>", "the namespace of the flows; by default the format's name, such as airflow")
    .addOption(choice("--airflow-version <major>", "the Airflow that ran them, instead of a guess", ["1", "2", "3"]))
    .option("--force", "replace files in --out that differ")
    .action(async (path: string, options: ImportCommandOptions) =>
      finish(await (await import("../commands/import.ts")).importFlows(path, options, terminal)),
    );

  remoteCommand(program, "show")
    .description("print a flow as a tree, from a file or from a server")
    .argument("<flow>", "a file, or NAMESPACE/FLOW")
    .option("--flow <id>", "which flow, if the file has several DAGs")
    .option("--revision <number>", "a revision, instead of the latest", parseCount)
    .action(async (flow: string, options: ShowOptions) =>
      (await import("../commands/show.ts")).show(flow, options, terminal),
    );

  program
    .command("schema")
    .description("print the JSON Schema of flows, for editors")
    .action(async () => (await import("../commands/schema.ts")).schema(terminal));
}
