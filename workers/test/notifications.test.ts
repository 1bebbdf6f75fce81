import * as services from "@millrace/services";
import { expect, test, type TestContext } from "vitest";
import { serveMail } from "../../plugins/test/notifications/smtp-server.ts";
import { serve } from "../../plugins/test/servers.ts";
import { addMember, source } from "../../services/test/instance.ts";
import { eventually, openInstallation } from "./installation.ts";

const fail = (message: string) => `{ id: load, type: core.execution.Fail, errorMessage: "${message}" }`;

async function open(context: TestContext) {
  const [installation, slack] = await Promise.all([openInstallation("postgres", context), serve()]);
  const { app, actor, finished } = installation;
  await installation.addWorker();
  return {
    ...installation,
    notice: (id: string, more = "") =>
      `{ id: ${id}, type: io.kestra.plugin.notifications.slack.SlackExecution, url: "${slack.url}", ${more} }`,
    /** The lines of each notice that has come since the last call. */
    notices: () =>
      slack.received.splice(0).map(({ body }) => {
        const { blocks, attachments } = JSON.parse(body);
        return [blocks[0].text, ...attachments[0].blocks[0].fields].map(({ text }) => text);
      }),
    async run(body: string, namespace = "shop", author = actor) {
      await services.saveFlow(app, author, source(body, "test", namespace));
      return finished((await services.startExecution(app, actor, { namespace, flowId: "test" })).id);
    },
  };
}

test("a notice tells of a failure while it is being handled, with secrets masked", async (context) => {
  const { app, actor, run, notice, notices } = await open(context);
  await services.setSecret(app, actor, { namespace: "shop", key: "PIN", value: "quince-77" });
  const { id } = await run(`
labels: { team: data }
tasks:
  - ${notice("before")}
  - { id: group, type: core.flow.Sequential, tasks: [${fail("bad {{ secret('PIN') }}")}], errors: [${notice("near")}] }
errors: [${notice("alert")}]
afterExecution: [${notice("after")}]`);
  const [before, ...rest] = notices();
  expect(before).toContain("State: RUNNING");
  const failed = [
    `*<https://millrace.example.com/executions/${id}?tenant=main|shop.test failed at task load>*`,
    ...[`Execution: ${id}`, "State: FAILED", "Failed task: load", "Error: bad ******", "Labels: team: data"],
  ];
  expect(rest).toEqual(Array(3).fill(expect.arrayContaining(failed)));

  await run(`tasks:
  - { id: load, type: core.execution.Fail, errorMessage: no rows, allowFailure: true, onFailure: [${notice("hook")}] }
afterExecution: [${notice("after")}]`);
  const [hook, after] = notices();
  expect(hook).toEqual(expect.arrayContaining(["State: RUNNING", "Failed task: load", "Error: no rows"]));
  expect(after[0]).toContain("shop.test ended with warnings");
});

test("a flow tells of another execution only where its author may read", async (context) => {
  const { app, actor, run, notice, notices } = await open(context);
  const ada = await addMember(app, actor, "ada", { editor: "shop" });
  const report = async (id: string) =>
    (await run(`tasks: [${notice("alert", `executionId: "${id}"`)}]`, "shop", ada)).error?.replace(id, "ID");
  const { id } = await run(`tasks: [${fail("no rows")}]`, "bank");

  const unknown = await report("missing");
  expect(unknown).toContain('execution "ID" was not found');
  expect(await report(id)).toBe(unknown);

  await services.createTenant(app, { ...actor, operator: true }, "acme", "Acme");
  const stranger = { ...actor, tenant: "acme" };
  await services.saveFlow(app, stranger, source(`tasks: [${fail("no rows")}]`, "test", "shop"));
  const foreign = await services.startExecution(app, stranger, { namespace: "shop", flowId: "test" });
  expect(await report(foreign.id)).toBe(unknown);
  expect(notices()).toEqual([]);

  await services.createBinding(app, actor, { roleId: "viewer", memberId: "ada", namespace: "bank" });
  expect(await report(id)).toBeUndefined();
  expect(notices()).toEqual([expect.arrayContaining(["Namespace: bank", "State: FAILED", "Failed task: load"])]);

  await services.updateNamespace(app, actor, "bank", "allowedNamespaces: [ops]");
  expect(await report(id)).toBe(unknown);
});

test("only a trusted tenant sends mail through a server on loopback", async (context) => {
  const [{ app, actor, run }, { port, mails }] = await Promise.all([open(context), serveMail()]);
  const mail = `tasks:
  - { id: mail, type: io.kestra.plugin.notifications.mail.MailSend, host: 127.0.0.1, port: ${port},
      transportStrategy: SMTP, from: flows@example.com, to: ops@example.com, subject: "{{ flow.id }} ran" }`;
  expect((await run(mail)).state).toBe("SUCCESS");

  await services.createTenant(app, { ...actor, operator: true }, "acme", "Acme");
  const stranger = { ...actor, tenant: "acme" };
  await services.saveFlow(app, stranger, source(mail));
  const { id } = await services.startExecution(app, stranger, { namespace: "tests", flowId: "test" });
  await eventually(async () => (await services.getExecution(app, stranger, id)).error).toContain("loopback");
  expect(mails).toMatchObject([{ source: expect.stringContaining("Subject: test ran") }]);
});
