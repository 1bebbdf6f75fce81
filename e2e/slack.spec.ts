import { accountButton, button, signInAs, signInAt } from "./fixtures/pages.ts";
import { expect, test } from "./fixtures/test.ts";

const MEMBER = "member@slack.example.com";

const FLOW = `triggers: [{ id: ask, type: slack.Command, command: /grind }]
tasks: [{ id: say, type: core.log.Log, message: grinding }]`;

test("an admin connects Slack, a member links their account, and both are undone", async ({
  page,
  teammate,
  api,
  slack,
}) => {
  await api.call('mutation { createTenant(id: "talkers", name: "Talkers") { id } }');
  const talkers = api.inTenant("talkers");
  await talkers.saveFlow("grind", FLOW);
  await talkers.addMember(MEMBER, "viewer");
  slack.addChannel("#approvals");
  await signInAt(page, "/flows/e2e/grind/executions?tenant=talkers");
  await expect(accountButton(page)).toContainText("Talkers");
  await page.getByRole("link", { name: "Slack" }).click();

  await expect(page.getByLabel("Socket Mode")).toBeChecked();
  await page.getByLabel("Public address").check();
  const address = await page.getByRole("link", { name: "Create the app in Slack" }).getAttribute("href");
  const manifest = JSON.parse(new URL(address ?? "").searchParams.get("manifest_json") ?? "") as {
    settings: { interactivity: { request_url: string } };
  };
  await page.getByText("The app’s manifest", { exact: true }).click();
  expect(JSON.parse(await page.getByLabel("Manifest").innerText())).toEqual(manifest);
  slack.requestUrl = api.url + new URL(manifest.settings.interactivity.request_url).pathname;
  await page.getByLabel("Bot token").fill("xoxb-mistyped");
  await page.getByLabel("Signing secret").fill(slack.signingSecret);
  await button(page, "Connect").click();
  await expect(page.getByText("Slack refused the bot token")).toBeVisible();
  await page.getByLabel("Bot token").fill(slack.botToken);
  await button(page, "Connect").click();
  await expect(page.getByText("Connected to Example Team")).toBeVisible();
  await expect(page.getByRole("table", { name: "Commands" })).toContainText("/grind");

  await button(page, "Send a test").click();
  await page.getByRole("textbox", { name: "Channel" }).fill("#approvals");
  await button(page, "Send").click();
  await expect(page.getByText("A test message was sent to #approvals")).toBeVisible();
  expect(slack.messagesIn("#approvals")).toHaveLength(1);

  await signInAs(teammate, `${api.url}/account?tenant=talkers`, MEMBER);
  await expect(teammate.getByRole("link", { name: "Slack" })).toBeHidden();
  const user = slack.addUser("miller");
  async function link(): Promise<void> {
    await button(teammate, "Link my Slack account").click();
    await user.type(await teammate.getByLabel("Command").innerText());
    await expect(teammate.getByText("Linked to miller in Example Team")).toBeVisible();
  }
  await link();
  await button(teammate, "Unlink miller").click();
  await button(teammate, "Unlink account").click();
  await link();

  await page.reload();
  await button(page, `Unlink ${MEMBER}`).click();
  await button(page, "Unlink member").click();
  await expect(page.getByText("Nobody is linked yet")).toBeVisible();
  await page.getByLabel("Match by email").check();
  await expect.poll(() => talkers.call("{ slack { matchEmails } }")).toEqual({ slack: { matchEmails: true } });

  await button(page, "Replace tokens").click();
  await expect(page.getByLabel("Bot token")).toBeEmpty();
  await page.getByLabel("Socket Mode").check();
  await page.getByLabel("Bot token").fill(slack.botToken);
  await page.getByLabel("App-level token").fill(slack.appToken);
  await button(page, "Replace").click();
  await expect(page.getByRole("region", { name: "Connection" })).toContainText("Socket Mode");
  await expect(page.getByLabel("Match by email")).toBeChecked();

  await button(page, "Disconnect").click();
  await button(page, "Disconnect Slack").click();
  await expect(page.getByLabel("Bot token")).toBeEmpty();
  expect(slack.violations).toEqual([]);
});
