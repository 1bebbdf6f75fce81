import { executionState, signInAt, taskRun } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

test("a large execution stays live and opens on its cause, drawing and fetching only what is in view", async ({
  page,
  api,
  held,
}) => {
  let [mostRows, bytes] = [0, 0];
  await page.route("**/graphql", async (route) => {
    const response = await route.fetch();
    const text = await response.text();
    mostRows = Math.max(mostRows, text.split('"attemptCount"').length - 1);
    bytes += text.length;
    await route.fulfill({ response });
  });
  const path = await api.run(
    "wide",
    `tasks:
  - id: each
    type: core.flow.ForEach
    values: "{{ range(1, 1500) }}"
    tasks:
      - { id: fetch, type: core.http.Request, uri: "${held.url}", runIf: "{{ taskrun.value == '1500' }}" }
      - { id: check, type: core.execution.Fail, errorMessage: too damp, condition: "{{ taskrun.value == '1500' }}" }`,
  );
  await signInAt(page, path);
  const rows = page.getByRole("region", { name: "Task runs" }).getByRole("listitem");
  await expect(taskRun(page, "each")).toContainText("1,499Success");
  await expect(rows).toHaveCount(1);

  await taskRun(page, "each").press("ArrowRight");
  await expect(taskRun(page, "check 1")).toBeVisible();
  await page.keyboard.press("End");
  await expect(taskRun(page, "fetch 1500")).toBeFocused();
  await expect(taskRun(page, "fetch 1500")).toContainText("Running");
  held.release("done");
  await expect(taskRun(page, "fetch 1500")).toContainText("Success");
  await expect(executionState(page)).toHaveText("Failed");

  await page.reload();
  bytes = 0;
  const cause = page.getByRole("main").getByRole("alert");
  await expect(cause).toContainText("Task check failed for 1500");
  await cause.getByRole("link", { name: "Go to the line" }).click();
  await expect(page).toHaveURL(/line=\d+/);
  await expect(page.getByRole("log").getByText("too damp")).toBeInViewport();
  await expect(taskRun(page, "check 1500")).toHaveAttribute("aria-current", "true");
  expect(await rows.count()).toBeLessThan(40);
  expect(mostRows).toBeGreaterThan(40);
  expect(mostRows).toBeLessThanOrEqual(120);
  expect(bytes).toBeLessThan(500_000);

  await page.getByRole("button", { name: "Only failed" }).click();
  await expect(rows).toHaveText([/^each/, /^check1500/]);
  await page.unrouteAll({ behavior: "ignoreErrors" });
});
