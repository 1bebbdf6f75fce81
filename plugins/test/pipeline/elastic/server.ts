import { execFile, spawn } from "node:child_process";
import { pbkdf2Sync, randomBytes } from "node:crypto";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { createHttpClient } from "../../../src/index.ts";
import { hasPrograms, isLacking } from "../../needs.ts";

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "millrace/elasticsearch");
const QUICK = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Xverify:none";
const NOBODY = 65534;
const ADMIN = { user: "admin", password: "open-sesame" };

export type Elastic = Awaited<ReturnType<typeof startElastic>>;

export function hasElastic(): boolean {
  if (existsSync(join(CACHE, "pom.xml"))) return hasPrograms("java", "openssl");
  return isLacking("Elasticsearch is absent. plugins/test/pipeline/elastic/fetch-server gets it");
}

/** One node on 127.0.0.1, with TLS and passwords. It takes requests of up to 100 kB, and `reader` may not write. */
export async function startElastic() {
  // It refuses to run as root, and another user may not be able to read the cache.
  const home = mkdtempSync(join(tmpdir(), "millrace-elastic-"));
  cpSync(join(CACHE, "home"), home, { recursive: true });
  const config = join(home, "config");
  const run = (program: string, ...rest: string[]) => promisify(execFile)(program, rest, { cwd: config });
  const subject = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  await run("openssl", ...`req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem ${subject}`.split(" "));
  const settings = {
    ...{ "discovery.type": "single-node", "network.host": "127.0.0.1", "http.port": 0, "transport.port": 0 },
    ...{ "http.max_content_length": "100kb", "cluster.routing.allocation.disk.threshold_enabled": false },
    "xpack.security": { enabled: true, "http.ssl": { enabled: true, key: "key.pem", certificate: "cert.pem" } },
  };
  writeFileSync(join(config, "elasticsearch.yml"), JSON.stringify(settings));
  writeFileSync(
    join(config, "jvm.options"),
    `-Xms256m -Xmx256m ${QUICK} -Djava.io.tmpdir=${home}`.replaceAll(" ", "\n"),
  );
  writeFileSync(
    join(config, "users"),
    [ADMIN.user, "reader"].map((name) => `${name}:${hashed(ADMIN.password)}\n`).join(""),
  );
  writeFileSync(join(config, "users_roles"), `superuser:${ADMIN.user}\nviewer:reader\n`);
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  if (user) await run("chown", "-R", `${NOBODY}:${NOBODY}`, home);

  const java = realpathSync((await run("sh", "-c", "command -v java")).stdout.trim());
  const env = { PATH: process.env.PATH, ES_JAVA_HOME: dirname(dirname(java)), ES_TMPDIR: home, CLI_JAVA_OPTS: QUICK };
  // The launcher starts the server as its child, so they are given a process group to be ended by.
  const server = spawn(join(home, "bin/elasticsearch"), { cwd: home, env, detached: true, ...user });
  const closed = once(server, "close");
  const http = createHttpClient({ allowPrivateAddresses: true });
  async function stop() {
    if (server.pid && server.exitCode === null) process.kill(-server.pid, "SIGKILL");
    await Promise.all([closed, http.close()]);
    rmSync(home, { recursive: true, force: true });
  }
  const addr = await new Promise<string>((ready, fail) => {
    let said = "";
    const listen = (chunk: Buffer) => {
      const [, address] = /HttpServerTransport.*publish_address \{([\d.:]+)\}/.exec((said += String(chunk))) ?? [];
      if (address && /license .* valid/.test(said)) ready(`https://${address}`);
    };
    for (const stream of [server.stdout, server.stderr]) stream.on("data", listen);
    void closed.then(() => stop().then(() => fail(new Error(`Elasticsearch did not start: ${said}`))), fail);
  });

  const caCertificate = readFileSync(join(config, "cert.pem"), "utf8");
  async function ask(method: string, path: string, body?: object) {
    const response = await http.request({
      ...{ url: addr + path, method, body: JSON.stringify(body), caCertificate, followRedirects: false },
      headers: [
        ["content-type", "application/json"],
        ["authorization", `Basic ${btoa(`${ADMIN.user}:${ADMIN.password}`)}`],
      ],
      signal: new AbortController().signal,
    });
    const answer = await text(response.body);
    if (response.status >= 300) throw new Error(answer);
    return JSON.parse(answer);
  }
  return { server: { addr, ssl: { caCertificate } }, admin: ADMIN, ask, stop };
}

function hashed(password: string) {
  const salt = randomBytes(32);
  return `{PBKDF2}1000$${salt.toString("base64")}$${pbkdf2Sync(password, salt, 1000, 32, "sha512").toString("base64")}`;
}
