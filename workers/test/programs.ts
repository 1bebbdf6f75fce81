import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { onTestFinished, type TestContext } from "vitest";
import { needs } from "../../plugins/test/needs.ts";

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as { port: number };
  await once(probe.close(), "close");
  return port;
}

/** The address of a Redis that lasts as long as the test. */
export async function startRedis(context: TestContext) {
  needs("redis-server", context);
  const port = await freePort();
  const server = spawn("redis-server", ["--port", String(port), "--bind", "127.0.0.1", "--save", ""]);
  onTestFinished(() => void server.kill("SIGKILL"));
  await new Promise<void>((ready, fail) => {
    server.stdout.on("data", (chunk) => String(chunk).includes("Ready to accept") && ready());
    server.on("exit", () => fail(new Error("redis-server did not start")));
  });
  return `redis://127.0.0.1:${port}`;
}

/** A zombie that nobody has reaped counts as ended. */
export function isAlive(pid: number) {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
