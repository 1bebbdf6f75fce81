import { Api } from "./fixtures/api.ts";
import { accountButton, button, executionState, join, runFromEditor, signInAt } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

const FLOW = "tasks: [{ id: say, type: core.log.Log, message: hello }]";
const PASSWORD = "a teammate's password";

test("a Launcher of one namespace runs flows there, edits none, sees no other, and is locked out on removal", async ({
  page,
  teammate,
  api,
}) => {
  const allowed = await api.saveFlow("ship", FLOW, "depot");
  const hidden = await api.saveFlow("payroll", FLOW, "finance");
  await signInAt(page, "/access");
  await button(page, "Invite").click();
  await page.getByLabel("Email").fill("lena@example.com");
  await page.getByLabel("Namespace").fill("depot");
  await page.getByLabel("Role", { exact: true }).selectOption("launcher");
  await button(page, "Create link").click();
  const link = await page.getByRole("status", { name: "Invitation link" }).innerText();

  await join(teammate, link, PASSWORD);
  await expect(teammate.getByRole("link", { name: "ship", exact: true })).toBeVisible();
  await expect(teammate.getByText(/payroll|finance/)).toHaveCount(0);
  await expect(teammate.getByRole("link", { name: /^(Access|Audit log|Instance|New flow)$/ })).toHaveCount(0);
  await teammate.goto(hidden);
  await expect(teammate.getByRole("heading", { name: /Not found|You don’t have access/ })).toBeVisible();

  await teammate.goto(allowed);
  await expect(teammate.getByText("Read-only")).toBeVisible();
  await expect(teammate.getByRole("button", { name: /^Save/ })).toHaveCount(0);
  const script = new Api(api.url, { authorization: `Basic ${btoa(`lena@example.com:${PASSWORD}`)}` });
  await expect(script.saveFlow("ship", `description: mine\n${FLOW}`, "depot")).rejects.toThrow("FORBIDDEN");
  await runFromEditor(teammate);
  await expect(executionState(teammate)).toHaveText("Success");

  await page.reload();
  await button(page, "Give a role to lena@example.com").click();
  await page.getByLabel("Namespace").fill("yard");
  await button(page, "Create binding").click();
  await expect(page.getByRole("row", { name: /lena/ })).toContainText("viewer in yard");
  await button(page, "Remove lena@example.com").click();
  await button(page, "Remove member").click();
  await expect(page.getByText("lena@example.com")).toHaveCount(0);
  // With no click: the end of the inbox's subscription shuts the page that is open.
  await expect(teammate.getByRole("heading", { name: "You are not in any tenant" })).toBeVisible();
  await expect(button(teammate, "Create tenant")).toHaveCount(0);
  await button(teammate, "Sign out").click();
  await expect(teammate).toHaveURL("/sign-in");
  await teammate.goto(link);
  await expect(teammate.getByRole("heading", { name: "This invitation is no longer open" })).toBeVisible();
});

test("a custom role reaches a service account through a group, and the page says why", async ({ page, server }) => {
  const dialog = page.getByRole("dialog");
  const openTab = (name: string): Promise<void> =>
    page.getByRole("navigation", { name: "Access" }).getByRole("link", { name }).click();
  await signInAt(page, "/access/roles");
  await button(page, "New role").click();
  await dialog.getByLabel("Name", { exact: true }).fill("deployer");
  await dialog.getByRole("checkbox", { name: /^flow:write/ }).check();
  await expect(dialog.getByRole("checkbox", { checked: true })).toHaveCount(6);
  await dialog.getByRole("checkbox", { name: /^kv:read/ }).uncheck();
  await expect(dialog.getByRole("checkbox", { checked: true })).toHaveCount(3);
  await button(dialog, "Save role").click();

  for (const [tab, kind, name] of [
    ["Service accounts", "service account", "robot"],
    ["Groups", "group", "release"],
  ] as const) {
    await openTab(tab);
    await button(page, `New ${kind}`).click();
    await dialog.getByLabel("Name").fill(name);
    await button(dialog, `Create ${kind}`).click();
  }
  await button(page, "Edit members of release").click();
  await dialog.getByLabel("robot").check();
  await button(dialog, "Save members").click();

  await openTab("Bindings");
  await button(page, "New binding").click();
  await dialog.getByLabel("Give to").selectOption("release (group)");
  await dialog.getByLabel("Namespace").fill("prod");
  await dialog.getByLabel("Role", { exact: true }).selectOption("deployer");
  await button(dialog, "Create binding").click();
  await button(page, "Delete the admin binding of admin@example.com").click();
  await button(dialog, "Delete binding").click();
  await expect(dialog.getByRole("alert")).toContainText("no admin");

  await page.goto("/access/who?namespace=prod.eu");
  const robot = page.getByRole("listitem").filter({ hasText: "robot" });
  await expect(robot).toContainText("As deployer in prod, through the group release");
  await expect(robot.getByRole("code")).toHaveText(["flow:read", "execution:read", "execution:start"]);

  await openTab("Service accounts");
  await page.getByRole("link", { name: "robot" }).click();
  await button(page, "New token").click();
  await dialog.getByLabel("Name").fill("ci");
  await button(dialog, "Create token").click();
  const token = await page.getByRole("status", { name: "Token", exact: true }).innerText();
  expect(await new Api(server.url, { authorization: `Bearer ${token}` }).identity()).toBe("service:main/robot");
});

test("a namespace's admin is offered only what they may do, and gets back in by a copied link", async ({
  page,
  teammate,
  api,
}) => {
  await join(teammate, await api.invite("nora@example.com", "admin", "north"), PASSWORD);
  await signInAt(page, "/access");
  await button(page, "Reset password of nora@example.com").click();
  await button(page, "Create link").click();
  await teammate.goto(await page.getByRole("status", { name: "Reset link" }).innerText());
  await teammate.getByLabel("New password").fill("quite another password");
  await button(teammate, "Set password").click();

  await teammate.getByRole("link", { name: "Access", exact: true }).click();
  await button(teammate, "Invite").click();
  await expect(teammate.getByLabel("Namespace")).toHaveValue("north");
  await teammate.getByLabel("Email").fill("ned@example.com");
  await button(teammate, "Create link").click();
  await button(teammate, "Done").click();
  await button(teammate, "Withdraw the invitation of ned@example.com").click();
  await button(teammate, "Withdraw invitation").click();
  await expect(teammate.getByText("ned@example.com")).toHaveCount(0);
  await expect(teammate.getByRole("main").getByRole("button")).toHaveText(["Invite"]);
  await expect(accountButton(teammate)).toContainText("nora@example.com");
});
