import { expect, test } from "vitest";
import { migratedDatabase, sql } from "../../prisma/test/empty-database.ts";
import * as services from "../src/index.ts";
import {
  authenticate,
  completeSetup,
  createApiToken,
  createTenant,
  revokeApiToken,
  signIn,
  signOut,
} from "../src/index.ts";
import { ENTRANCE, newInstance, openApp, refusal, SETTINGS, source } from "./instance.ts";

const [EMAIL, PASSWORD] = ["ada@example.com", "a long: pass phrase"];
const LOG = "tasks: [{ id: t, type: core.log.Log, message: hi }]";

async function setUp(parts = {}) {
  const opened = await openApp(await migratedDatabase(), parts);
  await completeSetup(opened.app, ENTRANCE, "the-token", ` Ada@Example.com`, PASSWORD);
  return {
    ...opened,
    actor: await authenticate(opened.app, { kind: "password", email: EMAIL, password: PASSWORD }, ENTRANCE),
  };
}

test("set-up needs the printed token, an email and a real password, and works once even in a race", async () => {
  const { app } = await openApp(await migratedDatabase());
  await expect(completeSetup(app, ENTRANCE, "a-guess", EMAIL, PASSWORD)).rejects.toMatchObject(refusal("FORBIDDEN"));
  await expect(completeSetup(app, ENTRANCE, "the-token", "ada", PASSWORD)).rejects.toMatchObject(
    refusal("BAD_USER_INPUT"),
  );
  await expect(completeSetup(app, ENTRANCE, "the-token", EMAIL, "short")).rejects.toMatchObject(
    refusal("BAD_USER_INPUT"),
  );
  const race = await Promise.allSettled(
    ["a", "b"].map((name) => completeSetup(app, ENTRANCE, "the-token", `${name}@example.com`, PASSWORD)),
  );
  expect(race.map((result) => (result.status === "fulfilled" ? "won" : result.reason.code)).sort()).toEqual([
    "CONFLICT",
    "won",
  ]);
  expect(await services.isSetupRequired(app)).toBe(false);
});

test("no password, token or sign-in is stored as it was given", async () => {
  const { app, actor, url } = await setUp({ settings: { ...SETTINGS, passwordCost: undefined } });
  const secrets = [
    PASSWORD,
    (await createApiToken(app, actor, "ci")).token,
    (await signIn(app, ENTRANCE, EMAIL, PASSWORD)).secret,
  ];
  const stored = JSON.stringify(
    await sql(url, "SELECT u::text, t::text, s::text FROM users u, api_tokens t, sign_ins s"),
  );
  expect(stored).toContain("scrypt$65536$8$2$");
  for (const secret of secrets) expect(stored).not.toContain(secret);
});

test("a wrong password and an unknown email get the same answer, also after the right one was accepted", async () => {
  const { app } = await setUp();
  const answers = await Promise.all([
    signIn(app, ENTRANCE, EMAIL, "wrong password").catch(String),
    signIn(app, ENTRANCE, "bob@example.com", PASSWORD).catch(String),
  ]);
  expect(answers).toEqual(Array(2).fill("Error: the email or the password is wrong"));
});

test("a sign-in ends when it is closed or expires, and a token when it is revoked", async () => {
  const { app, actor, clock } = await setUp();
  const [closed, expiring] = [
    await signIn(app, ENTRANCE, EMAIL, PASSWORD),
    await signIn(app, ENTRANCE, EMAIL, PASSWORD),
  ];
  const { id, token } = await createApiToken(app, actor, "ci");
  const all = [
    { kind: "signIn", secret: closed.secret },
    { kind: "signIn", secret: expiring.secret },
    { kind: "token", secret: token },
  ] as const;
  const work = () =>
    Promise.all(
      all.map((given) =>
        authenticate(app, given, ENTRANCE).then(
          () => "ok",
          (error) => error.code,
        ),
      ),
    );
  expect(await work()).toEqual(["ok", "ok", "ok"]);
  await signOut(app, ENTRANCE, closed.secret);
  await revokeApiToken(app, actor, id);
  expect(await work()).toEqual(["UNAUTHENTICATED", "ok", "UNAUTHENTICATED"]);
  clock.advance("P31D");
  expect(await work()).toEqual(Array(3).fill("UNAUTHENTICATED"));
});

test("a password picks its tenant, and a token keeps to its own", async () => {
  const { app, actor } = await setUp();
  const { token } = await createApiToken(app, actor, "ci");
  expect(await createTenant(app, actor, "acme", "Acme")).toMatchObject({ trusted: false });
  await expect(createTenant(app, actor, "acme", "Again")).rejects.toMatchObject(refusal("CONFLICT"));
  const password = { kind: "password", email: EMAIL, password: PASSWORD } as const;
  expect((await authenticate(app, password, ENTRANCE, "acme")).tenant).toBe("acme");
  await expect(authenticate(app, password, ENTRANCE, "elsewhere")).rejects.toMatchObject(refusal("NOT_FOUND"));
  expect(await authenticate(app, { kind: "token", secret: token }, ENTRANCE, "acme")).toMatchObject({
    tenant: "main",
    tenants: ["main"],
  });
});

test("nothing of one tenant can be found from another, even with the same names", async () => {
  const { app, actor, start } = await newInstance();
  const id = await start("tasks: [{ id: t, type: scripts.shell.Commands, commands: [x] }]", { idempotencyKey: "k" });
  await createTenant(app, { ...actor, operator: true }, "acme", "Acme");
  await services.setKeyValue(app, actor, { namespace: "tests", key: "k", value: "ours" });
  const other = { ...actor, tenant: "acme" };
  const key = { namespace: "tests", flowId: "test" };
  const { signal } = new AbortController();
  for (const call of [
    () => services.getExecution(app, other, id),
    ...[
      services.killExecution,
      services.pauseExecution,
      services.resumeExecution,
      services.restartExecution,
      services.replayExecution,
    ].map((act) => () => act(app, other, id)),
    () => services.getKeyValue(app, other, "tests", "k"),
    () => services.followExecution(app, other, id, signal).next(),
    () => services.followLogs(app, other, id, undefined, signal).next(),
    () => services.getFlow(app, other, key),
    () => services.getFlow(app, other, key, 1),
    () => services.startExecution(app, other, { ...key, idempotencyKey: "k" }),
  ]) {
    await expect(call()).rejects.toMatchObject(refusal("NOT_FOUND"));
  }
  expect((await services.listExecutions(app, other, {}, {})).nodes).toEqual([]);
  expect(await services.listNamespaces(app, other)).toEqual([]);
  expect((await services.saveFlow(app, other, source(LOG))).revision).toBe(1);
  expect((await services.startExecution(app, other, { ...key, idempotencyKey: "k" })).state).toBe("SUCCESS");
});
