import { toDataMap } from "@millrace/core";
import * as services from "@millrace/services";
import { expect, onTestFinished, test } from "vitest";
import { addMember, source } from "../../../services/test/instance.ts";
import { startSlackCourier } from "../../../workers/src/index.ts";
import { ask, eventually, gate, openScene, wordsOf } from "./scene.ts";

test("the message tells what is asked, and follows the approval however it ends", async () => {
  const { app, admin, slack, clock, request, deliver, person } = await openScene();
  const [bo, cy] = [await person("bo"), await person("cy")];
  const quorum = await request(
    ask(
      "title: Deploy, details: Version 2, timeout: PT2H, requiredApprovals: 2, assignment: { users: [bo@example.com, cy@example.com] }",
    ),
  );
  expect(wordsOf(quorum.message).split("\n")).toEqual([
    ...["Deploy", "Version 2", "Flow: tests.test", "Requested by: ada@example.com"],
    ...["Assigned to: bo@example.com, cy@example.com", "Waiting, with 0 of 2 approvals", "[Approve]", "[Deny]"],
    expect.stringContaining(`Expires <!date^${Math.floor(clock.now / 1000) + 7200}^`),
    `<https://millrace.example.com/approvals/${quorum.approvalId}?tenant=main|Open in Millrace>`,
  ]);
  await bo.click(quorum.message, "Approve");
  await deliver();
  expect(bo.told).toEqual(["Your answer has been counted. Waiting, with 1 of 2 approvals."]);
  expect(wordsOf(quorum.message)).toContain("1 of 2 approvals\nApproved by bo@example.com in Slack\n[Approve]");
  const inBrowser = { ...cy.member, door: "web" } as const;
  await services.answerApproval(app, inBrowser, quorum.approvalId, { decision: "DENIED", comment: "Not today" });

  const [expiring, killed] = [await request(ask("timeout: PT1H")), await request()];
  await services.killExecution(app, admin, killed.id);
  clock.advance("PT1H");
  for (const due of await app.database.deliveries.take(clock.now, clock.now + 1, 100))
    await services.fireEffect(app, due);
  await deliver();
  expect(wordsOf(quorum.message)).toContain(
    "\nDenied\nApproved by bo@example.com in Slack\nDenied by cy@example.com in the browser: Not today\n",
  );
  expect(wordsOf(expiring.message)).toContain("Expired before it was decided");
  expect(wordsOf(killed.message)).toContain("Stopped before it was decided");
  expect(slack.messages.map((message) => wordsOf(message).includes("[Approve]"))).toEqual([false, false, false]);
  expect(await app.database.slackWork.nextDue()).toBeUndefined();
});

test("each user gets a direct message, and a target that fails holds up no other", async () => {
  const { app, admin, slack, clock, request, deliver, link, log } = await openScene();
  const [byId, byEmail, byLink] = [slack.addUser("al"), slack.addUser("bo"), slack.addUser("other-name")];
  await link(await addMember(app, admin, "cy"), byLink);
  const closed = slack.addChannel("#closed", "not_in_channel");
  const users = `[${byId.id}, BO@example.com, bo@example.com, cy@example.com, no@example.com, ops]`;
  const { id, approval } = await request(ask("", `{ channel: "#closed", users: ${users} }`));
  const counts = () => [byId.id, byEmail.id, byLink.id, "#closed", "#ops"].map((name) => slack.messagesIn(name).length);
  expect(counts()).toEqual([1, 1, 1, 0, 0]);
  expect((await approval()).slackProblem).toMatch(
    /not in the channel #closed. Type \/invite.*the user no@example.com.*the user ops/,
  );

  closed.refusal = undefined;
  expect(await deliver()).toBe(0);
  clock.advance("PT15S");
  await deliver();
  expect(counts()).toEqual([1, 1, 1, 1, 0]);
  expect((await approval()).slackProblem).not.toContain("#closed");
  expect((await log(id)).filter((line) => line.includes("has not reached Slack"))).toHaveLength(1);

  await services.killExecution(app, admin, id);
  await deliver();
  expect(slack.messages.map(({ text }) => text)).toEqual(Array(4).fill("ask: Stopped before it was decided"));
  expect((await approval()).slackProblem).toBeUndefined();
});

test("users' text stays text, is cut to fit, and secrets are masked", async () => {
  const { app, admin, request, deliver, callsOf, log } = await openScene();
  const hostile = "<!channel> @here <https://evil.example|Open> & ";
  const long = hostile + "😀".repeat(4000);
  const first = await request(
    `inputs: [{ id: text, type: STRING }]\n${ask('title: "{{ inputs.text }}", details: "x{{ inputs.text }}"')}`,
    toDataMap({ text: long }),
  );
  await services.answerApproval(app, admin, first.approvalId, { decision: "DENIED", comment: long.slice(0, 2999) });
  await deliver();
  expect(first.message.text).toMatch(
    /^&lt;!channel&gt; @\u2060here &lt;https:\/\/evil.example\|Open&gt; &amp; (😀)+…: Denied/u,
  );
  const markup = JSON.stringify(first.message.blocks).match(/"type":"mrkdwn","text":"[^"]*"/g);
  expect(markup.join()).not.toMatch(/channel|evil/);
  expect(wordsOf(first.message).match(/evil.example\|Open> & (😀)+…$/gmu)).toHaveLength(3);
  expect(callsOf("chat.postMessage")[0].given).toMatchObject({ unfurl_links: "false", parse: "none", mrkdwn: "false" });

  const ids = Array.from({ length: 11 }, (_, index) => `{ id: n${index}, type: INT, defaults: ${index} }`);
  const inputs = `inputs: [{ id: key, type: SECRET }, ${ids}]\n`;
  const second = await request(inputs + ask(), toDataMap({ key: "hunter2" }));
  expect(wordsOf(second.message)).toMatch(/^ask\nkey: \*{6}\nn0: 0\n[^]*n8: 8\nAnd 2 more inputs/);
  const hidden = await request(inputs + ask("", '{ channel: "{{ inputs.key }}" }'), toDataMap({ key: "#hidden" }));
  expect((await hidden.approval()).slackProblem).toContain("can't find the channel in slack.channel");
  expect((await log(hidden.id)).join()).toContain("can't find the channel in slack.channel");
});

test("an outage delays a message for as long as it lasts, and an update for a day", async () => {
  const { app, admin, slack, clock, request, deliver, log } = await openScene();
  slack.intercept = () => ({ status: 503 });
  const [waiting, ended] = [await request(), await request()];
  await services.answerApproval(app, admin, ended.approvalId, { decision: "APPROVED" });
  const pauses = [];
  for (await deliver(); pauses.length < 11; await deliver()) {
    const next = await app.database.slackWork.nextDue();
    pauses.push((next - clock.now) / 1000);
    clock.now = next;
  }
  expect(pauses).toEqual([1, 2, 4, 8, 16, 32, 64, 128, 256, 300, 300]);
  clock.advance("P30D");
  await deliver();
  expect(await waiting.approval()).toMatchObject({ slackProblem: "Slack is not answering. Millrace keeps trying." });
  expect((await log(waiting.id)).join()).not.toContain("Slack");

  slack.intercept = undefined;
  clock.advance("PT5M");
  await deliver();
  expect(slack.messages.map(wordsOf)).toEqual([expect.stringContaining(waiting.approvalId)]);
  expect((await waiting.approval()).slackProblem).toBeUndefined();

  slack.intercept = () => ({ error: "internal_error" });
  await services.killExecution(app, admin, waiting.id);
  let tries = 0;
  for (; await deliver(); clock.advance("PT2H")) tries++;
  expect(tries).toBe(14);
});

test("Retry-After holds all of the tenant's messages, and no form", async () => {
  const { slack, clock, request, deliver, person, callsOf } = await openScene();
  const [bo, { message }] = [await person("bo"), await request(ask("commentRequired: ALWAYS"))];
  slack.intercept = () => ({ retryAfter: 30 });
  await request();
  slack.intercept = undefined;
  await request();
  await bo.click(message, "Approve");
  await bo.submit({ Comment: "Fine" });
  clock.advance("PT29S");
  await deliver();
  expect([callsOf("chat.postMessage").length, callsOf("chat.update").length]).toEqual([2, 0]);
  clock.advance("PT1S");
  await deliver();
  expect(slack.messages.map(({ text }) => text.slice(5, 12))).toEqual(["Approve", "Waiting", "Waiting"]);
});

test("a request waits for Slack to be connected, or for a token that works", async () => {
  const { app, admin, slack, request, deliver, connect, log } = await openScene({ connected: false });
  const { id, approval } = await request();
  expect((await approval()).slackProblem).toBe("Slack is not connected. An admin can connect it on the Slack page.");
  expect((await log(id)).at(-1)).toContain("Slack is not connected");
  await connect();
  await deliver();
  expect(slack.messages).toHaveLength(1);

  slack.isRevoked = true;
  await services.killExecution(app, admin, id);
  await deliver();
  const problem = expect.stringContaining("(token_revoked). An admin must connect Slack again");
  expect([(await approval()).slackProblem, (await services.getSlackSettings(app, admin)).problem]).toEqual([
    problem,
    problem,
  ]);
  slack.isRevoked = false;
  await connect();
  await deliver();
  expect(slack.messages.map(({ text }) => text)).toEqual(["ask: Stopped before it was decided"]);
  expect((await services.getSlackSettings(app, admin)).problem).toBeUndefined();
});

test("one courier has a notice at a time, a change meanwhile is not missed, and a lost hold passes on", async () => {
  const { app, admin, slack, clock, request, deliver, save, callsOf } = await openScene();
  const slow = gate();
  slack.intercept = () => slow.opened;
  const requesting = request();
  await eventually(() => callsOf("chat.postMessage")).toHaveLength(1);
  const [{ executionId }] = (await services.listApprovals(app, admin, {}, {})).nodes;
  await services.killExecution(app, admin, executionId);
  expect(await deliver()).toBe(0);
  slow.open();
  const { message } = await requesting;
  await deliver();
  expect(message.text).toContain("Stopped");

  await services.startExecution(app, admin, await save(ask("requiredApprovals: 2")));
  const [lost] = (await services.takeSlackNotices(app)).taken;
  clock.advance("PT40S");
  expect(await deliver()).toBe(1);
  await services.deliverSlackNotice(app, lost);
  expect(slack.messages).toHaveLength(2);

  // One that someone has deleted comes back at the next change.
  slack.messages.pop();
  await services.answerApproval(app, admin, `${lost.executionId}-1-1`, { decision: "APPROVED" });
  await deliver();
  expect(slack.messages[1].text).toContain("1 of 2");
});

test("the courier serves an untrusted tenant while another's calls hang, and catches up afterwards", async () => {
  const { app, admin, slack, save, connect, callsOf } = await openScene();
  await services.createTenant(app, admin, "other", "Other");
  const other = { ...admin, tenant: "other" };
  await connect({}, other);
  slack.addChannel("#theirs");
  const slow = gate();
  slack.intercept = ({ given }) => (given.channel === "#ops" ? slow.opened : undefined);
  const courier = startSlackCourier(app);
  onTestFinished(() => courier.stop());

  const flow = await save(ask());
  for (let count = 0; count < 10; count++) await services.startExecution(app, admin, flow);
  await eventually(() => callsOf("chat.postMessage")).toHaveLength(8);
  const theirs = await services.saveFlow(app, other, source(ask("", '{ channel: "#theirs" }')));
  await services.startExecution(app, other, theirs);
  await eventually(() => slack.messages.map(({ channel }) => channel.name)).toEqual(["#theirs"]);
  expect(callsOf("chat.postMessage")).toHaveLength(9);
  slow.open();
  await eventually(() => slack.messagesIn("#ops")).toHaveLength(10);
});
