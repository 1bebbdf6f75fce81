import { button, signInAt } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

test("the explorer completes, checks and runs operations, and finds things in the schema", async ({ page }) => {
  const pane = (name: string) => page.getByRole("region", { name, exact: true });
  async function replace(name: string, text: string): Promise<void> {
    await pane(name).locator(".view-lines").click();
    await page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.press("ControlOrMeta+v");
  }
  await signInAt(page, "/tokens");
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto("/graphql");

  await replace("Operation", "{ setupReq }");
  await expect(page.locator(".squiggly-error")).toBeVisible();
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("Control+Space");
  await expect(page.locator(".suggest-widget")).toContainText("setupRequired");
  await page.keyboard.press("Tab");
  await page.keyboard.press("ControlOrMeta+Enter");
  await expect(pane("Result")).toContainText('"setupRequired": false');

  await replace("Operation", "subscription { tenantChanged }");
  await button(page, "Run").click();
  await expect(pane("Result")).toContainText("EXECUTIONS");
  await button(page, "Stop").click();

  await replace(
    "Operation",
    'mutation($n: JSON!) {\n  setKeyValue(namespace: "e2e", key: "explored", value: $n) { value }\n}',
  );
  await replace("Variables", '{ "n": 9007199254740993 }');
  await button(page, "Run").click();
  await expect(pane("Result")).toContainText("9007199254740993");

  await page.getByLabel("Search the schema").fill("startExecution");
  await button(pane("Schema"), "StartExecutionInput!").click();
  await expect(pane("Schema")).toContainText("idempotencyKey");
});
