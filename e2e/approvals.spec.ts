import { readFile } from "node:fs/promises";
import type { Locator, Page } from "@playwright/test";
import type { Api } from "./fixtures/api.ts";
import { accountButton, button, executionState, forgetSignIn, signInAs, signInAt, taskRun } from "./fixtures/pages.ts";
import { ADMIN } from "./fixtures/server.ts";
import { expect, test } from "./fixtures/test.ts";

const EXAMPLE = new URL("../examples/just-in-time-access.yaml", import.meta.url);
const HOSTILE = '<img src=x onerror="document.title=1"> [here](https://example.com) <b>now</b>';

function inboxLink(page: Page): Locator {
  return page.getByRole("navigation", { name: "Main" }).getByRole("link", { name: /^Inbox/ });
}

function approvalStatus(page: Page): Locator {
  return page.getByRole("status", { name: "Approval status" });
}

/** Starts a flow of one Approval, and returns it once it waits. */
async function ask(api: Api, flowId: string, properties: string): Promise<{ id: string; path: string }> {
  const execution = await api.run(flowId, `tasks:\n  - id: ask\n    type: core.flow.Approval\n${properties}`);
  const { approvals } = await api.call<{ approvals: { nodes: [{ id: string; url: string }] } }>(
    "query($executionId: ID) { approvals(filter: { executionId: $executionId }) { nodes { id url } } }",
    { executionId: execution.split("/").at(-1) },
  );
  const { pathname, search } = new URL(approvals.nodes[0].url);
  return { id: approvals.nodes[0].id, path: pathname + search };
}

function answer(api: Api, id: string, decision: string): Promise<unknown> {
  return api.call(`mutation($id: ID!) { answerApproval(id: $id, decision: ${decision}, comment: "seen") { id } }`, {
    id,
  });
}

test("access is requested, approved by someone else, granted and revoked, and then denied", async ({
  page,
  teammate,
  api,
  server,
  held,
}) => {
  const approver = "approver@access.example.com";
  // The test, and not the clock, ends the time of access.
  const source = (await readFile(EXAMPLE, "utf8"))
    .replace("namespace: examples", "namespace: jit")
    .replace(/type: core.flow.Sleep\n.*/, `type: core.http.Request\n    uri: ${held.url}`);
  await api.call("mutation($source: String!) { saveFlow(source: $source) { revision } }", { source });
  await api.addMember(approver, "approver", "jit");
  const access = async (): Promise<unknown> =>
    (await api.ask<{ keyValue?: { value: unknown } }>('{ keyValue(namespace: "jit", key: "access.jdoe") { value } }'))
      .data?.keyValue?.value;
  async function request(reason: string): Promise<void> {
    await page.goto("/flows/jit/just-in-time-access/executions");
    await button(page, "Run").first().click();
    await page.getByLabel("User", { exact: true }).fill("jdoe");
    await page.getByLabel("Reason").fill(reason);
    await button(page.getByRole("dialog"), "Run").click();
    await expect(executionState(page)).toHaveText("Paused");
  }

  await signInAs(teammate, `${server.url}/approvals`, approver);
  await expect(teammate.getByText("Nothing is waiting for you")).toBeVisible();
  await signInAt(page, "/flows");
  await request(HOSTILE);
  await expect(inboxLink(teammate)).toHaveAccessibleName("Inbox 1 waiting");
  await expect(teammate).toHaveTitle("(1) Inbox · Millrace");
  await expect(teammate.locator("[aria-live]", { hasText: "1 approval is waiting for you" })).toBeAttached();

  await page.getByRole("link", { name: "Review" }).click();
  await expect(page.getByText("you started this execution, so someone else must answer")).toBeVisible();
  await expect(button(page, "Approve")).toBeHidden();
  await page.getByRole("link", { name: "Open the execution" }).click();

  await teammate.getByRole("link", { name: "Access for jdoe, for 30 minutes" }).click();
  await expect(teammate.getByRole("region", { name: "Request" })).toContainText(HOSTILE);
  await expect(teammate).toHaveTitle("(1) Approval · Millrace");
  await teammate.getByLabel("Comment").fill(`Fine ${HOSTILE}`);
  expect(await access()).toBeUndefined();
  await button(teammate, "Approve").click();
  await expect(teammate.getByRole("region", { name: "Answers" })).toContainText(`Fine ${HOSTILE}`);
  await expect(teammate.getByRole("region", { name: "Answers" })).toContainText("in the browser");
  await expect(teammate.getByRole("main").locator("img, b, a[href*='example.com']")).toHaveCount(0);
  await expect(teammate.getByText("what you had typed")).toBeHidden();
  await expect(inboxLink(teammate)).toHaveAccessibleName("Inbox");
  await expect(teammate).toHaveTitle("Approval · Millrace");
  await expect.poll(access).toBe(`approved by ${approver}`);
  held.release("");
  await expect(executionState(page)).toHaveText("Success");
  expect(await access()).toBeUndefined();
  await taskRun(page, "approval").click();
  await page.getByRole("link", { name: "Approval history" }).click();
  await expect(page.getByText(`Approved by ${approver}`)).toBeVisible();

  await request("once more");
  await inboxLink(teammate).click();
  await teammate.getByRole("link", { name: "Access for jdoe" }).click();
  await button(teammate, "Deny").click();
  await expect(executionState(page)).toHaveText("Cancelled");
  await expect(taskRun(page, "grant")).toBeHidden();
  await inboxLink(teammate).click();
  await teammate.getByRole("link", { name: "History" }).click();
  await expect(teammate.getByRole("list", { name: "History" }).getByRole("listitem")).toContainText([
    "Denied",
    "Approved",
  ]);
});

const RELEASE = `    title: Release the flour
    decisions: { approve: Ship it, deny: Hold it }
    commentRequired: ON_DENY
    inputs:
      - { id: sacks, type: INT, max: 10 }
      - { id: cart, type: STRING, dependsOn: { inputs: [sacks], condition: "{{ inputs.sacks > 5 }}" } }`;

test("a link leads through sign-in into another tenant, and its form works on a phone", async ({ page, api }) => {
  const email = "miller@phone.example.com";
  await api.addMember(email, "viewer");
  await api.call('mutation { createTenant(id: "bakery", name: "Bakery") { id } }');
  const bakery = api.inTenant("bakery");
  const { path } = await ask(bakery, "release", RELEASE);
  await page.setViewportSize({ width: 375, height: 740 });
  await signInAs(page, path, email);
  await expect(page.getByText(`a tenant that ${email} is not a member of`)).toBeVisible();

  await forgetSignIn(page);
  await signInAt(page, path);
  await expect(page.getByRole("heading", { name: "Release the flour" })).toBeVisible();
  await expect(accountButton(page)).toContainText("Bakery");
  await expect(inboxLink(page).getByText("1 waiting")).toBeInViewport();
  await button(page, "Ship it").click();
  await expect(page.getByLabel("sacks")).toHaveAccessibleDescription("is required");
  await expect(page.getByLabel("sacks")).toBeFocused();
  await page.getByLabel("sacks").fill("7");
  await page.getByLabel("cart").fill("the red one");
  await button(page, "Ship it").click();
  await expect(page.getByRole("region", { name: "Answers" })).toContainText("the red one");

  await page.goto((await ask(bakery, "release", RELEASE)).path);
  await button(page, "Hold it").click();
  await expect(page.getByLabel("Comment")).toHaveAccessibleDescription("Say why, in a comment");
  await page.getByLabel("Comment").fill("too damp");
  await button(page, "Hold it").click();
  await expect(approvalStatus(page)).toHaveText("Denied");
});

test("whoever loses a race is told who decided, and keeps what they typed", async ({ page, api }) => {
  const email = "rival@race.example.com";
  const rival = await api.addMember(email, "approver", "e2e");
  const pair = `    requiredApprovals: 2\n    assignment: { users: [${ADMIN.email}, ${email}] }`;
  const watched = await ask(api, "watched_race", pair);
  await signInAt(page, watched.path);
  await page.getByLabel("Comment").fill("half a thought");
  await answer(rival, watched.id, "DENIED");
  await expect(page.getByText(`Denied by ${email}`)).toBeVisible();
  await expect(page.getByText("half a thought")).toBeVisible();
  await expect(button(page, "Approve")).toBeHidden();

  const raced = await ask(api, "lost_race", "    title: Who is first");
  await page.goto(raced.path);
  await page.route("**/graphql", async (route) => {
    if (route.request().postData()?.includes("AnswerApproval")) await answer(rival, raced.id, "APPROVED");
    await route.continue();
  });
  await page.getByLabel("Comment").fill("not on my watch");
  await button(page, "Deny").click();
  await expect(page.getByText(`Your answer did not count: it has already been approved by ${email}`)).toBeVisible();
  await expect(page.getByText("not on my watch")).toBeVisible();

  const shared = await ask(api, "quorum", pair);
  await page.goto(shared.path);
  await page.getByRole("link", { name: "Open the execution" }).click();
  await answer(rival, shared.id, "APPROVED");
  await expect(page.getByText(`is waiting for ${ADMIN.email} or ${email} (1 of 2 approvals)`)).toBeVisible();
  await expect(button(page, "Resume")).toBeHidden();
});

test("a pause that asks for a reason only on denial shows it, and the buttons answer `approved`", async ({
  page,
  api,
}) => {
  await signInAt(
    page,
    await api.run(
      "verdict",
      `tasks:
  - id: gate
    type: core.flow.Pause
    onResume:
      - { id: approved, type: BOOL }
      - { id: reason, type: STRING, dependsOn: { inputs: [approved], condition: "{{ not inputs.approved }}" } }`,
    ),
  );
  await page.getByRole("link", { name: "Review" }).click();
  await button(page, "Deny").click();
  await expect(page.getByLabel("reason")).toHaveAccessibleDescription("is required Only for “Deny”.");
  await page.getByLabel("reason").fill("weevils");
  await button(page, "Deny").click();
  await expect(page.getByRole("region", { name: "Answers" })).toContainText(/approved\s*false\s*reason\s*weevils/);
});

test("the badge outlives a broken connection and a change of password", async ({ page, api }) => {
  const email = "steady@badge.example.com";
  await api.addMember(email, "approver", "badge");
  const source = "tasks: [{ id: ask, type: core.flow.Pause }]";
  await api.saveFlow("badged", source, "badge");
  const start = (): Promise<unknown> =>
    api.call('mutation { startExecution(input: { namespace: "badge", flowId: "badged" }) { id } }');
  const sockets: { close: () => Promise<void> }[] = [];
  await page.routeWebSocket("**/graphql", (socket) => {
    socket.connectToServer();
    sockets.push(socket);
  });
  await start();
  await signInAs(page, "/account", email);
  await expect(inboxLink(page)).toHaveAccessibleName("Inbox 1 waiting");
  // From here on, only a subscription can bring the count.
  await page.route("**/graphql", (route) =>
    route.request().postData()?.includes("InboxCount") ? route.abort() : route.continue(),
  );

  await sockets[0]?.close();
  await start();
  await expect(inboxLink(page)).toHaveAccessibleName("Inbox 2 waiting");

  await page.getByLabel("Current password").fill(ADMIN.password);
  await page.getByLabel("New password").fill("another long password");
  await button(page, "Change password").click();
  await expect(page.getByText("Your password is changed")).toBeVisible();
  await start();
  await expect(inboxLink(page)).toHaveAccessibleName("Inbox 3 waiting");
  await expect(page).toHaveURL("/account");
});
