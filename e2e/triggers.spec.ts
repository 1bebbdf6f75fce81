import type { Locator, Page } from "@playwright/test";
import { button, executionState, signInAs, signInAt } from "./fixtures/pages.ts";
import { ADMIN } from "./fixtures/server.ts";
import { expect, test } from "./fixtures/test.ts";

const HOSTILE = "<img src=x onerror=alert(1)>";
const SAY = "tasks: [{ id: say, type: core.log.Log, message: hi }]";

function row(page: Page, name: string): Locator {
  return page.getByRole("list", { name: "Triggers" }).getByRole("listitem", { name });
}

test("each kind of trigger shows how it stands, and leads to what it started", async ({ page, teammate, api }) => {
  const plain = await api.saveFlow("plain", SAY, "kinds");
  await api.saveFlow(
    "source",
    `${SAY}
triggers:
  - { id: hook, type: core.trigger.Webhook, key: a-key-for-the-kinds, description: "${HOSTILE}" }
  - { id: poll, type: core.http.Trigger, interval: PT1H, uri: "{{ secret('${HOSTILE}') }}" }
  - { id: chat, type: slack.Command, command: /kinds }
  - { id: old, type: core.trigger.Schedule, cron: "@daily", disabled: true }`,
    "kinds",
  );
  await api.saveFlow(
    "follower",
    `${SAY}
triggers:
  - id: both
    type: core.trigger.Flow
    preconditions:
      id: ready
      flows:
        - { namespace: kinds, flowId: source, states: [SUCCESS] }
        - { namespace: kinds, flowId: plain, states: [SUCCESS] }`,
    "kinds",
  );
  await signInAt(page, `${plain}/triggers`);
  await expect(page.getByLabel("Example", { exact: true })).toContainText("timezone: Europe/Paris");

  await page.goto("/triggers?namespace=kinds");
  const [hook, poll] = [row(page, "hook of source"), row(page, "poll of source")];
  await expect(hook).toContainText(HOSTILE);
  await expect(hook).toContainText("Has not fired yet");
  await expect(poll).toContainText("Checks every hour");
  await expect(poll).toContainText("The last check failed");
  await expect(poll.getByRole("alert")).toContainText(HOSTILE);
  await expect(row(page, "chat of source")).toContainText("/kinds in Slack");
  await expect(row(page, "old of source")).toContainText("disabled in the flow’s source");
  await expect(row(page, "old of source").getByRole("switch")).toHaveCount(0);
  await expect(row(page, "both of follower")).toContainText("0 of 2 met");
  await expect(page.getByRole("main").locator("img")).toHaveCount(0);

  const url = await hook.getByLabel("Webhook URL").innerText();
  await expect(hook.getByLabel("curl command")).toContainText(`'${url}'`);
  expect((await page.request.post(url, { data: { note: HOSTILE } })).status()).toBe(200);
  await expect(hook.getByRole("link", { name: "Success" })).toBeVisible();
  await expect(row(page, "both of follower")).toContainText("1 of 2 met");

  await button(poll, "Reset").click();
  await button(page.getByRole("dialog"), "Reset").click();
  await expect(page.getByRole("dialog")).toBeHidden();
  const shown = page.getByRole("list", { name: "Triggers" }).getByRole("heading");
  await page.getByLabel("Only with problems").click();
  await expect(shown).toHaveText(["poll"]);
  await page.getByLabel("Only with problems").click();
  await page.getByLabel("Kind").selectOption("Webhook");
  await expect(page).toHaveURL("/triggers?namespace=kinds&kind=WEBHOOK");
  await page.reload();
  await expect(shown).toHaveText(["hook"]);

  await hook.getByRole("link", { name: "Success" }).click();
  await expect(executionState(page)).toHaveText("Success");
  await expect(page.getByRole("region", { name: "Trigger variables" })).toContainText(HOSTILE);
  await expect(page.getByRole("link", { name: "hook" })).toHaveAttribute("href", "/flows/kinds/source/triggers");
  await page.getByRole("link", { name: "Related executions" }).click();
  await expect(page.getByRole("table").getByRole("link")).toHaveText(["source"]);
  await expect(page.getByRole("table")).toContainText("Trigger hook");

  await api.addMember("viewer@triggers.example.com", "viewer", "kinds");
  await signInAs(teammate, `${api.url}/flows/kinds/source/triggers`, "viewer@triggers.example.com");
  await expect(teammate.getByLabel("Webhook URL")).toHaveText(/\/\{key\}$/);
  await expect(teammate.getByRole("switch").or(button(teammate, "Reset"))).toHaveCount(0);
});

test("a schedule is turned off and on, and backfilled", async ({ page, api }) => {
  const flow = await api.saveFlow(
    "monthly",
    `inputs:
  - { id: region, type: STRING, defaults: nowhere }
  - { id: hold, type: BOOL, defaults: false }
tasks:
  - { id: wait, type: core.flow.Pause, runIf: "{{ inputs.hold }}" }
  - { id: check, type: core.execution.Fail, condition: "{{ trigger.date | startsWith('2024-02') }}" }
triggers:
  - { id: first, type: core.trigger.Schedule, cron: "0 9 1 * *", timezone: Asia/Tokyo, inputs: { region: north } }`,
    "schedules",
  );
  await signInAt(page, `${flow}/triggers`);
  const [first, dialog] = [row(page, "first of monthly"), page.getByRole("dialog")];
  await expect(first).toContainText(/At 09:00, on day 1 of the month.*Asia\/Tokyo/);
  const nextDates = first.getByRole("list", { name: "Next dates" }).getByRole("listitem");
  await expect(nextDates).toHaveText(Array<RegExp>(3).fill(/ 1 \w+ \d{4}, (01:00 CET|02:00 CEST)$/));

  await first.getByRole("switch").click();
  await expect(first).toContainText(`Turned off by ${ADMIN.email}`);
  await expect(nextDates).toHaveCount(0);
  await first.getByRole("switch").click();
  await expect(dialog.getByLabel("Catch up")).not.toBeChecked();
  await button(dialog, "Turn on").click();
  await expect(first.getByRole("switch")).toBeChecked();

  async function chooseRange(from: string, to: string): Promise<void> {
    await button(first, "Backfill").click();
    await dialog.getByLabel("From date").fill(from);
    await dialog.getByLabel("To date").fill(to);
  }
  const backfill = first.getByRole("region", { name: "Backfill" }).first();
  const status = backfill.getByRole("status", { name: "Backfill status" });
  const counts = backfill.getByRole("listitem");

  await chooseRange("2024-01-01", "2023-01-01");
  await expect(dialog.getByRole("alert")).toContainText("must not be before");
  await expect(button(dialog, "Start backfill")).toBeDisabled();
  await dialog.getByLabel("To date").fill("2024-03-01");
  await expect(dialog).toContainText("3 of 3 dates will run");
  await dialog.getByLabel("Parallelism").fill("3");
  await button(dialog, "Add a label").click();
  await dialog.getByLabel("Label 1 key").fill("why");
  await dialog.getByLabel("Label 1 value").fill(HOSTILE);
  await button(dialog, "Start backfill").click();
  await expect(status).toHaveText("Done, with failures");
  await expect(counts).toHaveText(["2 succeeded", "1 failed"]);

  await backfill.getByRole("link", { name: "Its executions" }).click();
  await expect(page.getByRole("table").getByRole("listitem")).toHaveText(Array<string>(3).fill(`why: ${HOSTILE}`));
  await page.getByRole("table").getByRole("link").first().click();
  await expect(page.getByRole("region", { name: "Inputs" })).toContainText("north");

  await page.getByRole("link", { name: "first", exact: true }).click();
  await chooseRange("2024-01-01", "2024-04-01");
  await expect(dialog.getByRole("list", { name: "Dates" }).getByRole("listitem")).toHaveText([
    /1 Jan 2024, 09:00.*SuccessLeft out/,
    /1 Feb 2024, 09:00.*FailedWill run/,
    /1 Mar 2024, 09:00.*SuccessLeft out/,
    /1 Apr 2024, 09:00 GMT\+9Will run/,
  ]);
  await dialog.getByLabel("hold").selectOption("Yes");
  await button(dialog, "Start backfill").click();
  await expect(counts).toHaveText(["2 left out", "1 running", "1 to start"]);
  await expect(backfill.getByRole("progressbar")).toHaveAttribute("aria-valuetext", "2 of 4 done");
  await button(backfill, "Pause").click();
  await expect(status).toHaveText("Paused");
  await button(first, "Show 1 earlier backfill").click();
  await button(backfill, "Resume").click();
  await expect(status).toHaveText("Running");
  await button(backfill, "Cancel").click();
  await dialog.getByLabel("Kill its running executions").check();
  await button(dialog, "Cancel backfill").click();
  await expect(status).toHaveText("Cancelled");
  await expect(counts).toHaveText(["1 failed", "2 left out", "1 not started"]);
});
