import { button, editorText, signInAt, writeSource } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

const saying = (message: string): string => `tasks:\n  - id: say\n    type: core.log.Log\n    message: ${message}\n`;
const source = (flowId: string, message: string): string => `id: ${flowId}\nnamespace: e2e\n${saying(message)}`;

test("a misspelt property is marked, listed and reached in a click", async ({ page }) => {
  await signInAt(page, "/flows/new");
  await writeSource(page, source("misspelt", "hi").replace("message", "mesage"));
  const problems = page.getByRole("region", { name: "Problems" });
  const problem = problems.getByRole("button", { name: /6:5.*"mesage".*"message"/ });
  await expect(problem).toBeVisible();
  await expect(page.locator(".squiggly-error").first()).toBeVisible();

  await button(page, "Save").click();
  await expect(page.getByText("Not saved.")).toBeVisible();

  await problem.click();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.type("s");
  await expect(problems).toContainText("No problems");
  await expect(page.locator(".squiggly-error")).toHaveCount(0);
});

test("Ctrl-S straight after a key saves that key too", async ({ page, api }) => {
  await signInAt(page, await api.saveFlow("hasty", saying("hi")));
  await editorText(page).click();
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.type("# to the last letter");
  await page.keyboard.press("ControlOrMeta+s");
  await expect(page.getByText("Saved as revision 2")).toBeVisible();

  await page.reload();
  await expect(editorText(page)).toContainText("# to the last letter");
});

test("a save never silently replaces a newer revision, and older ones can be read", async ({ page, api }) => {
  await signInAt(page, await api.saveFlow("contested", saying("first")));
  await writeSource(page, source("contested", "mine"));
  await api.saveFlow("contested", saying("theirs"));
  await expect(page.getByText("your changes are to revision 1")).toBeVisible();

  await page.keyboard.press("ControlOrMeta+s");
  await expect(page.getByText("Somebody saved a newer revision")).toBeVisible();
  await page.getByRole("button", { name: "Save mine on top" }).click();
  await expect(page.getByText("Saved as revision 3")).toBeVisible();

  await page.getByLabel("Revision").selectOption("2");
  await expect(editorText(page)).toContainText("theirs");
  await page.getByRole("button", { name: "Back to the latest" }).click();
  await expect(editorText(page)).toContainText("mine");
});

test("changing the id makes a new flow, and never replaces an existing one", async ({ page, api }) => {
  await api.saveFlow("taken", saying("keep me"));
  await signInAt(page, await api.saveFlow("original", saying("hi")));
  await writeSource(page, source("taken", "hi"));
  await page.keyboard.press("ControlOrMeta+s");
  await expect(page.getByText("already exists")).toBeVisible();

  await writeSource(page, source("renamed", "hi"));
  await expect(page.getByText("already exists")).toBeHidden();
  await page.keyboard.press("ControlOrMeta+s");
  await expect(page).toHaveURL("/flows/e2e/renamed");
  await expect(page.getByText("Saved as revision 1")).toBeVisible();
});

test("unsaved work survives the Back button, and a link asks before discarding it", async ({ page, api }) => {
  await api.saveFlow("drafted", saying("saved"));
  await signInAt(page, "/flows?search=drafted");
  await page.getByRole("link", { name: "drafted" }).click();
  await editorText(page).click();
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.type("# typed quickly, key by key");

  await page.goBack();
  await page.getByRole("link", { name: "drafted" }).click();
  await expect(editorText(page)).toContainText("# typed quickly, key by key");

  page.once("dialog", (dialog) => void dialog.dismiss());
  await page.getByRole("link", { name: "API tokens" }).click();
  await expect(page.getByText("Unsaved changes")).toBeVisible();

  page.once("dialog", (dialog) => void dialog.accept());
  await page.getByRole("link", { name: "API tokens" }).click();
  await expect(page).toHaveURL("/tokens");
  await page.goBack();
  await expect(page.getByText("Saved as revision 1")).toBeVisible();
});

test("a flow is written with suggestions and the catalogue, compared, restored, deleted and brought back", async ({
  page,
  api,
}) => {
  const path = await api.saveFlow("assisted", saying("first"));
  await api.call('mutation { setSecret(namespace: "e2e", key: "ASSISTED", value: "not to be seen") { key } }');
  await signInAt(page, `${path}?panel=catalogue&type=core.flow.Sleep`);
  await editorText(page).click();
  await page.keyboard.press("ControlOrMeta+End");
  const choose = (name: string): Promise<void> =>
    page.locator(".suggest-widget").getByText(name, { exact: true }).click();
  await page.keyboard.type("  - type: debug.Ret");
  await choose("core.debug.Return");
  await page.keyboard.type("answer\nform");
  await choose("format");
  await page.keyboard.type(`"{{ secr`);
  await choose("secret");
  await choose("ASSISTED");
  await button(page, "Insert").first().click();
  await expect(editorText(page)).toContainText("PT10M");
  await page.keyboard.press("ControlOrMeta+s");
  await expect(page.getByText("Saved as revision 2")).toBeVisible();

  await page.getByRole("link", { name: "History" }).click();
  await expect(page.locator(".modified .view-lines").first()).toContainText(
    /id:.answer.*secret\('ASSISTED'\).*id:.sleep/,
  );
  await button(page, "Restore revision 1").click();
  await button(page, "Restore").click();
  await expect(page.getByText("Saved as revision 3")).toBeVisible();
  await expect(editorText(page)).not.toContainText("answer");

  await button(page, "Delete").click();
  await button(page, "Delete flow").click();
  await expect(page).toHaveURL("/flows");
  await page.goto(`${path}?revision=2`);
  await expect(page.getByText("This flow has been deleted")).toBeVisible();
  await button(page, "Restore revision 2").click();
  await button(page, "Restore").click();
  await expect(page.getByText("Saved as revision 4")).toBeVisible();
});

test("a template is made, changed and listed in its namespace", async ({ page, api }) => {
  await api.saveFlow("templated", saying("hi"));
  await signInAt(page, "/namespaces/e2e/templates?template=");
  await button(page, "Save").click();
  await expect(page.getByText("Saved as revision 1")).toBeVisible();
  await writeSource(page, source("my_template", "changed"));
  await button(page, "Save").click();
  await expect(page.getByText("Saved as revision 2")).toBeVisible();
  await page.getByRole("link", { name: "All templates" }).click();
  await expect(page.getByRole("row", { name: /my_template 2/ })).toBeVisible();
});
