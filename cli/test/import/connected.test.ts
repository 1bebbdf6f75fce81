import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { CreateBucketCommand, PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { listExecutions, setKeyValue, setPool } from "@millrace/services";
import { beforeAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { MOTO_KEYS, MOTO_REGION, startMoto } from "../../../plugins/test/moto.ts";
import { hasPrograms, hasPythonPackages } from "../../../plugins/test/needs.ts";
import { serveMail } from "../../../plugins/test/notifications/smtp-server.ts";
import { DockerStandIn } from "../../../plugins/test/runners/docker-stand-in.ts";
import { KubernetesStandIn, TOKEN } from "../../../plugins/test/runners/kubernetes-stand-in.ts";
import { hasSshd, startSshd } from "../../../plugins/test/tasks/sshd.ts";
import { startSchedules } from "../../../workers/src/index.ts";
import { eventually } from "../../../workers/test/installation.ts";
import type { Imported } from "../../src/import/import-path.ts";
import { folderWith } from "../command.ts";
import { deployed, importOf, namespace, postgresConnection } from "./deployed.ts";

/** It must arrive as it is, through every template, shell and query. */
const note = `{{ 6 * 7 }} it's "$(id)"`;
const FARM = '{"crops": ["oats", "rye"]}';
let imported: Imported;

const hasPython = hasPrograms("python3");
beforeEach(({ skip }) => skip(!hasPython));

beforeAll(async () => {
  if (!hasPython) return;
  imported = await importOf("connected", { AIRFLOW_VAR_FARM: FARM });
  expect(imported.findings.filter(({ severity }) => severity === "UNCONVERTED")).toEqual([]);
});

async function mailServer() {
  const { port, mails } = await serveMail();
  const extra = { disable_tls: true, from_email: "flows@example.com" };
  return { mails, AIRFLOW_CONN_SMTP_DEFAULT: { host: "127.0.0.1", port, extra } };
}

test.skipIf(!hasSshd())(
  "SSH and Docker run their commands, and a Connection's host key is checked",
  async (context) => {
    const [sshd, engine] = await Promise.all([startSshd(), new DockerStandIn().start()]);
    onTestFinished(() => (sshd.stop(), engine.stop()));
    const { host, port, username: login } = sshd.address;
    const box = (hostKey: string) => ({
      host,
      port,
      login,
      extra: {
        private_key: sshd.read("locked"),
        private_key_passphrase: "open sesame",
        host_key: hostKey,
      },
    });
    const secrets = {
      AIRFLOW_CONN_BOX: box(sshd.read("host.pub")),
      AIRFLOW_CONN_OTHER_BOX: box(sshd.read("user.pub").split(" ")[1]),
    };
    const tuning = { runners: { docker: { host: engine.tcpHost } } };
    const { run } = await deployed(imported, context, secrets, { tuning });
    const { states, log, errors, of } = await run("remote", { conf: JSON.stringify({ note }) });
    expect(states, errors.join("\n")).toMatchObject({
      probe: "FAILED",
      usual: "UPSTREAM_FAILED",
      spare: "SUCCESS",
      box: "SUCCESS",
    });
    expect(log).toEqual(expect.arrayContaining([`ssh heard ${note}`, `docker heard ${note}`]));
    expect(of("stranger").error).toMatch(/host key/);
  },
);

test("a pod takes Kubernetes' models, and pre_execute may skip it", async (context) => {
  const cluster = await new KubernetesStandIn().start();
  onTestFinished(() => cluster.stop());
  const config = { masterUrl: cluster.url, caCertData: btoa(cluster.certificate.cert), oauthToken: TOKEN };
  const { run } = await deployed(imported, context, {}, { defaults: [{ type: "kubernetes.Run", values: { config } }] });
  const { states, log, errors } = await run("pods", { conf: JSON.stringify({ note, without: ["left_out"] }) });
  expect(states, errors.join("\n")).toMatchObject({ left_out: "SKIPPED", kept: "SUCCESS" });
  expect(log).toContain(`pod heard ${note}`);
  expect(cluster.created).toHaveLength(1);
  expect(cluster.created[0].spec).toMatchObject({
    imagePullSecrets: [{ name: "registry" }],
    tolerations: [{ key: "gpu", tolerationSeconds: 5 }],
    containers: [
      {
        resources: { limits: { memory: "1Gi", "nvidia.com/gpu": "1" } },
        envFrom: [{ secretRef: { name: "shared" } }],
        env: expect.arrayContaining([
          { name: "AT", valueFrom: { fieldRef: { fieldPath: "status.podIP" } } },
          { name: "LOGIN", valueFrom: { secretKeyRef: { name: "shop", key: "user" } } },
        ]),
      },
    ],
  });
});

test("sensors wait, and text goes from conf through SQL and an XCom to mail and Slack", async (context) => {
  const [posts, polls] = [[], [404, 200]];
  const server = createServer(async (request, response) => {
    if (request.url === "/status") return response.writeHead(polls.shift()).end();
    const form = new URLSearchParams((await request.toArray()).join(""));
    posts.push([request.headers.authorization, form.get("channel"), form.get("text")]);
    response.end('{"ok": true, "ts": "1.2"}');
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, "listening");
  const origin = `http://127.0.0.1:${(server.address() as { port: number }).port}`;
  const [{ mails, ...smtp }, drops] = [await mailServer(), folderWith({ "in.csv": "1" })];
  const secrets = {
    ...smtp,
    AIRFLOW_CONN_PG_SHOP: { ...(await postgresConnection()), extra: { sslmode: "disable" } },
    AIRFLOW_CONN_DROPS: { extra: { path: drops } },
    AIRFLOW_CONN_SHOP: { host: origin },
    AIRFLOW_CONN_SLACK_API_DEFAULT: { password: "the-bot" },
  };
  const defaults = [{ type: "slack.app.chats.Post", values: { apiUrl: `${origin}/` } }];
  const { run } = await deployed(imported, context, secrets, { defaults, tuning: { allowedPaths: [drops] } });
  const inputs = { conf: JSON.stringify({ note }), logical_date: "2024-03-01T00:00:00Z" };
  const { state, states, errors } = await run("arrivals", inputs);
  expect([state, states.none, polls], errors.join("\n")).toEqual(["SUCCESS", "SKIPPED", []]);
  expect(posts).toEqual([["Bearer the-bot", "#ops", note]]);
  expect(mails).toMatchObject([
    { from: "flows@example.com", to: ["ops@example.com"], source: expect.stringContaining(note) },
  ]);
  expect(mails[0].source).toContain("Subject: For 2024-03-01");
});

test.skipIf(!hasPrograms("moto_server"))("the S3 sensor finds a key, or gives up", async (context) => {
  const moto = await startMoto();
  onTestFinished(() => moto.stop());
  const client = new S3Client({
    endpoint: moto.url,
    region: MOTO_REGION,
    credentials: MOTO_KEYS,
    forcePathStyle: true,
  });
  await client.send(new CreateBucketCommand({ Bucket: "drops" }));
  await client.send(new PutObjectCommand({ Bucket: "drops", Key: "in/a.csv", Body: "1" }));
  const aws = { login: MOTO_KEYS.accessKeyId, password: MOTO_KEYS.secretAccessKey, extra: { endpoint_url: moto.url } };
  const { states, errors } = await (await deployed(imported, context, { AIRFLOW_CONN_AWS_DEFAULT: aws })).run("bucket");
  expect(states, errors.join("\n")).toMatchObject({ there: "SUCCESS", absent: "SKIPPED" });
});

test("a schedule catches up in order, in its pool, and another DAG waits for each date", async (context) => {
  const { app, actor, save, log } = await deployed(imported, context);
  await setPool(app, actor, "loads", 1);
  await Promise.all([save("daily"), save("after_daily")]);
  const scheduler = startSchedules(app);
  onTestFinished(() => scheduler.stop());
  const all = async () => (await listExecutions(app, actor, {}, { first: 10 })).nodes;
  await eventually(async () => (await all()).map(({ state }) => state)).toEqual(Array(4).fill("SUCCESS"));
  const lines = await Promise.all((await all()).toReversed().map(({ id }) => log(id)));
  expect(lines.flat().filter((line) => line.startsWith("loaded"))).toEqual(["loaded 2024-03-01", "loaded 2024-03-02"]);
});

test("a missed SLA calls back and mails, and so does a failure", async (context) => {
  const [{ mails, ...smtp }, gate] = [await mailServer(), join(folderWith(), "gate")];
  const ended = (await deployed(imported, context, smtp)).run("late", { conf: JSON.stringify({ gate }) });
  await eventually(() => mails.length).toBe(1);
  writeFileSync(gate, "");
  expect((await ended).log).toContain("late: slow");
  expect(mails.map(({ source }) => /^Subject: (.*)/m.exec(source)[1])).toEqual([
    "late: slow has missed its SLA",
    "late: slow failed",
  ]);
});

test("a Connection that all the tasks of a type share is written once", () => {
  const { pluginDefaults, tasks } = parse(imported.flows.find(({ document }) => document.id === "late").yaml);
  expect(pluginDefaults).toContainEqual({
    type: "email.MailSend",
    values: expect.objectContaining({ host: expect.any(String) }),
  });
  expect(JSON.stringify(tasks)).not.toContain("secret(");
});

test("a factory makes a DAG for each entry of a Variable", async (context) => {
  const { app, actor, run } = await deployed(imported, context);
  await setKeyValue(app, actor, { namespace, key: "farm", value: FARM });
  const { states, outputs, errors } = await run("harvest_rye");
  expect(states, errors.join("\n")).toMatchObject({ oats: "SKIPPED", rye: "SUCCESS" });
  expect(outputs("nap").vars.return_value).toBe("awake");
});

test.skipIf(!hasPythonPackages("psycopg2"))(
  "PostgresHook writes and reads, where psycopg2 is installed",
  async (context) => {
    const { app, actor, run } = await deployed(imported, context, { AIRFLOW_CONN_PG_SHOP: await postgresConnection() });
    await setKeyValue(app, actor, { namespace, key: "farm", value: FARM });
    const { outputs, errors } = await run("ledger");
    expect([errors, outputs("book").vars.return_value]).toEqual([[], "rye"]);
  },
);

test("inlet_events has what the tasks that succeeded said of an asset or an alias", async (context) => {
  const { run } = await deployed(imported, context);
  for (const sacks of [3, -1, 5]) await run("count", { sacks });
  const { outputs, errors } = await run("review");
  expect([errors, outputs("review").vars.return_value]).toEqual([[], [3, 5, "prices"]]);
});
