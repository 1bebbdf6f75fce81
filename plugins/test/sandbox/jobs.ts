import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, chownSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { buildSync } from "esbuild";
import { onTestFinished } from "vitest";
import type { createSandboxRunner } from "../../src/index.ts";
import { scratch } from "../processes.ts";

export interface Job {
  readonly script: string;
  readonly env?: Record<string, string>;
  readonly options?: Parameters<typeof createSandboxRunner>[2];
  /** The worker's own variables. */
  readonly workerEnv?: Record<string, string>;
}

export interface RunningJob {
  readonly worker: ChildProcess;
  readonly folder: string;
  readonly lines: readonly string[];
  /** All of the lines. The last says how the script ended. */
  readonly ended: Promise<readonly string[]>;
}

export const IS_ROOT = process.geteuid?.() === 0;

/** Whom to run the worker as. Only root can try both. */
export const SERVERS: readonly { who: string; uid?: number }[] = IS_ROOT
  ? [{ who: "root" }, { who: "an ordinary user", uid: 64_321 }]
  : [{ who: "an ordinary user" }];

let bundle: string | undefined;

/** A scratch folder that every user can read. */
export function openScratch(): string {
  const folder = scratch();
  chmodSync(folder, 0o755);
  return folder;
}

export function startJob(job: Job, uid?: number): RunningJob {
  const entryPoints = [join(import.meta.dirname, "worker.ts")];
  const banner = { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' };
  bundle ??= buildSync({ entryPoints, banner, bundle: true, write: false, platform: "node", format: "esm" })
    .outputFiles[0]?.text;
  const home = openScratch();
  if (uid !== undefined) chownSync(home, uid, uid);
  writeFileSync(join(home, "worker.mjs"), bundle ?? "");
  const folder = join(home, "work");
  const env = { PATH: process.env.PATH, HOME: home, JOB: JSON.stringify({ ...job, folder }), ...job.workerEnv };
  // It inherits an open file, as a server can from whatever starts it. Node.js looks after only the first few.
  const argv = ["-c", 'exec "$0" worker.mjs 200<worker.mjs', process.execPath];
  const worker = spawn("/bin/bash", ["--norc", ...argv], { cwd: home, env, uid, gid: uid });
  onTestFinished(() => void worker.kill("SIGKILL"));
  const lines: string[] = [];
  for (const stream of [worker.stdout, worker.stderr]) createInterface(stream).on("line", (line) => lines.push(line));
  return { worker, folder, lines, ended: once(worker, "close").then(() => lines) };
}

/** The host's processes whose command line holds the text. */
export function processesWith(text: string): string[] {
  return readdirSync("/proc").filter((pid) => {
    try {
      return /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/cmdline`, "utf8").includes(text);
    } catch {
      return false;
    }
  });
}
