import { editorText, signInAt, writeSource } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

test("the editor's graph follows the cursor, leads to the text, and outlasts an error", async ({ page, api }) => {
  const path = await api.saveFlow(
    "drawn",
    `tasks:
  - { id: first, type: core.log.Log, message: opening }
  - { id: second, type: core.log.Log, message: closing }`,
  );
  await signInAt(page, path);
  const graph = page.getByRole("group", { name: "Graph of the flow" });
  const marked = graph.locator("[aria-current]");
  await editorText(page).getByText("closing").click();
  await expect(marked).toContainText("second");

  // Only the editor's cursor marks a node, so this shows that it has moved.
  await marked.press("ArrowUp");
  await page.keyboard.press("Enter");
  await expect(marked).toContainText("first");
  expect(page.workers().filter((worker) => worker.url().startsWith("blob:"))).toEqual([]);

  await writeSource(page, "id: drawn\nnamespace: e2e\ntasks: 7");
  await expect(page.getByText("This is the last valid graph")).toBeVisible();
  await expect(graph).toContainText("second");
  await writeSource(page, "id: drawn\nnamespace: e2e\ntasks: [{ id: third, type: core.log.Log, message: new }]");
  await expect(graph).toContainText("third");
  await expect(graph).not.toContainText("second");
});

test("an execution's graph is live, and leads to logs, the subflow, its dependencies and the grid", async ({
  page,
  api,
}) => {
  await api.saveFlow("graphed-child", "tasks: [{ id: wait, type: core.flow.Pause }]");
  const path = await api.run(
    "graphed",
    `tasks:
  - { id: hello, type: core.log.Log, message: at the start }
  - id: each
    type: core.flow.ForEach
    values: [a, b, c]
    tasks: [{ id: visit, type: core.log.Log, message: "visiting {{ taskrun.value }}" }]
  - { id: call, type: core.flow.Subflow, namespace: e2e, flowId: graphed-child }
  - { id: hold, type: core.flow.Sleep, duration: PT1H }`,
  );
  await signInAt(page, `${path}?view=graph`);
  const graph = page.getByRole("group", { name: "Graph of the execution" });
  await graph.getByRole("button", { name: /^each .*3 success/ }).click();
  await expect(page.getByRole("log")).toContainText("visiting c");
  await expect(page.getByRole("log")).not.toContainText("at the start");

  const child = await graph.getByRole("link", { name: "Open the execution that call started" }).getAttribute("href");
  await api.call("mutation($id: ID!) { resumeExecution(id: $id) { id } }", { id: child?.split("/").at(-1) });
  await expect(graph.getByRole("button", { name: /^hold Running/ })).toBeVisible();

  await page.goto("/flows/e2e/graphed-child/dependencies");
  await expect(page.getByText("subflow: call", { exact: true })).toBeVisible();
  await page.getByRole("link", { name: /^graphed e2e/ }).click();
  await expect(page.getByRole("heading", { name: "graphed", exact: true })).toBeVisible();
  await page.getByRole("link", { name: "Grid" }).click();
  await page.getByRole("link", { name: "visit: 3 success" }).hover();
  await expect(page.getByRole("tooltip")).toContainText("3 success");
  await api.call("mutation($id: ID!) { killExecution(id: $id) { id } }", { id: path.split("/").at(-1) });
  await page.getByRole("link", { name: "hold: Killed" }).click();
  await expect(page).toHaveURL(`${path}?task=hold`);
});
