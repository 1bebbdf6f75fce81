import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { hasPrograms } from "../needs.ts";

const SSHD = "/usr/sbin/sshd";

export const hasSshd = () => (existsSync(SSHD) || hasPrograms("sshd")) && hasPrograms("ssh-keygen");

export async function unusedPort(): Promise<number> {
  const probe = createServer();
  await once(probe.listen(0, "127.0.0.1"), "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

/** OpenSSH on loopback, with keys of its own. It lets in the user who runs the tests. */
export async function startSshd() {
  const folder = mkdtempSync(join(tmpdir(), "millrace-sshd-"));
  const read = (name: string) => readFileSync(join(folder, name), "utf8");
  for (const [name, type, passphrase] of [
    ["host", "ed25519", ""],
    ["host2", "ecdsa", ""],
    ["user", "ed25519", ""],
    ["locked", "ed25519", "open sesame"],
  ])
    execFileSync("ssh-keygen", ["-q", "-a", "1", "-t", type, "-N", passphrase, "-f", join(folder, name)]);
  writeFileSync(join(folder, "authorized"), read("user.pub") + read("locked.pub"));
  const port = await unusedPort();
  const config = `ListenAddress 127.0.0.1:${port}
HostKey ${folder}/host
HostKey ${folder}/host2
AuthorizedKeysFile ${folder}/authorized
PidFile none
StrictModes no
PasswordAuthentication no
KbdInteractiveAuthentication no
AcceptEnv ACCEPTED
SetEnv HOME=${folder}
Subsystem sftp internal-sftp -d ${folder}
`;
  writeFileSync(join(folder, "config"), config);
  // As root it does not start without this folder, which its service would make.
  if (userInfo().uid === 0) mkdirSync("/run/sshd", { recursive: true, mode: 0o755 });
  const program = existsSync(SSHD) ? SSHD : execFileSync("which", ["sshd"], { encoding: "utf8" }).trim();
  const server = spawn(program, ["-D", "-e", "-f", join(folder, "config")], { stdio: ["ignore", "ignore", "pipe"] });
  let said = "";
  await new Promise((ready, fail) => {
    server.stderr.on("data", (chunk) => (said += String(chunk)).includes("Server listening") && ready(undefined));
    server.on("error", fail).on("exit", () => fail(new Error(`sshd did not start: ${said}`)));
  });
  return {
    folder,
    read,
    address: { host: "127.0.0.1", port, username: userInfo().username },
    stop() {
      server.kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
