import { text } from "node:stream/consumers";
import type { WebSocketRoute } from "@playwright/test";
import { button, signInAt } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

test("flows are imported, run from the palette, and acted on in bulk", async ({ page, api }) => {
  const dialog = page.getByRole("dialog");
  const selection = page.getByRole("region", { name: "Selection" });
  const failed = await api.run(
    "bulk_failed",
    "tasks: [{ id: fail, type: core.execution.Fail }]\nlabels: { lot: bulk }",
  );
  const sleeper =
    "id: bulk_nap\nnamespace: e2e\nlabels: { lot: bulk }\ntasks: [{ id: nap, type: core.flow.Sleep, duration: PT1H }]";
  await signInAt(page, "/flows?search=bulk_");
  await button(page, "Import").click();
  await page
    .getByLabel("YAML files")
    .setInputFiles({ name: "two.yaml", mimeType: "text/yaml", buffer: Buffer.from(`${sleeper}\n---\nid: broken`) });
  await button(dialog, "Import").click();
  await expect(page.getByText("Imported 1 flow. 1 refused:")).toContainText("two.yaml, flow 2");

  await page.getByLabel("Select bulk_failed").check();
  await button(selection, "Disable").click();
  await button(dialog, "Disable").click();
  await expect(page.getByRole("row", { name: "bulk_failed" })).toContainText("Disabled");

  await page.keyboard.press("ControlOrMeta+k");
  await dialog.getByRole("combobox").fill("run bulk_");
  await expect(dialog.getByRole("option")).toHaveText([/^Run bulk_nap/]);
  await page.keyboard.press("Enter");
  await button(dialog, "Run").click();
  await expect(page).toHaveURL(/\/executions\/\w+/);
  await button(page, "Go to…").click();
  await dialog.getByRole("combobox").fill("executions");
  await page.keyboard.press("Enter");

  await button(page, "More filters").click();
  await button(dialog, "Add a label").click();
  await dialog.getByLabel("Label 1 key").fill("lot");
  await dialog.getByLabel("Label 1 value").fill("bulk");
  await button(dialog, "Apply").click();
  await page.getByLabel("Period").selectOption("Last hour");
  await expect(page).toHaveURL(/\/executions\?label\.lot=bulk&from=\d{4}/);
  await expect(page.getByText("1–2 of 2")).toBeVisible();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Export CSV" }).click(),
  ]);
  expect((await text(await download.createReadStream())).match(/bulk_\w+/g)).toEqual(["bulk_nap", "bulk_failed"]);

  await page.getByLabel("Select all on this page").check();
  await button(selection, "Kill 1").click();
  await expect(selection.getByText("Unqueue")).toHaveCount(0);
  await button(dialog, "Kill").click();
  await expect(page.getByText("Killed 1 execution. 1 refused:")).toContainText(`${failed.split("/").at(-1)} is FAILED`);
  await expect(page.getByRole("row", { name: "bulk_nap" })).toContainText("Killed");

  await page.getByRole("navigation", { name: "Main" }).getByRole("link", { name: "Flows" }).click();
  await page.getByLabel("Search flows").fill("bulk_");
  await expect(page).toHaveURL(/search=bulk_/);
  await page.getByLabel("Select bulk_nap").check();
  await button(selection, "Delete").click();
  await button(dialog, "Delete").click();
  await expect(page.getByText("1–1 of 1")).toBeVisible();
});

test("a change made while the connection was down appears afterwards, and what was typed stays", async ({
  page,
  api,
}) => {
  await api.saveFlow("any", "tasks: [{ id: say, type: core.log.Log, message: hi }]", "offline");
  const sockets: WebSocketRoute[] = [];
  let isDown = false;
  await page.routeWebSocket("/graphql", (socket) => {
    if (isDown) return socket.close();
    sockets.push(socket);
    socket.connectToServer();
  });
  await page.route("/graphql", (route) => (isDown ? route.abort() : route.continue()));
  await signInAt(page, "/namespaces/offline/keys");
  await page.getByRole("button", { name: /key$/ }).first().click();
  const typed = page.getByRole("dialog").getByLabel("Key");
  await typed.fill("half_typed");

  isDown = true;
  for (const socket of sockets) await socket.close();
  await expect(page.getByText("No live connection")).toBeVisible();
  await api.call('mutation { setKeyValue(namespace: "offline", key: "meanwhile", value: 1) { key } }');
  isDown = false;

  await expect(page.getByText("meanwhile", { exact: true })).toBeVisible();
  await expect(page.getByText("No live connection")).toBeHidden();
  await expect(typed).toHaveValue("half_typed");
});
