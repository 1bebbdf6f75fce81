import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createProcessRunner, createSandboxRunner } from "../../src/index.ts";
import { needs } from "../needs.ts";
import { scratch } from "../processes.ts";
import { openScratch } from "../sandbox/jobs.ts";
import { serve } from "../servers.ts";
import { attempt, ORIGIN } from "./attempt.ts";

const LOGIN = { username: "ann", password: "p$(x) 'w\"" };
const SETTINGS = ["user.name=Test", "user.email=test@example.com", "protocol.file.allow=always"];
const git = (cwd: string, ...args: string[]) =>
  String(execFileSync("git", [...SETTINGS.flatMap((one) => ["-c", one]), ...args], { cwd, stdio: "pipe" })).trim();

/** Two repositories behind git's own HTTP backend and a password. `app` has `lib` as a submodule. */
async function serveRepositories(host?: string) {
  const root = scratch();
  const commit = (name: string, text: string) => {
    writeFileSync(join(root, name, "file"), text);
    git(join(root, name), "add", ".");
    git(join(root, name), "commit", "-qm", text);
    return git(join(root, name), "rev-parse", "HEAD");
  };
  for (const name of ["lib", "app"]) git(root, "init", "-qb", "trunk", name);
  const app = join(root, "app");
  commit("lib", "library");
  const first = commit("app", "first");
  git(app, "tag", "-am", "v1", "v1");
  git(app, "checkout", "-qb", "next");
  commit("app", "next");
  git(app, "checkout", "-q", "trunk");
  git(app, "submodule", "add", "../lib", "lib");
  commit("app", "second");

  const server = await serve((response, { method, url, headers, body }) => {
    if (headers.authorization !== `Basic ${btoa(`${LOGIN.username}:${LOGIN.password}`)}`)
      return response.writeHead(401, { "www-authenticate": "Basic" }).end();
    const [PATH_INFO, QUERY_STRING = ""] = url.split("?");
    const env = {
      ...{ PATH: process.env.PATH, GIT_PROJECT_ROOT: root, GIT_HTTP_EXPORT_ALL: "1", PATH_INFO, QUERY_STRING },
      ...{ REQUEST_METHOD: method, CONTENT_TYPE: headers["content-type"], GIT_PROTOCOL: headers["git-protocol"] },
    };
    const answer = execFileSync("git", ["http-backend"], { env, input: body });
    response.setHeader("content-type", /Content-Type: (.*)/.exec(String(answer))[1]);
    response.end(answer.subarray(answer.indexOf("\r\n\r\n") + 4));
  }, host);
  return { ...server, first, app };
}

async function clone(properties: object, abilities = {}) {
  const { outputs, logs } = attempt("git.Clone", properties, abilities);
  const directory = String((await outputs).get("directory"));
  const read = (path: string) => readFileSync(join(directory, path), "utf8");
  return { directory, logs, read, git: (...args: string[]) => git(directory, ...args) };
}

test("a branch, a tag or a commit is checked out, to the depth that is asked", async (context) => {
  needs(["git"], context);
  const { url, first, app } = await serveRepositories();
  const from = { url: `${url}/app`, ...LOGIN };
  const [plain, next, tag, commit] = await Promise.all([
    clone({ ...from, directory: "a/b", cloneSubmodules: true }),
    clone({ url: app, branch: "next", depth: 5, cloneAllBranches: false, noTags: true }),
    clone({ ...from, tag: "v1", branch: "next" }),
    clone({ ...from, commit: first.slice(0, 8), gitConfig: { "core.autocrlf": "input" } }),
  ]);
  expect([plain, next, tag, commit].map(({ read }) => read("file"))).toEqual(["second", "next", "first", "first"]);
  expect([plain.directory.slice(-4), plain.read("lib/file")]).toEqual(["/a/b", "library"]);
  expect([plain, next].map((one) => one.git("rev-list", "--count", "HEAD"))).toEqual(["1", "2"]);
  expect(plain.git("status", "-sb")).toBe("## trunk...origin/trunk");
  expect(next.git("for-each-ref", "--format=%(refname:short)")).toBe("next\norigin/next");
  expect(commit.read(".git/config")).toContain("autocrlf = input");
  await expect(clone({ ...from, branch: "none" })).rejects.toThrow('has no branch "none"');
  await expect(clone({ ...from, commit: "abcdef01" })).rejects.toThrow("has one commit abcdef01");
  await expect(clone({ url: from.url })).rejects.toThrow('wants a "username" and "password"');
  await expect(clone({ ...from, password: "wrong" })).rejects.toThrow("Authentication failed");
});

test("an untrusted tenant clones and pushes in a sandbox, and its password is in no argument, log or setting", async (context) => {
  needs(["git", "bwrap", "socat"], context);
  const [allowed, closed] = await Promise.all([serveRepositories("127.0.0.2"), serve(undefined, "127.0.0.3")]);
  const [folder, processes] = [openScratch(), createProcessRunner({ maxLineBytes: 10_000 })];
  onTestFinished(() => processes.close());
  const sandbox = createSandboxRunner(processes, folder, { allowedRanges: ["127.0.0.2"] });
  const [workingDir, argvs] = [join(folder, "work"), []];
  mkdirSync(workingDir);
  writeFileSync(join(workingDir, "input"), "kept");
  const untrusted = {
    origin: { ...ORIGIN, trusted: false },
    workingDir: () => Promise.resolve(workingDir),
    runner: { run: (command) => (argvs.push(command.argv), sandbox.run(command)) },
  };
  const url = `${allowed.url.replace("//", `//ann:${encodeURIComponent(LOGIN.password)}@`)}/app`;
  const { read, logs } = await clone({ url }, untrusted);
  expect([read("file"), read("input")]).toEqual(["second", "kept"]);
  git(allowed.app, "config", "http.receivepack", "true");
  const pushed = attempt(
    "git.PushNamespaceFiles",
    { url, branch: "pushed" },
    {
      ...untrusted,
      deployments: { read: () => [{ kind: "FILE", namespace: "tests", name: "a.sql", open: () => "select 1" }] },
      files: { save: async () => ({ uri: "kestra:///diff.ion" }) },
    },
  );
  expect((await pushed.outputs).get("commitId")).toBe(git(allowed.app, "rev-parse", "pushed"));
  expect(git(allowed.app, "show", "pushed:_files/a.sql")).toBe("select 1");
  expect([argvs, logs, pushed.logs, read(".git/config"), read(".git/FETCH_HEAD")].join()).not.toMatch(/ann:|\(x\)/);

  await expect(clone({ url: closed.url, directory: "other" }, untrusted)).rejects.toThrow("403");
  expect(closed.received).toEqual([]);
  for (const local of [allowed.app, `file://${allowed.app}`]) {
    await expect(clone({ url: local }, untrusted)).rejects.toThrow("for an untrusted tenant");
  }
});

test("a password does not follow a redirect to another origin", async (context) => {
  needs(["git"], context);
  const other = await serve((response) => response.writeHead(401, { "www-authenticate": "Basic" }).end());
  const { url } = await serve((response, { url }) => response.writeHead(302, { location: other.url + url }).end());
  await expect(clone({ url: `${url}/app`, ...LOGIN })).rejects.toThrow("failed");
  expect(new Set(other.received.map(({ headers }) => headers.authorization))).toEqual(new Set([undefined]));
});

test.each([
  [{ url: "ext::true" }, '"url" must start with'],
  [{ url: "--upload-pack=true" }, '"url" must start with'],
  [{ url: "ssh://-oProxyCommand=true/a" }, '"url" must start with'],
  [{ branch: "--force" }, "valid name"],
  [{ tag: "a:b" }, "valid name"],
  [{ commit: "HEAD" }, "hash"],
  [{ password: "a\nhost=b" }, "one line"],
  [{ directory: "../out" }, "leads out"],
])("%j is refused before git runs", async (properties, message) => {
  const runner = { run: () => expect.unreachable() };
  await expect(clone({ url: scratch(), ...properties }, { runner })).rejects.toThrow(message);
});
