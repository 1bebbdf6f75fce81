import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";

export interface Started {
  readonly pid: number;
  /** The first group of the pattern that it was waited for by. */
  readonly found: string;
  stop(): Promise<void>;
}

export const RUNNING_AT = /running at (\S+),/;

/** Starts a program, with none of the caller's Millrace settings, and waits until it prints what means that it is ready. */
export async function startProgram(
  argv: readonly [string, ...string[]],
  ready: RegExp,
  settings: Record<string, string> = {},
): Promise<Started> {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("MILLRACE_"));
  const child = spawn(argv[0], argv.slice(1), {
    env: { ...Object.fromEntries(inherited), MILLRACE_DOCKER_HOST: "none", ...settings },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  let printed = "";
  const found = await new Promise<string>((resolve, reject) => {
    exited.then(() => reject(new Error(`${argv.join(" ")} ended before it was ready:\n${printed}`)), reject);
    child.stdout.on("data", (chunk: Buffer) => {
      const match = ready.exec((printed = (printed + chunk.toString()).slice(-2000)));
      if (match) resolve(match[1] ?? "");
    });
  });
  return {
    pid: child.pid ?? 0,
    found,
    async stop() {
      child.kill("SIGTERM");
      await exited;
    },
  };
}

/** Empty if the process has just ended. */
function about(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "utf8");
  } catch {
    return "";
  }
}

function statOf(pid: number): number[] {
  return about(pid, "stat")
    .replace(/^.*\) /s, "")
    .split(" ")
    .map(Number);
}

/** Like all that follows, it reads Linux's /proc. */
function allProcesses(): number[] {
  return readdirSync("/proc").map(Number).filter(Boolean);
}

/** Kills every process in the session that `leader` began, and any that they fork meanwhile. */
export function killSession(leader: number): void {
  const killed = new Set<number>();
  for (;;) {
    const members = allProcesses().filter((pid) => statOf(pid)[3] === leader && !killed.has(pid));
    if (members.length === 0) return;
    for (const pid of members) {
      killed.add(pid);
      try {
        process.kill(pid, "SIGKILL");
      } catch {
        // It has just ended by itself.
      }
    }
  }
}

/** A process and all below it. */
function treeOf(root: number): number[] {
  const parents = allProcesses().map((pid) => [pid, statOf(pid)[1]] as const);
  const tree = new Set([root]);
  for (const pid of tree) for (const [child, parent] of parents) if (parent === pid) tree.add(child);
  return [...tree];
}

/** Proportional set size: memory that processes share is counted once. */
export function megabytesOf(root: number): number {
  const kilobytes = treeOf(root).map((pid) => Number(/^Pss: +(\d+)/m.exec(about(pid, "smaps_rollup"))?.[1] ?? 0));
  return kilobytes.reduce((sum, size) => sum + size, 0) / 1024;
}

/** With that of children that have ended. Linux counts it in hundredths of a second. */
export function cpuSecondsOf(root: number): number {
  return (
    treeOf(root)
      .flatMap((pid) => statOf(pid).slice(11, 15))
      .reduce((sum, ticks) => sum + ticks, 0) / 100
  );
}

/** Of the programs that this process has run to their end. */
export function ownChildrenCpuSeconds(): number {
  const [user = 0, system = 0] = statOf(process.pid).slice(13, 15);
  return (user + system) / 100;
}
