import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hasPrograms } from "../needs.ts";

let running: { readonly port: Promise<number>; stop(): void } | undefined;

export const hasFakesnow = (): boolean => hasPrograms("fakesnow");

/** The properties of a task that uses a new, empty database in an emulator of Snowflake, which starts on first use. */
export async function fakesnowDatabase() {
  const url = `jdbc:snowflake://127.0.0.1:${await (running ??= start()).port}/?ssl=off`;
  const database = `DB_${randomUUID().slice(0, 8).toUpperCase()}`;
  return { url, username: "tester", password: "s3cret", database, schema: "S" };
}

/** For `afterAll`. */
export function stopFakesnow(): void {
  running?.stop();
  running = undefined;
}

function start() {
  const home = mkdtempSync(join(tmpdir(), "fakesnow-"));
  const env = { PATH: process.env.PATH, HOME: home, TMPDIR: home, AWS_EC2_METADATA_DISABLED: "true" };
  const server = spawn("python3", [join(import.meta.dirname, "fakesnow_server.py")], { env, cwd: home });
  let said = "";
  server.stderr.on("data", (chunk) => (said += String(chunk)));
  const port = new Promise<number>((ready, fail) => {
    server.stdout.once("data", (line) => ready(Number(String(line))));
    server.on("error", fail).on("exit", () => fail(new Error(`fakesnow did not start: ${said}`)));
  });
  const stop = () => {
    server.kill("SIGKILL");
    rmSync(home, { recursive: true, force: true });
  };
  return { port, stop };
}
