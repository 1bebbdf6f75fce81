import { execSync } from "node:child_process";
import { Api } from "./fixtures/api.ts";
import { signInAs, signInAt, submitSignIn } from "./fixtures/pages.ts";
import { ADMIN } from "./fixtures/server.ts";
import { expect, test } from "./fixtures/test.ts";

test("a wrong password is refused, and the right one leads to the page that was asked for", async ({ page }) => {
  await page.goto("/executions?state=FAILED");
  await submitSignIn(page, "not the password");
  await expect(page.getByText("The email or the password is wrong.")).toBeVisible();

  await submitSignIn(page);
  await expect(page).toHaveURL("/executions?state=FAILED");
});

test("signing in never leads to another origin", async ({ page, held }) => {
  await page.goto(`/sign-in?next=${encodeURIComponent(held.url.replace("http:", ""))}`);
  await submitSignIn(page);
  await expect(page).toHaveURL("/flows");
});

test("signing in works under the name localhost too", async ({ page, server }) => {
  const origin = server.url.replace("127.0.0.1", "localhost");
  await signInAs(page, origin, ADMIN.email);
  await expect(page).toHaveURL(`${origin}/dashboard`);
});

test("signing out revokes the cookie, which scripts could never read", async ({ page, context, server }) => {
  await signInAt(page, "/flows");
  const cookie = (await context.cookies()).find(({ name }) => name === "millrace.session");
  expect(cookie).toMatchObject({ httpOnly: true, sameSite: "Lax" });
  const session: unknown = await (await page.request.get("/api/auth/session")).json();
  expect(session).toEqual({ expires: expect.any(String), user: { email: ADMIN.email } });
  const copy = new Api(server.url, { cookie: `millrace.session=${cookie?.value}`, origin: server.url });
  expect(await copy.identity()).toBe(ADMIN.email);

  await page.getByRole("button", { name: "Account" }).click();
  await page.getByRole("menuitem", { name: "Sign out" }).click();
  await expect(page).toHaveURL("/sign-in");
  expect(await copy.identity()).toBe("UNAUTHENTICATED");

  // A browser that still holds the revoked cookie can sign in again.
  await context.addCookies(cookie ? [cookie] : []);
  await signInAt(page, "/flows");
});

test("an API token is shown once and works until it is revoked", async ({ page, server }) => {
  await signInAt(page, "/tokens");
  await page.getByRole("button", { name: "New token" }).click();
  await page.getByLabel("Name").fill("deploy");
  await page.getByRole("button", { name: "Create token" }).click();
  const token = await page.getByRole("status", { name: "Token", exact: true }).innerText();
  const trial = await page.getByRole("figure", { name: "Command" }).locator("pre").innerText();
  const printed = execSync(trial, { env: { ...process.env, MILLRACE_TOKEN: token }, stdio: "pipe" }).toString();
  expect(JSON.parse(printed)).toHaveProperty("data.flows.nodes");
  await page.getByRole("button", { name: "Done" }).click();
  await expect(page.getByText(token)).toBeHidden();
  const script = new Api(server.url, { authorization: `Bearer ${token}` });
  expect(await script.identity()).toBe(ADMIN.email);

  await page.reload();
  await expect(page.getByRole("row", { name: /deploy/ })).not.toContainText(/Not yet|Never/);
  await page.getByRole("button", { name: "Revoke deploy" }).click();
  await page.getByRole("button", { name: "Revoke token" }).click();
  await expect(page.getByText("No API tokens")).toBeVisible();
  expect(await script.identity()).toBe("UNAUTHENTICATED");
});

test("somebody in two tenants can switch, and sees only that tenant's flows and logs", async ({ page, api }) => {
  const flow = "tasks: [{ id: say, type: core.log.Log, message: hello from acme }]";
  await api.saveFlow("only_in_main", flow);
  await signInAt(page, "/flows?search=only_in");
  await page.getByRole("button", { name: "Account" }).click();
  await expect(page.getByRole("menuitemradio")).toHaveCount(0);

  await api.call('mutation { createTenant(id: "acme", name: "Acme") { id } }');
  const path = await new Api(api.url, { ...api.headers, "x-tenant": "acme" }).run("only_in_acme", flow);
  await page.reload();
  await page.getByRole("button", { name: "Account" }).click();
  await page.getByRole("menuitemradio", { name: "Acme" }).click();
  await expect(page.getByRole("link", { name: /^only_in/ })).toHaveText(["only_in_acme"]);

  await page.goto(path);
  await expect(page.getByRole("log")).toContainText("hello from acme");
});
