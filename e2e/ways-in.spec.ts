import type { Page } from "@playwright/test";
import { emailOfClaims, emailOfGitHub } from "../web/src/auth/server/verified-email.ts";
import { Api } from "./fixtures/api.ts";
import { accountButton, button, forgetSignIn, join, signInAt } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

const PASSWORD = "a teammate's password";

async function signInAtProvider(page: Page, login: string): Promise<void> {
  await button(page, "Continue with Acme ID").click();
  await page.getByPlaceholder("Enter any login").fill(login);
  await page.getByPlaceholder("and password").fill("any");
  await button(page, "Sign-in").click();
  await button(page, "Continue").click();
}

test("an invitation is accepted through an OIDC provider, which later leads to the page that was asked for", async ({
  page,
  openServer,
}) => {
  const api = Api.asAdmin(openServer.url);
  const link = await api.invite("olga@example.com", "viewer");
  const requests: string[] = [];
  page.on("request", (request) => requests.push(`${request.url()} ${request.postData()}`));
  await page.goto(link);
  await signInAtProvider(page, "olga@example.com");
  await button(page, "Accept invitation").click();
  await expect(accountButton(page)).toContainText("olga@example.com");
  expect(requests.find((request) => request.includes("code_challenge="))).toMatch(/(?=.*&state=)(?=.*&nonce=)/);
  const secret = new URL(link).hash.slice(1);
  expect(requests.filter((request) => request.includes(secret) && !request.includes("/graphql"))).toEqual([]);

  await forgetSignIn(page);
  await page.goto(`${openServer.url}/executions?state=FAILED`);
  await signInAtProvider(page, "unverified@example.com");
  await expect(page.getByText("The provider did not confirm your email address.")).toBeVisible();
  await page.context().clearCookies();
  await signInAtProvider(page, "olga@example.com");
  await expect(page).toHaveURL(`${openServer.url}/executions?state=FAILED`);

  const { auditLog } = await api.call<{ auditLog: { nodes: object[] } }>(
    '{ auditLog(first: 1, filter: { action: "signIn.open" }) { nodes { actor door address } } }',
  );
  expect(auditLog.nodes).toEqual([{ actor: "olga@example.com", door: "web", address: "127.0.0.1" }]);
});

test("an approval's link leads through a provider into the tenant that it names", async ({ page, openServer }) => {
  const main = Api.asAdmin(openServer.url);
  await main.call('mutation { createTenant(id: "quarry", name: "Quarry") { id } }');
  const quarry = main.inTenant("quarry");
  for (const api of [main, quarry]) await api.addMember("pia@example.com", "approver");
  await quarry.run("blast", "tasks: [{ id: ask, type: core.flow.Approval }]");
  const { approvals } = await quarry.call<{ approvals: { nodes: [{ url: string }] } }>(
    "{ approvals { nodes { url } } }",
  );
  await page.goto(approvals.nodes[0].url);
  await signInAtProvider(page, "pia@example.com");
  await expect(button(page, "Approve")).toBeVisible();
  await expect(accountButton(page)).toContainText("Quarry");
});

test("a newcomer from a provider stays on this site, and makes a tenant", async ({ page, openServer, held }) => {
  await page.goto(`${openServer.url}/sign-in?error=Call+0800+123`);
  await expect(page.getByRole("main").getByRole("alert")).toHaveText("Signing in did not work. Try again.");
  await button(page, "Continue with Acme ID").click();
  await page.getByRole("link", { name: "Cancel" }).click();
  await expect(page.getByText("Signing in was cancelled")).toBeVisible();

  await page.goto(`${openServer.url}/sign-in?next=${encodeURIComponent(held.url)}`);
  await signInAtProvider(page, "token@example.com");
  await expect(page).toHaveURL(`${openServer.url}/flows`);
  await page.getByLabel("Tenant name").fill("Café Crew");
  await expect(page.getByLabel("Tenant id")).toHaveValue("cafe-crew");
  await button(page, "Create tenant").click();
  await expect(accountButton(page)).toContainText("Café Crew");
});

test("somebody signs up, joins a second tenant and resets their password by mail, then is removed from it", async ({
  page,
  teammate,
  openServer: { url, mailbox },
}) => {
  const email = "sam@example.com";
  await teammate.goto(`${url}/sign-in`);
  await teammate.getByRole("link", { name: "Sign up" }).click();
  await teammate.getByLabel("Tenant name").fill("Sawmill");
  await teammate.getByLabel("Email").fill(email);
  await teammate.getByLabel("Password").fill(PASSWORD);
  await button(teammate, "Sign up").click();
  await expect(accountButton(teammate)).toContainText("Sawmill");

  await forgetSignIn(teammate);
  await teammate.goto(`${url}/forgot-password`);
  await teammate.getByLabel("Email").fill(email);
  await button(teammate, "Send link").click();
  await teammate.goto(await mailbox.takeLink(email));
  await teammate.getByLabel("New password").fill("the second password");
  await button(teammate, "Set password").click();
  await accountButton(teammate).click();
  await teammate.getByRole("menuitem", { name: "Your account" }).click();
  await teammate.getByLabel("Current password").fill("the second password");
  await teammate.getByLabel("New password").fill("the third password");
  await button(teammate, "Change password").click();
  await expect(teammate.getByText("Your password is changed")).toBeVisible();
  await button(teammate, "Leave Sawmill").click();
  await button(teammate, "Leave tenant").click();
  await expect(teammate.getByRole("dialog").getByRole("alert")).toContainText("no admin");

  await signInAt(page, `${url}/access`);
  await button(page, "Invite").click();
  await page.getByLabel("Email").fill(email);
  await button(page, "Send invitation").click();
  await forgetSignIn(teammate);
  await join(teammate, await mailbox.takeLink(email), "the third password");
  await expect(accountButton(teammate)).toContainText(/main/i);

  await page.reload();
  await button(page, `Remove ${email}`).click();
  await button(page, "Remove member").click();
  await expect(page.getByText(email)).toHaveCount(0);
  await teammate.getByRole("link", { name: "Executions" }).click();
  await expect(accountButton(teammate)).toContainText("Sawmill");
});

test("GitHub and Google are offered, and GitHub's address is made without a connection", async ({
  request,
  openServer: { url },
}) => {
  expect(await (await request.get(`${url}/api/auth/providers`)).json()).toMatchObject({
    github: { callbackUrl: `${url}/api/auth/callback/github` },
    google: { callbackUrl: `${url}/api/auth/callback/google` },
  });
  const { csrfToken } = (await (await request.get(`${url}/api/auth/csrf`)).json()) as { csrfToken: string };
  const answer = await request.post(`${url}/api/auth/signin/github`, { form: { csrfToken }, maxRedirects: 0 });
  const { host, searchParams } = new URL(answer.headers().location ?? "");
  expect(host).toBe("github.com");
  expect(Object.fromEntries(searchParams)).toMatchObject({
    client_id: "github-client",
    scope: "user:email",
    state: expect.any(String),
    code_challenge_method: "S256",
  });
});

test("only an email that is vouched for counts", () => {
  const email = "a@example.com";
  expect(emailOfClaims({ email })).toBeUndefined();
  expect(emailOfClaims({ email, email_verified: "false" })).toBeUndefined();
  expect(emailOfClaims({ email, email_verified: "true" })).toBe(email);
  expect(emailOfClaims({ email }, true)).toBe(email);

  const unverified = { email: "b@example.com", primary: true, verified: false };
  expect(emailOfGitHub([unverified])).toBeUndefined();
  expect(emailOfGitHub([unverified, { email, primary: false, verified: true }])).toBe(email);
});
