import { button, editorText, signInAt, writeSource } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

const FLOW = `inputs:
  - { id: sacks, type: INT, min: 3 }
  - { id: orders, type: FILE }
tasks:
  - { id: fetch, type: scripts.shell.Commands, commands: ["exit 1"] }
  - { id: ask, type: core.flow.Approval }
  - { id: rest, type: core.flow.Sleep, duration: PT48H }
errors: [{ id: alarm, type: core.log.Log, message: oh }]`;

const STRICTER = `id: test_milling
namespace: e2e
flowId: milling
testCases:
  - id: counts
    fixtures:
      inputs: { sacks: 4, orders: "{{ files.rows }}" }
      files: { rows: none }
      tasks: [{ id: fetch }, { id: ask }]
    assertions: [{ value: "{{ inputs.sacks }}", equalTo: 5 }]`;

test("a starter suite passes, and a stricter one shows what differs and leads to its execution", async ({
  page,
  api,
}) => {
  await api.saveFlow("milling", FLOW);
  await signInAt(page, "/tests");
  await button(page, "New suite").click();
  await page.getByLabel("Search flows").fill("milling");
  await page
    .getByRole("dialog")
    .getByRole("link", { name: /^milling/ })
    .click();
  await expect(editorText(page)).toContainText("APPROVED");
  await button(page, "Save").click();
  await button(page, "Run suite").click();
  const results = page.getByRole("region", { name: "Results" });
  await expect(results.getByRole("status")).toContainText("1 passed");
  await expect(results.getByRole("list", { name: "Tasks that no case reached" })).toHaveText("alarm");

  await writeSource(page, STRICTER.replace("id: fetch", "id: fetc"));
  await expect(page.getByRole("region", { name: "Problems" })).toContainText('Did you mean "fetch"?');
  await page.keyboard.type("\ndescription: {{ outputs.");
  await expect(page.locator(".suggest-widget").getByText("rest", { exact: true })).toBeVisible();
  await page.keyboard.press("Escape");
  await writeSource(page, STRICTER);
  await button(page, "Save and run suite").click();
  await expect(results.getByRole("definition")).toHaveText(["equalTo 5", "4"]);
  await results.getByRole("link", { name: "Open its execution" }).click();
  await expect(page.getByText("This execution is a test.")).toBeVisible();

  await page.getByRole("link", { name: "The flow’s tests" }).click();
  await button(page, "Run all").click();
  await expect(page.getByText("Suites: 1 failed.")).toBeVisible();
  await button(page, "Delete test_milling").click();
  await button(page.getByRole("dialog"), "Delete").click();
  await expect(page.getByText("No test suites here yet")).toBeVisible();
});
