import { readFileSync } from "node:fs";
import { type Result, under } from "../measure.ts";
import type { Rig } from "../rig.ts";

const SAMPLE_TIME = 20;

/** One task writes a file, the second copies it and the third checks its size, so it is stored twice and read twice. */
export async function files(rig: Rig, megabytes: number): Promise<Result[]> {
  const { pid, client } = await rig.millrace(await rig.database());
  const flowOf = (id: string, bytes: number): Promise<() => Promise<void>> =>
    client.flow(id, [
      task("write", `head -c ${bytes} /dev/zero > out`),
      task("copy", "mv in out", "write"),
      { ...task("check", `test $(wc -c < in) -eq ${bytes}`, "copy"), outputFiles: [] },
    ]);
  // What is loaded on first use is no part of the file's cost.
  await (
    await flowOf("warm", 1)
  )();
  const run = await flowOf("large", megabytes * 1_000_000);
  const started = performance.now();
  const [, { before, peak }] = await watchMemory(pid, run);
  const measured = `${before.toFixed(0)} MB, at most ${peak.toFixed(0)} MB, in ${((performance.now() - started) / 1000).toFixed(0)} s`;
  return [under(`${megabytes} MB through three tasks: more memory`, peak - before, 100, " MB", measured)];
}

/** A process's resident megabytes before some work, and their most during it. */
export async function watchMemory<Outcome>(
  pid: number,
  work: () => Promise<Outcome>,
  { read, period } = { read: residentMegabytes, period: SAMPLE_TIME },
): Promise<[Outcome, { before: number; peak: number }]> {
  const before = read(pid);
  let peak = before;
  const sampler = setInterval(() => (peak = Math.max(peak, read(pid))), period);
  const outcome = await work().finally(() => clearInterval(sampler));
  return [outcome, { before, peak }];
}

function task(id: string, command: string, from?: string): object {
  return {
    id,
    type: "scripts.shell.Commands",
    taskRunner: { type: "core.runner.Process" },
    commands: [command],
    inputFiles: from === undefined ? {} : { in: `{{ outputs.${from}.outputFiles.out }}` },
    outputFiles: ["out"],
  };
}

/** Of the server alone, without the scripts that it runs. */
function residentMegabytes(pid: number): number {
  return Number(/^VmRSS:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}
