import type { Locator } from "@playwright/test";
import { startHeldServer } from "./fixtures/held-server.ts";
import { inspector } from "./fixtures/inspector.ts";
import { button, executionState, signInAt } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

const LONG_STAGE = "long".repeat(20);

const HARVEST = `inputs:
  - { id: note, type: STRING, description: "Say **why** <i>now</i>" }
  - { id: key, type: SECRET }
  - { id: big, type: INT, defaults: 9007199254740993 }
outputs: [{ id: said, type: STRING, value: "{{ inputs.note }}" }]
tasks:
  - id: fields
    type: core.flow.ForEach
    values: [north-1, south]
    tasks: [{ id: weigh, type: core.output.OutputValues, values: { field: "{{ taskrun.value }}", key: "{{ inputs.key }}" } }]
  - id: write
    type: scripts.shell.Commands
    outputFiles: [yield.csv, page.html]
    commands:
      - printf 'zip;grain\\n007;<b>rye</b>\\n' > yield.csv
      - printf '<img src=x>' > page.html
      - |
        echo '::{"metrics":[{"name":"sacks","type":"counter","value":30,"tags":{"f":"n"} },{"name":"sacks","type":"counter","value":12}]}::'`;

test("from the run form to outputs, previews, metrics and the console", async ({ page, api }) => {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  const copied = (): Promise<string> => page.evaluate(() => navigator.clipboard.readText());
  const dialog = page.getByRole("dialog");
  await signInAt(page, await api.saveFlow("harvest", HARVEST));
  await button(page, "Run").click();
  await expect(dialog.getByLabel("note")).toHaveAccessibleDescription("Say why <i>now</i>");
  await dialog.getByLabel("note").fill("it's");
  await page.keyboard.press("Shift+Enter");
  await page.keyboard.type("ripe");
  await dialog.getByLabel("key").fill("open-sesame");
  await button(dialog, "curl").click();
  await button(dialog, "Copy the command").click();
  expect(await copied()).toContain(`--form-string 'note=it'\\''s\nripe' \\\n  --form-string 'key='"\${INPUT_KEY:?}"`);
  await button(dialog, "Run").click();
  await expect(executionState(page)).toHaveText("Success");

  await page.getByRole("tab", { name: "Outputs" }).click();
  await expect(page.getByRole("region", { name: "Flow outputs" })).toContainText("it's ripe");
  await button(page, "Copy {{ outputs.weigh['north-1'].values.field }}").click();
  const expression = await copied();
  const files = page.getByRole("region", { name: "Files" });
  await button(files, "Preview yield.csv").click();
  await expect(dialog.getByRole("cell")).toHaveText(["007", "<b>rye</b>"]);
  await page.keyboard.press("Escape");
  await button(files, "Preview page.html").click();
  await expect(dialog.getByRole("region", { name: "Content" })).toHaveText("<img src=x>");
  await page.keyboard.press("Escape");

  await button(page, "Open the console at weigh south").click();
  const input = page.getByRole("textbox", { name: "Expression" });
  const newest = page.getByRole("list", { name: "Results" }).getByRole("listitem").first();
  for (const [text, result] of [
    [expression, /TEXT.*north-1$/],
    ["taskrun.value ~ (inputs.key | upper)", /south\*{6}$/],
    ["1 | nope", /Line 1, column 5/],
  ] as const) {
    await input.fill(text);
    await input.press("Control+Enter");
    await expect(newest).toHaveText(result);
  }
  await input.press("ArrowUp");
  await expect(input).toHaveValue(/^taskrun/);

  await page.getByRole("tab", { name: "Metrics" }).click();
  await expect(page.getByRole("list", { name: "Metrics by name" })).toContainText("42 in all");
  await expect(page.getByRole("img", { name: "sacks across task runs" }).locator("rect")).toHaveCount(2);

  await button(page, "Run again").click();
  await expect(dialog.getByLabel("big")).toHaveValue("9007199254740993");
  await expect(dialog.getByLabel("note")).toHaveValue("it's\nripe");
});

test("a pipeline's stages are counted as it runs, and lead to its failed records", async ({ page, api, held }) => {
  const last = await startHeldServer();
  try {
    const content = JSON.stringify('{"n":1}\n{"n":2}\n');
    await api.call(
      `mutation { writeNamespaceFile(namespace: "e2e", path: "sacks.jsonl", content: ${content}) { path } }`,
    );
    const flow = `tasks:
  - id: mill
    type: pipeline.Run
    dag:
      - { id: read, type: fs-source, format: json, topics: "nsfile:///sacks.jsonl", out: [first, ${LONG_STAGE}] }
      - { id: first, type: elastic-sink, addr: "${held.url}", topics: sacks }
      - { id: ${LONG_STAGE}, type: elastic-sink, addr: "${last.url}", topics: sacks }`;
    const answer = (...statuses: number[]): string =>
      JSON.stringify({ items: statuses.map((status) => ({ index: { status } })) });
    const inspect = await inspector(page);
    await signInAt(page, await api.run("milled", flow));
    const stages = page.getByRole("region", { name: "Stages" });
    const cellsOf = (row: number): Locator => stages.getByRole("row").nth(row).getByRole("cell");
    await expect(cellsOf(1).first()).toHaveText(`read fs-source feeds first, ${LONG_STAGE}`);

    held.release(answer(201, 400));
    await expect(cellsOf(2)).toHaveText([/^first/, "Received2", "Sent1", "Failed1", "Redelivered0", "Restarts0"]);
    await expect(stages).toContainText(/Running.*1 error record/);

    last.release(answer(201, 201));
    await expect(stages.getByRole("link", { name: "errors.jsonl" })).toBeVisible();
    await expect(executionState(page)).toHaveText("Success");
    expect(await inspect()).toEqual([]);
    await button(stages, "Preview errors.jsonl").click();
    await expect(page.getByRole("dialog")).toContainText("Elasticsearch answered 400");
  } finally {
    last.stop();
  }
});
