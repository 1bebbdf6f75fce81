import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { Reaper } from "../../src/runners/reaper.ts";
import { needs } from "../needs.ts";
import { isRunning, scratch } from "../processes.ts";

const PATIENTLY = { timeout: 10_000 };

async function buildOwner(): Promise<string> {
  const outfile = join(scratch(), "owner.mjs");
  const entryPoints = [join(import.meta.dirname, "owner.ts")];
  await build({ entryPoints, outfile, bundle: true, platform: "node", format: "esm" });
  return outfile;
}

test("scripts do not outlive a kill -9 of the server's process group", async (context) => {
  needs(process.platform === "linux" ? "setsid" : [], context);
  const scripts = ["env -i sleep 600 & echo $!; wait", "true", "echo $$; exec sleep 600"];
  if (process.platform === "linux") scripts.push("setsid sh -c 'echo $$; exec sleep 600' & wait");
  const owner = spawn(process.execPath, [await buildOwner(), ...scripts], { detached: true });
  onTestFinished(() => void owner.kill("SIGKILL"));
  const pids: string[] = [];
  createInterface(owner.stdout).on("line", (pid) => pids.push(pid));
  await expect.poll(() => pids.filter(isRunning), PATIENTLY).toHaveLength(scripts.length - 1);

  process.kill(-Number(owner.pid), "SIGKILL");
  await expect.poll(() => pids.filter(isRunning), PATIENTLY).toEqual([]);
});

test("an idle runner does not keep its process alive", async () => {
  const owner = spawn(process.execPath, [await buildOwner(), "true"]);
  expect(await once(owner, "exit")).toEqual([0, null]);
});

test("a group that was released is spared, since its number may be reused", async () => {
  const children = [1, 2, 3].map(() => spawn("sleep", ["600"], { detached: true }));
  onTestFinished(() => children.forEach((child) => child.kill()));
  const groups = children.map((child) => Number(child.pid));
  const reaper = new Reaper("a-runner-of-this-test");
  reaper.start();
  for (const group of groups) reaper.watch(group);
  reaper.release(Number(groups[1]));
  await reaper.close();
  await expect.poll(() => groups.map(isRunning), PATIENTLY).toEqual([false, true, false]);
});
