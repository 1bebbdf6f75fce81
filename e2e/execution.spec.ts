import { executionState, signInAt, taskRun } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

test("killing asks first, then stops the running task", async ({ page, api }) => {
  const path = await api.run(
    "endless",
    "tasks: [{ id: nap, type: scripts.shell.Commands, commands: [echo dozing, sleep 600] }]",
  );
  await signInAt(page, path);
  await expect(page.getByRole("log")).toContainText("dozing");

  await page.getByRole("button", { name: "Kill" }).click();
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect(executionState(page)).toHaveText("Running");

  await page.getByRole("button", { name: "Kill" }).click();
  await page.getByRole("button", { name: "Kill execution" }).click();
  await expect(executionState(page)).toHaveText("Killed");
  await expect(taskRun(page, "nap")).toContainText("Killed");
  await expect(page.getByRole("button", { name: "Kill", exact: true })).toBeHidden();
});

test("a failed execution opens on its cause, one click from that task's lines", async ({ page, api }) => {
  const path = await api.run(
    "broken",
    `tasks:
  - { id: greet, type: core.log.Log, message: "<b>not bold</b>" }
  - id: group
    type: core.flow.Sequential
    tasks:
      - id: load
        type: scripts.shell.Commands
        retry: { type: constant, interval: PT0.1S, maxAttempts: 2 }
        commands: [echo disk is full, exit 3]`,
  );
  await signInAt(page, path);
  const cause = page.getByRole("main").getByRole("alert");
  await expect(cause).toContainText("Task load failed after 2 attempts");
  await expect(page.getByRole("log")).toContainText("<b>not bold</b>");

  await cause.getByRole("link", { name: "Go to the line" }).click();
  await expect(page.getByRole("log")).toContainText("disk is full");
  await expect(page.getByRole("log")).not.toContainText("not bold");

  await page.getByRole("link", { name: "broken" }).click();
  await page.getByRole("button", { name: "Success", exact: true }).click();
  await expect(page.getByText("No execution matches")).toBeVisible();
  await page.getByRole("button", { name: "Failed", exact: true }).click();
  await expect(page).toHaveURL(/\?state=SUCCESS&state=FAILED$/);
  await expect(page.getByRole("row", { name: /Failed broken/ })).toBeVisible();
});
