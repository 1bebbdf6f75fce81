import { createServer } from "node:http";
import { once } from "node:events";
import { getKeyValue, setKeyValue } from "@millrace/services";
import { beforeAll, beforeEach, expect, onTestFinished, test, type TestContext } from "vitest";
import { parse } from "yaml";
import { hasPrograms } from "../../../plugins/test/needs.ts";
import type { Imported } from "../../src/import/import-path.ts";
import { deployed, importOf, namespace, postgresConnection } from "./deployed.ts";

let imported: Imported;
const flow = (id: string) => parse(imported.flows.find(({ document }) => document.id === id).yaml);

const deploy = (context: TestContext, secrets = {}) => deployed(imported, context, secrets);

const hasPython = hasPrograms("python3");
beforeEach(({ skip }) => skip(!hasPython));

beforeAll(async () => {
  if (!hasPython) return;
  imported = await importOf("dags");
});

test("all but one operator converts, and the report says what to set up", () => {
  expect(imported.findings.filter(({ severity }) => severity === "UNCONVERTED")).toEqual([
    expect.objectContaining({ file: "troubles.py", line: 53, flow: "troubles", task: "spark" }),
  ]);
  expect(imported.flows.filter(({ converted }) => converted).map(({ document }) => document.id)).toEqual([
    "fan_out",
    "tidy",
    "orders",
    "routes",
    "services",
    "calls",
    "called",
  ]);
  expect(imported.needs.map(({ kind, name }) => `${kind} ${name}`)).toEqual(
    expect.arrayContaining([
      "key currency",
      "pool database",
      "secret AIRFLOW_CONN_SHOP",
      "secret AIRFLOW_CONN_SMTP_DEFAULT",
    ]),
  );
});

test("operators become task types of our own, and a DAG's settings the flow's", () => {
  const { tasks, sla, triggers } = flow("services");
  const nodes = Object.fromEntries(tasks[0].tasks.map((node) => [node.task.id, node]));
  const types = Object.entries(nodes).map(([id, { task }]) => [id, task.tasks?.[0].type ?? task.type]);
  expect(Object.fromEntries(types)).toEqual({
    ...{ wait__file: "core.sensor.File", wait__api: "core.sensor.Http", wait__rows: "jdbc.mysql.Query" },
    ...{ wait__key: "core.sensor.S3Key", wait__orders: "core.sensor.Execution", count_past: "core.sensor.Execution" },
    ...{ wait__nine: "core.flow.SleepUntil", wait__hour: "core.flow.SleepUntil", latest: "core.debug.Return" },
    snow: "jdbc.snowflake.Query",
    ...{ count: "jdbc.postgresql.Query", ssh: "fs.ssh.Command", docker: "docker.Run", pod: "kubernetes.Run" },
    ...{ mail: "email.MailSend", hook: "slack.notifications.SlackIncomingWebhook", post: "slack.app.chats.Post" },
  });
  expect(nodes.wait__file.task).toMatchObject({
    softFail: true,
    checkFrequency: { interval: "PT30S", maxDuration: "PT10M" },
  });
  expect(nodes.count.task).toMatchObject({
    description: expect.stringContaining("all there"),
    sql: expect.stringMatching(/^select count.*'\{\{ .*\}\}' and shop = :shop$/),
    ...{ pool: "database", timeout: "PT10M", retry: { type: "exponential", interval: "PT5M", maxAttempts: 3 } },
    onFailure: [{ type: "email.MailSend", to: "ops@example.com" }],
  });
  expect(nodes.snow.task).toMatchObject({
    url: expect.stringMatching(/^jdbc:snowflake:.*AIRFLOW_CONN_SNOWFLAKE_DEFAULT.*extra\.account/),
    ...{ sql: "select :n", warehouse: "SMALL", role: expect.stringContaining("extra.role") },
  });
  expect(nodes.count.dependsOn).toContain("count_past");
  expect(nodes.docker.task.commands).toEqual(["echo", "two words", expect.stringContaining("{{")]);
  expect(nodes.hook.dependsOn).toEqual(["docker"]);
  expect(tasks[0]).toMatchObject({ concurrent: 4, failFast: true });
  expect(sla).toMatchObject([{ duration: "PT2H", behavior: "FAIL" }]);
  expect(triggers).toMatchObject([{ cron: "0 6 * * *" }]);
  expect(flow("orders")).toMatchObject({
    ...{ description: "Prices the day's orders.", labels: { "tag.sales": "true" }, concurrency: { limit: 1 } },
    triggers: [{ timezone: "Europe/Paris" }],
  });
});

test("TaskFlow passes values along, with the context, Variables and a masked Connection", async (context) => {
  const { app, actor, run } = await deploy(context, {
    AIRFLOW_CONN_SHOP: "http://clerk:p%40ss@shop.example.com:81",
    AIRFLOW_CONN_BOOKS: { host: "b.db" },
  });
  await setKeyValue(app, actor, { namespace, key: "currency", value: "EUR" });
  const { state, outputs, log } = await run("orders", {
    limit: 3,
    conf: '{"ticket": 7}',
    logical_date: "2030-02-03T04:00:00Z",
  });
  expect(state, log.join("\n")).toBe("SUCCESS");
  expect(outputs("price").vars.return_value).toEqual({
    ...{ total: 18, weekday: 1, where: "north", stamp: "20300203", ds: "2030-02-03", ticket: 7, currency: "EUR" },
    ...{ port: 81, fetched: ["amounts", "day", "note"] },
  });
  expect(log).toEqual(expect.arrayContaining(["signing in with ******", "no line break"]));
  expect((await getKeyValue(app, actor, namespace, "last_total")).value).toBe("12");
});

test("branches, short circuits and trigger rules end as in Airflow", async (context) => {
  const { state, states, outputs, log } = await (await deploy(context)).run("routes");
  expect(log).not.toContain("told");
  expect(states).toEqual({
    ...{ idle: "SKIPPED", too_late: "SKIPPED", too_late_timer: "WARNING" },
    ...{ dag: "FAILED", weigh: "SUCCESS", pick: "SUCCESS", by_road: "SKIPPED", by_rail: "SUCCESS", sent: "SUCCESS" },
    ...{ gate: "SUCCESS", behind_gate: "SKIPPED", broken: "FAILED", after_broken: "UPSTREAM_FAILED", alarm: "SKIPPED" },
  });
  expect(outputs("weigh").vars).toEqual({ return_value: 'go "rail" \\' });
  expect(state).toBe("FAILED");
});

test("mapped tasks and groups scatter, follow and gather", async (context) => {
  const { state, states, outputs, log } = await (await deploy(context)).run("fan_out");
  expect(state, log.join("\n")).toBe("SUCCESS");
  expect(outputs("gather").vars.return_value).toEqual(["x2", "x3", "got 10", "got 20", "say", "b"]);
  expect(states.close).toBe("SUCCESS");
  expect(flow("fan_out").tasks[0].tasks.at(-1)).toMatchObject({ role: "teardown", dependsOn: ["gather", "open"] });
});

test("retries, callbacks, exceptions and sensors, and a task that could not be converted", async (context) => {
  const { states, of, outputs, log } = await (await deploy(context)).run("troubles");
  expect(states, log.join("\n")).toMatchObject({
    ...{ flaky: "SUCCESS", hopeless: "FAILED", needless: "SKIPPED", optional: "SKIPPED", arrival: "SUCCESS" },
    spark: "FAILED",
    ...{ unpack_each: "UPSTREAM_FAILED", unpack_anyway: "UPSTREAM_FAILED" },
  });
  expect([outputs("flaky").vars.return_value, of("hopeless").attempts.length]).toEqual([2, 1]);
  expect([outputs("arrival").iterationCount, outputs("unpack").vars.return_value]).toEqual([2, "parcel in troubles"]);
  expect(log.filter((line) => line.startsWith("told:")).sort()).toEqual([
    "told: flaky up_for_retry ValueError: not yet",
    "told: hopeless failed AirflowFailException: no use",
    "told: troubles",
  ]);
  expect(of("spark").error).toMatch(/^Not converted from troubles.py:53: .*SparkSubmitOperator has no counterpart/);
});

test("HTTP, Slack, SQL and a triggered DAG reach their services through Connections", async (context) => {
  const requests: string[] = [];
  const server = createServer(async (request, response) => {
    const body = (await request.toArray()).join("");
    requests.push(`${request.method} ${request.url} ${body} ${request.headers.authorization ?? ""}`.trim());
    response.end(request.url === "/hook" ? "ok" : JSON.stringify({ body }));
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, "listening");
  const { port } = server.address() as { port: number };
  const { run, save, taskRuns } = await deploy(context, {
    AIRFLOW_CONN_SHOP: { host: "127.0.0.1", port, login: "u", password: "pw!" },
    AIRFLOW_CONN_PUBLIC: { host: `http://127.0.0.1:${port}/` },
    AIRFLOW_CONN_CHAT: { password: `http://127.0.0.1:${port}/hook` },
    AIRFLOW_CONN_POSTGRES_DEFAULT: await postgresConnection(),
  });
  await save("called");
  const { state, outputs, log } = await run("calls");
  expect(state, log.join("\n")).toBe("SUCCESS");
  expect(requests.sort()).toEqual([
    expect.stringMatching(/^GET \/stock\?item=a(\+|%20)b +Basic dTpwdyE=$/),
    'POST /hook { "text": "say \\"hi\\"" }',
    "POST /news a=1",
    "POST /stock x Basic dTpwdyE=",
  ]);
  expect(outputs("check").vars.return_value).toBe("x");
  expect(await taskRuns(outputs("start").executionId)).toMatchObject([
    { state: "SUCCESS" },
    { taskId: "query", state: "SUCCESS" },
  ]);
});

test("a teardown with on_failure_fail_dagrun decides how the run ends", async (context) => {
  const { run } = await deploy(context);
  expect((await run("tidy", { conf: '{"code": 0}' })).state).toBe("WARNING");
  expect((await run("tidy", { conf: '{"code": 1}' })).state).toBe("FAILED");
});
