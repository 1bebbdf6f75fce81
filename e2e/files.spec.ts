import { readFile } from "node:fs/promises";
import type { Locator, Page } from "@playwright/test";
import { button, editorText, executionState, signInAs, signInAt, taskRun, writeSource } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

const HOSTILE = "<img src=x onerror=alert(1)> 100% #&?";
const BINARY = Buffer.from([0xff, 0xfe, 0, 1, 2]);

function file(name: string, content: string | Buffer): { name: string; mimeType: string; buffer: Buffer } {
  return { name, mimeType: "text/html", buffer: Buffer.from(content) };
}

async function download(link: Locator): Promise<Buffer> {
  const [started] = await Promise.all([link.page().waitForEvent("download"), link.click()]);
  return readFile(await started.path());
}

async function choose(page: Page, input: string, name: string, content: string): Promise<void> {
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    button(page, `Choose file for ${input}`).click(),
  ]);
  await chooser.setFiles(file(name, content));
}

test("a namespace's files are written, uploaded, restored, renamed and deleted", async ({
  page,
  teammate,
  api,
  server,
}) => {
  const dialog = page.getByRole("dialog");
  const tree = page.getByRole("navigation", { name: "Files" });
  const downloadLink = page.getByRole("link", { name: "Download" });
  const theirs = (content: string): Promise<unknown> =>
    api.call(
      'mutation($content: String!) { writeNamespaceFile(namespace: "filed", path: "scripts/clean.py", content: $content) { path } }',
      { content },
    );
  await api.call('mutation { createNamespace(id: "filed") { id } }');
  await signInAt(page, "/namespaces/filed/files");
  await button(page, "New file").click();
  await dialog.getByLabel("Path").fill("../clean.py");
  await button(dialog, "Create file").click();
  await expect(dialog.getByRole("alert")).toContainText('".."');
  await dialog.getByLabel("Path").fill("/scripts/clean.py");
  await button(dialog, "Create file").click();
  await writeSource(page, `import sys\nprint("${HOSTILE}")`);
  await page.keyboard.press("ControlOrMeta+s");
  await expect(page.getByText("Saved as version 2")).toBeVisible();

  // A concurrent edit is a choice.
  await writeSource(page, "dropped");
  await theirs("their_first");
  await button(page, "Save").click();
  await button(page, "Discard mine").click();
  await expect(editorText(page)).toHaveText("their_first");
  await writeSource(page, "mine");
  await theirs("their_second");
  await button(page, "Save").click();
  await button(page, "Save mine on top").click();
  await expect(page.getByText("Saved as version 5")).toBeVisible();

  await page.getByLabel("Version").selectOption("4");
  await expect(editorText(page)).toHaveText("their_second");
  expect(String(await download(downloadLink))).toBe("their_second");
  await page.getByLabel("Version").selectOption("2");
  await button(page, "Restore as version 6").click();
  await expect(page.getByText("Saved as version 6")).toBeVisible();
  await expect(editorText(page)).toContainText(HOSTILE);

  await button(page, "Upload").click();
  await expect(dialog.getByLabel("Folder")).toHaveValue("scripts/");
  await dialog.getByLabel("Folder").fill("");
  await dialog
    .getByLabel("Choose files")
    .setInputFiles([file(HOSTILE, BINARY), file("scripts", "a folder's name"), file("rows.csv", "\uFEFFa\r\nb")]);
  await button(dialog, "Upload").click();
  await expect(dialog.getByRole("alert")).toContainText("scripts/clean.py");
  await expect(dialog.getByRole("img", { name: "Uploaded" })).toHaveCount(2);
  await dialog.getByText("Close").click();

  // Unsaved work is asked about before another file opens.
  await writeSource(page, "unsaved");
  expect(String(await download(downloadLink))).toContain(HOSTILE);
  await Promise.all([page.waitForEvent("dialog").then((asked) => asked.dismiss()), tree.getByText("rows.csv").click()]);
  await expect(editorText(page)).toHaveText("unsaved");
  await Promise.all([page.waitForEvent("dialog").then((asked) => asked.accept()), tree.getByText("rows.csv").click()]);

  await expect(editorText(page)).toHaveText("ab");
  await editorText(page).click();
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.type("c");
  await button(page, "Save").click();
  await expect(page.getByText("Saved as version 2")).toBeVisible();
  expect(String(await download(downloadLink))).toBe("\uFEFFa\r\nbc");
  await button(page, "Delete").click();
  await button(dialog, "Delete file").click();
  await expect(tree.getByRole("link")).toHaveText(["clean.py", HOSTILE]);

  await page.getByLabel("Search files").fill("<IMG");
  await expect(tree.getByRole("link")).toHaveText([HOSTILE]);
  await tree.getByRole("link").click();
  await expect(page.getByText("This file can’t be shown here")).toBeVisible();
  await button(page, "Rename").click();
  await dialog.getByLabel("Path").fill(`${HOSTILE}/a b.bin`);
  await button(dialog, "Rename file").click();
  await expect(page.getByRole("heading", { name: `${HOSTILE}/a b.bin`, exact: true })).toBeVisible();
  expect(await download(downloadLink)).toEqual(BINARY);
  await button(page, "Copy address").click();
  const uri = await page.evaluate(() => navigator.clipboard.readText());
  expect(uri).toMatch(/^nsfile:\/\/filed\//);
  expect(await api.call("query($uri: String!) { file(uri: $uri) { name } }", { uri })).toEqual({
    file: { name: "a b.bin" },
  });
  await expect(page.locator("img")).toHaveCount(0);

  await api.addMember("reader@files.example.com", "viewer", "filed");
  await signInAs(teammate, `${server.url}/namespaces/filed/files?path=scripts/clean.py`, "reader@files.example.com");
  await expect(editorText(teammate)).toContainText(HOSTILE);
  await expect(teammate.getByText("Read-only")).toBeVisible();
  await expect(teammate.getByRole("button", { name: /^(Save|Rename|Delete|Upload|New file)$/ })).toHaveCount(0);
});

test("files are uploaded to a run and to its approval, and downloaded from the execution", async ({ page, api }) => {
  const dialog = page.getByRole("dialog");
  const name = `${HOSTILE}.CSV`;
  await api.saveFlow("batch", "tasks: [{ id: say, type: core.log.Log, message: one }]");
  const path = await api.saveFlow(
    "uploaded",
    `inputs: [{ id: orders, type: FILE, allowedFileExtensions: [.csv] }]
tasks:
  - { id: ask, type: core.flow.Approval, allowSelfApproval: true, inputs: [{ id: receipt, type: FILE }] }
  - id: count
    type: scripts.shell.Commands
    outputFiles: [total.txt]
    logToFile: true
    commands:
      - echo counted
      - printf 3 > total.txt
      - |
        echo '::{"metrics":[{"name":"<b>rows</b>","type":"counter","value":1234,"tags":{"shop":"north"} }]}::'
  - { id: each, type: core.flow.ForEachItem, items: "{{ inputs.orders }}", namespace: e2e, flowId: batch }`,
  );
  await signInAt(page, path);
  await button(page, "Run").click();
  await choose(page, "orders", "orders.exe", "no");
  await expect(dialog.getByRole("alert")).toHaveText("Choose a file that ends in .csv, which orders.exe does not");

  // Nothing starts while a file is on its way.
  await page.route("**/files/uploads?*", () => undefined, { times: 1 });
  await choose(page, "orders", "held.csv", "no");
  await expect(dialog.getByRole("progressbar", { name: "Uploading held.csv" })).toBeVisible();
  await expect(button(dialog, "Run")).toBeDisabled();
  await button(dialog, "Cancel upload for orders").click();
  await expect(dialog.getByRole("textbox", { name: "orders" })).toHaveValue("");

  await dialog.getByRole("textbox", { name: "orders" }).fill("nsfile:///absent.csv");
  await button(dialog, "Run").click();
  await expect(dialog.getByRole("textbox", { name: "orders" })).toHaveAccessibleDescription(/absent\.csv/);
  await choose(page, "orders", name, "a\nb\nc\n");
  await expect(button(dialog, `Remove ${name}`)).toBeVisible();
  await button(dialog, "Run").click();
  expect(String(await download(page.getByRole("region", { name: "Inputs" }).getByRole("link", { name })))).toBe(
    "a\nb\nc\n",
  );

  await page.getByRole("link", { name: "Review" }).click();
  await choose(page, "receipt", "receipt.html", `<script>alert(1)</script>`);
  await expect(button(page, "Remove receipt.html")).toBeVisible();
  await button(page, "Approve").click();
  const receipt = page.getByRole("region", { name: "Answers" }).getByRole("link", { name: "receipt.html" });
  expect(String(await download(receipt))).toBe("<script>alert(1)</script>");

  await page.getByRole("link", { name: "Open the execution" }).click();
  await expect(executionState(page)).toHaveText("Success");
  await page.getByRole("tab", { name: "Outputs" }).click();
  const files = page.getByRole("region", { name: "Files" }).getByRole("listitem");
  await expect(files.filter({ hasText: "6 B" }).getByRole("link")).toHaveText(name);
  await expect(files.filter({ hasText: "total.txt" })).toContainText("count1 B");
  await page.getByRole("tab", { name: "Metrics" }).click();
  await expect(page.getByRole("region", { name: "Values" }).getByRole("cell")).toHaveText([
    "<b>rows</b>shop: north",
    "count",
    "counter",
    "1,234",
  ]);
  await page.getByRole("tab", { name: "Timeline" }).click();
  await taskRun(page, "count").click();
  expect(String(await download(page.getByRole("link", { name: /^kestra:.*total\.txt$/ })))).toBe("3");
  const attempts = page.getByRole("heading", { name: "Attempts" }).locator("+ ol");
  expect(String(await download(attempts.getByRole("link")))).toMatch(/Z INFO counted\n/);
  await taskRun(page, "count").click();
  await page.getByRole("button", { name: "3 Success inside" }).click();
  await expect(page.getByRole("list", { name: "Counts" })).toHaveText("3 succeeded");
  await expect(page.locator("img")).toHaveCount(0);
});
