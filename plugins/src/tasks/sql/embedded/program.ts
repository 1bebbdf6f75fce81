import { constants, existsSync } from "node:fs";
import { cp, realpath } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { type Abilities, TaskFailure } from "@millrace/core";
import { shippedPath } from "../../../shipped-files.ts";
import type { OwnFiles } from "../../scripts/own-files.ts";

const SQL_PROGRAMS = shippedPath("sql");
const NOT_FOUND = 127;
const MAX_COMPLAINT_LENGTH = 4000;

/** A database that is a library. It is loaded only by plugins/sql/NAME/main.js. */
export interface Program {
  readonly name: string;
  readonly title: string;
  /** All that it may import, each after the package that depends on it. */
  readonly packages: readonly string[];
}

export type ProgramAbilities = Pick<Abilities, "runner" | "origin" | "signal">;

/** Runs it as a process in the task's folder, and resolves if that ends well. */
export async function runProgram(
  program: Program,
  job: object,
  own: OwnFiles,
  { runner, signal, origin }: ProgramAbilities,
): Promise<void> {
  const jobFile = await own.write("sql/job.json", JSON.stringify({ ...job, isConfined: !origin.trusted }));
  const [node, folder] = origin.trusted ? [process.execPath, SQL_PROGRAMS] : ["node", await copyProgram(program, own)];

  let complaint = "";
  const { exitCode } = await runner.run({
    argv: [node, join(folder, program.name, "main.js"), jobFile],
    env: {},
    workingDir: own.workingDir,
    signal,
    onLine: (stream, line) => {
      if (stream === "stderr") complaint = `${complaint}${line}\n`.slice(0, MAX_COMPLAINT_LENGTH);
    },
  });
  if (exitCode === 0) return;
  const { title } = program;
  if (exitCode === NOT_FOUND && !origin.trusted) {
    throw new TaskFailure(
      `this tenant is not trusted, so ${title} runs in a sandbox, which has no Node.js. The operator can add its folder to MILLRACE_SANDBOX_PATHS`,
    );
  }
  throw new TaskFailure(complaint.trim() || `${title} ended with exit code ${exitCode}. It may have run out of memory`);
}

/** A sandbox does not see where Millrace is installed. These are copies, since it could write through a hard link. */
async function copyProgram({ packages }: Program, own: OwnFiles): Promise<string> {
  const folder = own.path("sql/program");
  const options = { recursive: true, mode: constants.COPYFILE_FICLONE };
  await cp(SQL_PROGRAMS, folder, options);
  await own.write("sql/program/package.json", '{ "type": "module" }');
  const dependents = [SQL_PROGRAMS];
  for (const name of packages) {
    const places = dependents.flatMap(
      (dependent) => createRequire(join(dependent, "index.js")).resolve.paths(name) ?? [],
    );
    const found = places.map((place) => join(place, name)).find((path) => existsSync(path));
    if (!found) continue;
    const source = await realpath(found);
    dependents.unshift(source);
    await cp(source, join(folder, "node_modules", name), options);
  }
  return folder;
}
