import { Api } from "./fixtures/api.ts";
import { editorText, executionState, signInAs, signInAt, taskRun } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

const EMAIL = "approver@permissions.example.com";

test("an approver is offered the answer to a pause, and nothing else", async ({ page, api }) => {
  const execution = await api.run("to_approve", "tasks: [{ id: approval, type: core.flow.Pause }]");
  const hidden = await api.saveFlow("unseen", "tasks: [{ id: say, type: core.log.Log, message: hi }]", "elsewhere");
  const { startExecution } = await api.call<{ startExecution: { id: string } }>(
    'mutation { startExecution(input: { namespace: "elsewhere", flowId: "unseen" }) { id } }',
  );
  await api.addMember(EMAIL, "approver", "e2e");
  await signInAs(page, execution, EMAIL);

  const forbidden = page.getByRole("button", { name: /^(Run|Kill|Replay|Restart|Change state|Edit labels|Save)/ });
  await expect(executionState(page)).toHaveText("Paused");
  await expect(forbidden).toHaveCount(0);
  await page.getByRole("button", { name: "Resume" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Resume" }).click();
  await expect(executionState(page)).toHaveText("Success");
  await taskRun(page, "approval").click();
  await expect(page.getByRole("button", { name: "Show its logs" })).toBeVisible();
  await expect(forbidden).toHaveCount(0);

  await page.getByRole("link", { name: "View flow" }).click();
  await expect(editorText(page)).toContainText("to_approve");
  await expect(page.getByText("Read-only")).toBeVisible();
  await expect(forbidden).toHaveCount(0);

  await page.goto("/namespaces/e2e/keys");
  await expect(page.getByRole("region", { name: "KV store" })).toBeVisible();
  await expect(page.getByRole("main").getByRole("button", { name: /^(Set|Edit|Delete)/ })).toHaveCount(0);
  await expect(page.getByRole("link", { name: "Secrets" })).toBeHidden();

  for (const path of [
    "/flows/new",
    hidden,
    `/executions/${startExecution.id}`,
    "/namespaces/elsewhere",
    "/audit",
    "/slack",
    "/instance",
  ]) {
    await page.goto(path);
    await expect(page.getByRole("heading", { name: /You don’t have access|Not found/ }), path).toBeVisible();
  }
});

test("a flow whose author has left is taken over from its page", async ({ page, api, server }) => {
  const { createServiceAccount: author } = await api.call<{ createServiceAccount: { id: string } }>(
    'mutation { createServiceAccount(name: "leaver") { id } }',
  );
  const { createApiToken } = await api.call<{ createApiToken: { token: string } }>(
    `mutation($id: ID) { createBinding(memberId: $id, roleId: "editor") { id } createApiToken(memberId: $id, name: "deploy") { token } }`,
    author,
  );
  const path = await new Api(server.url, { authorization: `Bearer ${createApiToken.token}` }).saveFlow(
    "orphan",
    "tasks: [{ id: say, type: core.log.Log, message: hi }]",
  );
  await api.call("mutation($id: ID!) { removeMember(id: $id) }", author);

  await signInAt(page, path);
  await expect(page.getByText("Its author is service:main/leaver")).toBeVisible();
  await page.getByRole("button", { name: "Take over" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Take over" }).click();
  await expect(page.getByText("Saved as revision 2")).toBeVisible();
  await expect(page.getByText("Its author is")).toBeHidden();
});
