import { once } from "node:events";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { expect, onTestFinished, test } from "vitest";
import { ADA } from "../../../api/test/served.ts";
import { addMember } from "../../../services/test/instance.ts";
import { folderWith } from "../command.ts";
import { command, serveForCli } from "../in-process.ts";

function home() {
  const folder = folderWith();
  const run = (args: string[], around = {}) =>
    command(args, { ...around, env: { XDG_CONFIG_HOME: folder, ...around.env } });
  return { run, file: join(folder, "millrace/contexts.json") };
}

async function otherServer(answer) {
  const seen = [];
  const server = createServer((request, response) => (seen.push(request.headers), answer(response)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => void (server.close(), server.closeAllConnections());
  onTestFinished(close);
  return { seen, close, url: `http://127.0.0.1:${server.address().port}` };
}

test("a password at a hidden prompt makes a token, which a new login replaces and logout revokes", async () => {
  const [{ origin, ask }, { run, file }] = [await serveForCli(), home()];
  const tokens = async () => (await ask("{ apiTokens { name } }")).data.apiTokens.length;
  const keyboard = Object.assign(new PassThrough(), { isTTY: true });
  const typing = run(["login", `${origin}/flows`, "--context", "prod"], { stdin: keyboard });
  await expect.poll(() => typing.output.stderr).toContain("Email: ");
  keyboard.write(`${ADA.email}\r`);
  await expect.poll(() => typing.output.stderr).toContain("Password: ");
  keyboard.write(`${ADA.password}\r`);
  const { code, stdout, stderr } = await typing;
  expect([code, statSync(file).mode & 0o777, await tokens()]).toEqual([0, 0o600, 2]);
  expect(stdout + stderr + readFileSync(file, "utf8")).not.toContain(ADA.password);

  const again = ["login", "--context", "prod", "--email", ADA.email];
  expect((await run(again, { stdin: "wrong" })).code).toBe(3);
  expect([(await run(again, { stdin: `${ADA.password}\n` })).code, await tokens()]).toEqual([0, 2]);
  expect((await run(["kv", "set", "tests", "a", "1"])).code).toBe(0);
  const { data } = await ask('{ auditLog(filter: { action: "kv.set" }) { nodes { door } } }');
  expect(data.auditLog.nodes).toEqual([{ door: "cli" }]);

  expect([await run(["logout", "--json"]).json(), await tokens()]).toMatchObject([{ name: "prod", revoked: true }, 1]);
  expect((await run(["kv", "list", "tests"])).code).toBe(3);
});

test("contexts are listed and switched, and a token goes to no other address or tenant", async () => {
  const [{ origin, app, actor, token, cli }, { run, file }] = [await serveForCli(), home()];
  const viewer = await addMember(app, actor, "viewer", { viewer: "" });
  await run(["login", "--context", "admin"], { env: { MILLRACE_URL: origin, MILLRACE_TOKEN: token } });
  await run(["login", origin, "--context", "reader", "--token-stdin"], { stdin: `${viewer.secret}\n` });
  expect((await run(["context", "list", "--json"]).json()).contexts).toEqual([
    { name: "admin", url: origin, tenant: "main", user: ADA.email, current: false },
    { name: "reader", url: origin, tenant: "main", user: viewer.email, current: true },
  ]);
  expect((await run(["__complete", "--", "logs", "--context", "r"])).stdout).toBe("reader\t\n");
  const set = ["kv", "set", "tests", "a", "1"];
  expect(await run([...set, "--json"]).json()).toMatchObject({ error: { code: "FORBIDDEN" } });
  expect((await run(["context", "use", "admn"])).stderr).toContain('Did you mean "admin"?');
  await run(["context", "use", "admin"]);
  expect((await run(set)).code).toBe(0);

  const other = await otherServer((response) => response.end());
  const refused = [
    await run([...set, "--url", other.url]),
    await run(set, { env: { MILLRACE_URL: other.url } }),
    await run([...set, "--context", "admin", "--url", other.url]),
    await cli(["login", other.url]),
    await run(set, { env: { MILLRACE_TOKEN: token } }),
    await run([...set, "--tenant", "other"]),
    await cli(set, { env: { MILLRACE_TENANT: "other" } }),
  ];
  expect([refused.map(({ code }) => code), other.seen]).toEqual([[3, 3, 2, 2, 2, 3, 3], []]);

  // It was given this token, so it stays good; and the context that is left does not become the current one.
  expect(await run(["logout", "--json"]).json()).toMatchObject({ name: "admin", revoked: false });
  expect([(await cli(set)).code, (await run(["kv", "list", "tests"])).code]).toEqual([0, 3]);
  await run(["context", "remove", "reader"]);
  expect(await run(["context", "list", "--json"]).json()).toEqual({ contexts: [] });
  writeFileSync(file, `{ ${token}`);
  expect(await run(["context", "list"])).toMatchObject({ code: 2, stderr: expect.not.stringContaining(token) });
});

test("a redirect is not followed, and neither it, a page nor a closed port counts as a server", async () => {
  const page = await otherServer((response) => response.end("<html>"));
  const moved = await otherServer((response) => response.writeHead(307, { location: page.url }).end());
  const list = (url: string) =>
    command(["kv", "list", "tests", "--json", "--url", url], { env: { MILLRACE_TOKEN: "t" } });
  expect([await list(moved.url), page.seen]).toMatchObject([
    { code: 6, stderr: expect.stringContaining("redirects") },
    [],
  ]);
  expect((await list(page.url)).code).toBe(6);
  page.close();
  expect(await list(page.url).json()).toMatchObject({ error: { code: "UNREACHABLE" } });
});
