import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import ssh2 from "ssh2";
import { text } from "node:stream/consumers";
import { setImmediate } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { createTcpClient } from "../../src/index.ts";
import { attempt, outputsOf } from "./attempt.ts";
import { realFiles } from "./files.ts";
import { hasSshd, startSshd } from "./sshd.ts";

const TYPE = "fs.ssh.Command";

describe.skipIf(!hasSshd())("against OpenSSH", () => {
  let sshd: Awaited<ReturnType<typeof startSshd>>;
  beforeAll(async () => void (sshd = await startSshd()));
  afterAll(() => sshd.stop());
  const login = (more: object) => ({ ...sshd.address, privateKey: sshd.read("user"), commands: ["true"], ...more });
  const run = (more: object, abilities?: object) => outputsOf(TYPE, login(more), abilities);

  test("a command gets its environment as text and no input, and its output is logged, read and kept", async () => {
    const env = { TEXT: "it's $(echo not run) `x`" };
    const commands = ["cat", 'echo "$TEXT"', "echo oops >&2", `printf '::{"outputs":{"n":1}}::'`];
    const { outputs, logs } = attempt(TYPE, login({ commands, env, captureOutput: true }));
    expect(Object.fromEntries(await outputs)).toEqual({
      ...{ exitCode: 0n, vars: new Map([["n", 1n]]), stdOutLineCount: 2n, stdErrLineCount: 1n },
      stdout: `${env.TEXT}\n::{"outputs":{"n":1}}::`,
    });
    expect(logs).toEqual(expect.arrayContaining([`INFO ${env.TEXT}`, "ERROR oops"]));
    const shown = {
      commands: ['test -t 1 && echo tty; echo "$ACCEPTED-$OTHER"'],
      env: { ACCEPTED: "a", OTHER: "b" },
      captureOutput: true,
    };
    expect((await run({ ...shown, posixShell: false })).stdout).toBe("a-");
    expect((await run({ ...shown, pty: true })).stdout).toBe("tty\na-b");
  });

  test("an exit code fails or skips the task, as a signal or too much output fails it", async () => {
    await expect(run({ commands: ["exit 3"] })).rejects.toMatchObject({ details: { exitCode: 3, skips: false } });
    await expect(run({ commands: ["exit 3"], skipOnExitCode: 3 })).rejects.toMatchObject({ details: { skips: true } });
    await expect(run({ commands: ["kill -9 $$"] })).rejects.toThrow("ended by SIGKILL");
    await expect(run({ commands: ["yes"], captureOutput: true })).rejects.toThrow("THE_SETTING");
  });

  test("a key may have a passphrase, and a bad login or a closed address is explained", async () => {
    const privateKey = sshd.read("locked").replaceAll("\n", "\r\n");
    expect((await run({ privateKey, privateKeyPassphrase: "open sesame" })).exitCode).toBe(0);
    await expect(run({ privateKey, privateKeyPassphrase: "no" })).rejects.toThrow("passphrase");
    await expect(run({ privateKey: sshd.read("host") })).rejects.toThrow("refused the login");
    const tcp = createTcpClient({ allowPrivateAddresses: false });
    await expect(run({}, { tcp })).rejects.toThrow("loopback addresses are not allowed");
  });

  test("only a known host key is accepted", async () => {
    const [name, file] = [`[127.0.0.1]:${sshd.address.port}`, join(sshd.folder, "known")];
    const keygen = (...args: string[]) => execFileSync("ssh-keygen", args, { encoding: "utf8", stdio: "pipe" });
    writeFileSync(file, `${name} ${sshd.read("host2.pub")}`);
    keygen("-H", "-f", file);
    const [key, fingerprint] = [sshd.read("host.pub"), keygen("-lf", join(sshd.folder, "host.pub")).split(" ")[1]];
    for (const knownHosts of [sshd.read("known"), fingerprint, key])
      expect((await run({ knownHosts })).exitCode).toBe(0);
    for (const knownHosts of [
      `${name} ${sshd.read("user.pub")}`,
      `other ${key}`,
      `${key}@revoked * ${key}`,
      `# ${key}`,
      "",
    ])
      await expect(run({ knownHosts })).rejects.toThrow(`${fingerprint} is not in "knownHosts"`);
    await expect(run({ strictHostKeyChecking: "yes" })).rejects.toThrow("knownHosts");
  });

  test("stopping the task ends the command and what it started", async () => {
    const stop = new AbortController();
    const { outputs, logs } = attempt(TYPE, login({ commands: ["sleep 60 & echo $!; wait"] }), { signal: stop.signal });
    const printed = () => logs.find((line) => line.startsWith("INFO"));
    await expect.poll(printed, { timeout: 20_000 }).toBeDefined();
    const status = `/proc/${printed().slice(5)}/stat`;
    const isAlive = () => existsSync(status) && !/\) Z /.test(readFileSync(status, "utf8"));
    expect(isAlive()).toBe(true);
    stop.abort();
    await expect(outputs).rejects.toThrow();
    await expect.poll(isAlive, { timeout: 20_000 }).toBe(false);
    expect(logs.join()).not.toContain("WARN");
  });

  test("SFTP uploads, lists, downloads and deletes", async () => {
    const { abilities, save, bytes } = await realFiles();
    const sftp = (name: string, more: object) =>
      outputsOf(`fs.sftp.${name}`, { ...sshd.address, keyfile: sshd.read("user"), ...more }, abilities);
    const content = randomBytes(300_000);
    const from = await save("a b.csv", content);
    await sftp("Upload", { from, to: "/in/deep/" });
    await expect(sftp("Upload", { from, to: "in/deep/a b.csv", overwrite: false })).rejects.toThrow("SFTP failed");
    const { files } = await sftp("List", { from: "in", recursive: true, regExp: ".*\\.csv" });
    expect(files).toMatchObject([{ path: "/in/deep/a b.csv", size: content.length }]);
    const { to } = await sftp("Download", { from: join(sshd.folder, files[0].path), rootDir: false });
    expect((await bytes(to)).equals(content)).toBe(true);
    for (const deleted of [true, false])
      expect(await sftp("Delete", { uri: files[0].path })).toMatchObject({ deleted });
    await expect(sftp("Download", { from: files[0].path })).rejects.toThrow(/No such file.*rootDir/);
  });

  // OpenSSH checks a password only against the machine's own accounts.
  test("a password logs in, and a stop reaches the server as a signal", async () => {
    const stop = new AbortController();
    const signals: string[] = [];
    const server = new ssh2.Server({ hostKeys: [sshd.read("host")] }, (client) => {
      client.on("error", () => undefined);
      client.on("authentication", (asked) =>
        asked.method === "password" && asked.password === "right" ? asked.accept() : asked.reject(["password"]),
      );
      // Its sessions take no signal once a command runs, so the request is read one level down.
      const handlers = client._protocol._handlers;
      const onRequest = handlers.CHANNEL_REQUEST;
      let command;
      handlers.CHANNEL_REQUEST = (protocol, recipient, type, wantsReply, data) => {
        if (type !== "signal") return onRequest(protocol, recipient, type, wantsReply, data);
        signals.push(data);
        command.end();
      };
      client.on("session", (accept) =>
        accept().on("exec", (start) => (command = start()).resume().on("end", () => stop.abort())),
      );
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const given = { port: (server.address() as AddressInfo).port, username: "deploy", authMethod: "PASSWORD" };
    await expect(run({ ...given, password: "wrong" })).rejects.toThrow("refused the login of deploy");
    await expect(run({ ...given, password: "right" }, { signal: stop.signal })).rejects.toThrow("aborted");
    expect(signals).toEqual(["TERM"]);
  });

  test("a download that ends before the server has closed the file raises no error afterwards", async () => {
    const server = new ssh2.Server({ hostKeys: [sshd.read("host")] }, (client) => {
      client.on("error", () => undefined).on("authentication", (asked) => asked.accept());
      client.on("session", (accept) =>
        accept().on("sftp", (start) => {
          const sftp = start();
          sftp.on("OPEN", (id) => sftp.handle(id, Buffer.from("1"))).on("CLOSE", () => undefined);
          sftp.on("READ", (id, _, offset) =>
            offset === 0 ? sftp.data(id, "all") : sftp.status(id, ssh2.utils.sftp.STATUS_CODE.EOF),
          );
        }),
      );
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const raised = [];
    const note = (error: Error) => raised.push(error.message);
    process.on("uncaughtExceptionMonitor", note);
    onTestFinished(() => void process.off("uncaughtExceptionMonitor", note));
    const given = { host: "127.0.0.1", port: (server.address() as AddressInfo).port, username: "a", password: "b" };
    const files = { save: async (_, content) => ({ uri: await text(content) }) };
    const { to } = await outputsOf("fs.sftp.Download", { ...given, from: "file" }, { files });
    await once(server.close(), "close");
    await setImmediate();
    expect([to, raised]).toEqual(["all", []]);
  });
});
