import { constants, existsSync } from "node:fs";
import { cp, realpath } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { type Abilities, TaskFailure } from "@millrace/core";
import { DUCKDB_PROGRAM } from "../../../duckdb-program.ts";
import type { OwnFiles } from "../../scripts/own-files.ts";

const PLATFORM = `@duckdb/node-bindings-${process.platform}-${process.arch}`;
const PACKAGES = ["@duckdb/node-api", "@duckdb/node-bindings", "detect-libc", PLATFORM, `${PLATFORM}-musl`];
const NOT_FOUND = 127;
const MAX_COMPLAINT_LENGTH = 4000;

/** Runs plugins/duckdb/query.js, the only place where DuckDB is loaded, as a process in the task's folder. */
export async function runProgram(job: object, own: OwnFiles, abilities: Abilities): Promise<void> {
  const { runner, signal, origin } = abilities;
  const settings = { isConfined: !origin.trusted, spillFolder: own.path("duckdb/spill") };
  const jobFile = await own.write("duckdb/job.json", JSON.stringify({ ...job, ...settings }));
  const [node, folder] = origin.trusted ? [process.execPath, DUCKDB_PROGRAM] : ["node", await copyProgram(own)];

  let complaint = "";
  const { exitCode } = await runner.run({
    argv: [node, join(folder, "query.js"), jobFile],
    env: {},
    workingDir: own.workingDir,
    signal,
    onLine: (stream, line) => {
      if (stream === "stderr") complaint = `${complaint}${line}\n`.slice(0, MAX_COMPLAINT_LENGTH);
    },
  });
  if (exitCode === 0) return;
  if (exitCode === NOT_FOUND && !origin.trusted) {
    throw new TaskFailure(
      "this tenant is not trusted, so DuckDB runs in a sandbox, which has no Node.js. The operator can add its folder to MILLRACE_SANDBOX_PATHS",
    );
  }
  throw new TaskFailure(complaint.trim() || `DuckDB ended with exit code ${exitCode}. It may have run out of memory`);
}

/** A sandbox does not see where Millrace is installed. These are copies, since it could write through a hard link. */
async function copyProgram(own: OwnFiles): Promise<string> {
  const folder = own.path("duckdb/program");
  const options = { recursive: true, mode: constants.COPYFILE_FICLONE };
  await cp(DUCKDB_PROGRAM, folder, options);
  await own.write("duckdb/program/package.json", '{ "type": "module" }');
  const api = createRequire(join(DUCKDB_PROGRAM, "query.js")).resolve("@duckdb/node-api");
  const bindings = createRequire(api).resolve("@duckdb/node-bindings");
  const places = [bindings, api].flatMap((file) => createRequire(file).resolve.paths(dirname(PLATFORM)) ?? []);
  for (const name of PACKAGES) {
    const source = places.map((place) => join(place, name)).find((path) => existsSync(path));
    if (source) await cp(await realpath(source), join(folder, "node_modules", name), options);
  }
  return folder;
}
