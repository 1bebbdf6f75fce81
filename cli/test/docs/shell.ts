import { spawnSync } from "node:child_process";
import { Command } from "commander";
import { addCommands } from "../../src/program.ts";
import { filesIn, read } from "./pages.ts";

export const withInner = (command: Command): Command[] => [command, ...command.commands.flatMap(withInner)];

/** The real commands, which parse their arguments and do nothing. */
export function idleProgram(): Command {
  const silent = () => undefined;
  const program = new Command("millrace").exitOverride().configureOutput({ writeOut: silent, writeErr: silent });
  addCommands({ program, terminal: undefined, finish: silent });
  for (const command of withInner(program)) if (command.commands.length === 0) command.action(silent);
  return program;
}

/** The words of each call of a program, up to a pipe, a redirection or a comment. */
function callsOf(program: string, script: string): string[][] {
  const call = new RegExp(`(?<=^|[\\s(])${program} ((?:"[^"]*"|'[^']*'|[^\\n|<>)#;&])*)`, "g");
  return [...script.replace(/(^|\s)# .*/g, "").matchAll(call)].map(([, rest]) =>
    (rest.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/^(["'])(.*)\1$/, "$2")),
  );
}

function problemsInCall(words: string[]): string[] {
  try {
    idleProgram().parse(words, { from: "user" });
    return [];
  } catch (error) {
    return error.exitCode === 0 ? [] : [`millrace ${words.join(" ")}: ${error.message}`];
  }
}

/** A sentence may leave a command's arguments out, so only the command and its options are looked up. */
export function problemsInMention(span: string): string[] {
  return callsOf("millrace", span).flatMap((words) => {
    if (words[0] === "COMMAND") return [];
    let command = idleProgram();
    for (const word of words) {
      if (command.commands.length === 0 || word.startsWith("-")) break;
      command = command.commands.find((inner) => inner.name() === word);
      if (!command) return [`${span}: there is no command "${word}"`];
    }
    const known = ["--help", "--version", ...command.options.map(({ long }) => long)];
    return words.filter((word) => word.startsWith("--") && !known.includes(word)).map((word) => `${span}: no ${word}`);
  });
}

const SCRIPTS = Object.keys(JSON.parse(read("package.json")).scripts);
const TESTS = ["core", "prisma", "plugins", "services", "workers", "api", "cli"].flatMap((workspace) =>
  filesIn(`${workspace}/test`, /\.test\.ts$/),
);

export function problemsInCommands(script: string): string[] {
  return [
    ...callsOf("millrace", script).flatMap(problemsInCall),
    ...callsOf("npm start --", script).flatMap((words) => problemsInCall(["start", ...words])),
    ...callsOf("npm run", script).flatMap(([name]) => (SCRIPTS.includes(name) ? [] : [`npm has no script ${name}`])),
    ...callsOf("vitest run", script)
      .flat()
      .filter((word) => word.includes("/test/") && !TESTS.some((path) => path.startsWith(word)))
      .map((word) => `no test is in ${word}`),
  ];
}

/** What a program says against the text on its standard input. */
export function complaintsOf(program: string, args: string[], input: string): string[] {
  const { status, stderr, error } = spawnSync(program, args, { input, encoding: "utf8" });
  return status === 0 ? [] : [error?.message ?? stderr];
}
