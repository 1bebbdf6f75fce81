import { editorText, signInAt, writeSource } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

const SETTINGS = `variables: { region: eu-west-1 }
pluginDefaults: [{ type: core.log.Log, values: { level: WARN } }]
allowedNamespaces: [partners]
`;

test("settings that are saved in a namespace show below it, with where they come from", async ({ page, api }) => {
  const dialog = page.getByRole("dialog");
  await signInAt(page, "/namespaces");
  await expect(page.getByRole("region", { name: "Quotas and usage" })).toContainText("Storage");
  await page.getByRole("button", { name: "New namespace" }).click();
  await dialog.getByLabel("Id").fill("shop.eu");
  await dialog.getByLabel("Description").fill("Orders: Europe");
  await dialog.getByRole("button", { name: "Create namespace" }).click();
  await expect(page).toHaveURL("/namespaces/shop.eu");

  await page.getByRole("navigation", { name: "Breadcrumb" }).getByRole("link", { name: "shop" }).click();
  await expect(page.getByRole("heading", { name: "shop", exact: true })).toBeVisible();
  await page.getByRole("link", { name: "Settings" }).click();
  await expect(editorText(page)).toContainText("variables");
  await writeSource(page, "variabels: {}");
  await expect(page.getByRole("region", { name: "Problems" })).toContainText('"variables"');
  await writeSource(page, SETTINGS);
  await api.call('mutation { updateNamespace(id: "shop", source: "description: Theirs") { id } }');
  await page.getByRole("button", { name: "Save" }).click();
  await page.getByRole("button", { name: "Save mine on top" }).click();
  await expect(page.getByText("Saved as revision 2")).toBeVisible();

  await page.getByRole("navigation", { name: "Breadcrumb" }).getByRole("link", { name: "Namespaces" }).click();
  await page.getByRole("link", { name: "shop.eu" }).click();
  await expect(page.getByText("Orders: Europe")).toBeVisible();
  for (const name of ["region", "core.log.Log", "partners"]) {
    await expect(page.getByRole("listitem", { name })).toContainText("From shop");
  }

  await page.getByRole("main").getByRole("link", { name: "Flows" }).click();
  await page.getByRole("link", { name: "Write a flow" }).click();
  await expect(editorText(page)).toContainText("namespace: shop.eu");

  await page.goto("/namespaces/shop.eu/settings");
  await page.getByRole("button", { name: "Delete namespace" }).click();
  await dialog.getByRole("button", { name: "Delete namespace" }).click();
  await expect(page.getByRole("list", { name: "Namespaces" })).not.toContainText("shop.eu");
});

test("an inherited key and secret are overridden, and return when that is deleted", async ({ page, api }) => {
  const dialog = page.getByRole("dialog");
  await api.call('mutation { createNamespace(id: "depot.north") { id } }');
  await signInAt(page, "/namespaces/depot/keys");
  await page.getByRole("button", { name: "Set a key" }).click();
  await dialog.getByLabel("Key").fill("batch");
  await dialog.getByLabel("Type").selectOption("Number");
  await dialog.getByLabel("Value").fill("many");
  await dialog.getByLabel("Expires").selectOption("days");
  await dialog.getByRole("button", { name: "Save key" }).click();
  await expect(dialog.getByRole("alert")).toContainText("not a NUMBER");
  await dialog.getByLabel("Value").fill("500");
  await dialog.getByRole("button", { name: "Save key" }).click();

  await page.getByRole("link", { name: "Secrets" }).click();
  await page.getByRole("button", { name: "Set a secret" }).click();
  await dialog.getByLabel("Key").fill("TOKEN");
  await dialog.getByLabel("Value").fill("the first value");
  await dialog.getByRole("button", { name: "Save secret" }).click();
  await expect(page.getByRole("listitem", { name: "TOKEN" })).toContainText("Set here");
  await expect(page.locator("body")).not.toContainText("the first value");

  for (const [tab, name, noun] of [
    ["secrets", "TOKEN", "secret"],
    ["keys", "batch", "key"],
  ]) {
    const entry = page.getByRole("listitem", { name });
    await page.goto(`/namespaces/depot.north/${tab}`);
    await entry.getByRole("button", { name: "Override" }).click();
    await dialog.getByLabel("Value").fill("750");
    await dialog.getByRole("button", { name: `Save ${noun}` }).click();
    await expect(entry).toContainText("Set here");
    await entry.getByRole("button", { name: "Delete" }).click();
    await dialog.getByRole("button", { name: `Delete ${noun}` }).click();
    await expect(entry).toContainText("From depot");
  }
  await expect(page.getByRole("listitem", { name: "batch" })).toContainText("500Number · expires");
});
