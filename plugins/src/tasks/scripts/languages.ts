import type { WorkerTask } from "@millrace/core";
import { z } from "zod";
import { commandList } from "./properties.ts";
import { defineScript, type Source } from "./script.ts";

/** A language whose tasks need nothing but a command that runs a file. */
interface Language {
  /** Its package, under `scripts`. */
  readonly id: string;
  readonly name: string;
  readonly image: string;
  readonly command: string;
  readonly file: Omit<Source, "text">;
  readonly example: string;
}

const TOTAL = '::{"outputs":{"total":42}}::';

const LANGUAGES: readonly Language[] = [
  {
    ...{ id: "go", name: "Go", image: "golang", command: "go run", file: { extension: "go", isVisible: true } },
    example: `package main\n\nimport "fmt"\n\nfunc main() { fmt.Println(\`${TOTAL}\`) }\n`,
  },
  {
    ...{ id: "perl", name: "Perl", image: "perl", command: "perl", file: { extension: "pl" } },
    example: `print '${TOTAL}', "\\n";\n`,
  },
  {
    ...{ id: "php", name: "PHP", image: "php", command: "php", file: { extension: "php" } },
    example: `<?php\necho '${TOTAL}', "\\n";\n`,
  },
  {
    ...{ id: "r", name: "R", image: "r-base", command: "Rscript", file: { extension: "R" } },
    example: `writeLines('${TOTAL}')\n`,
  },
  {
    ...{ id: "ruby", name: "Ruby", image: "ruby", command: "ruby", file: { extension: "rb" } },
    example: `puts '${TOTAL}'\n`,
  },
];

export const languageTasks: readonly WorkerTask[] = LANGUAGES.flatMap(({ id, name, image, command, file, example }) => [
  defineScript({
    type: `scripts.${id}.Commands`,
    summary: `Run shell commands where ${name} is installed.`,
    properties: { commands: commandList },
    examples: [
      {
        title: "Run a namespace file",
        properties: { namespaceFiles: { enabled: true }, commands: [`${command} report.${file.extension}`] },
      },
    ],
    script: ({ commands }) => ({ image, commands }),
  }),
  defineScript({
    type: `scripts.${id}.Script`,
    summary: `Run ${name} that is written in the flow.`,
    properties: { script: z.string().describe(`The ${name} code.`) },
    examples: [{ title: "Give later tasks a value, as outputs.ID.vars.total", properties: { script: example } }],
    script: ({ script }) => ({ image, commands: [command], source: { ...file, text: script } }),
  }),
]);
