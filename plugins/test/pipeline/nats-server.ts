import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { createTcpClient } from "../../src/index.ts";
import { Connections, type Nats } from "../../src/tasks/pipeline/nats/connection.ts";
import { hasPrograms } from "../needs.ts";

/** Where Debian puts it, which is not on every user's PATH. */
const DEBIAN = "/usr/sbin/nats-server";
export const NATS_USER = { user: "millrace", password: "a-password" };

export const hasNats = () => existsSync(DEBIAN) || hasPrograms("nats-server");

/** A real server with JetStream, on 127.0.0.1 and a free port. */
export async function startNats() {
  const folder = mkdtempSync(join(tmpdir(), "millrace-nats-"));
  const flags = [
    "-a",
    "127.0.0.1",
    "-p",
    "-1",
    "-js",
    "-sd",
    folder,
    "--user",
    NATS_USER.user,
    "--pass",
    NATS_USER.password,
  ];
  const server = spawn(existsSync(DEBIAN) ? DEBIAN : "nats-server", flags, { stdio: ["ignore", "ignore", "pipe"] });
  const addr = await new Promise<string>((ready, fail) => {
    let said = "";
    server.stderr.on("data", (chunk) => {
      const [, address] = /client connections on ([\d.]+:\d+)[^]*Server is ready/.exec((said += String(chunk))) ?? [];
      if (address) ready(`nats://${address}`);
    });
    server.on("error", fail).on("exit", () => fail(new Error(`nats-server did not start: ${said}`)));
  });
  async function stop() {
    server.kill("SIGKILL");
    await once(server, "exit");
    rmSync(folder, { recursive: true, force: true });
  }
  return { access: { addr, ...NATS_USER }, stop };
}

/** One server for the tests of a suite. Before they run, `ready` is given it and a client of it. */
export function shareNats(ready: (server: Awaited<ReturnType<typeof startNats>>, nats: Nats) => unknown) {
  const tcp = createTcpClient({ allowPrivateAddresses: true });
  const connections = new Connections({ tcp, signal: new AbortController().signal });
  let server: Awaited<ReturnType<typeof startNats>> | undefined;
  beforeAll(async () => {
    server = await startNats();
    ready(server, await connections.to(server.access));
  });
  afterAll(async () => {
    await connections.close();
    await server?.stop();
  });
}
