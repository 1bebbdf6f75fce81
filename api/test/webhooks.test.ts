import { createHmac } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { DEFAULT_LIMITS } from "@millrace/core";
import * as services from "@millrace/services";
import { expect, onTestFinished, test } from "vitest";
import { addMember, ENTRANCE, openApp, SETTINGS, source } from "../../services/test/instance.ts";
import { HttpServer, startApi } from "../src/index.ts";
import { ADA, BASIC, serve } from "./served.ts";

const PATH = "/api/v1/main/executions/webhook/tests/test";
const KEY = { namespace: "tests", flowId: "test", triggerId: "hook" };
const NOTHING = "tasks: [{ id: t, type: core.debug.Return }]";
const giving = (value: string) => `${NOTHING}\noutputs: [{ id: out, type: STRING, value: ${JSON.stringify(value)} }]`;

async function scene(parts = {}) {
  const served = await serve(parts);
  const { app, origin } = served;
  const actor = await services.authenticate(app, ADA, ENTRANCE);
  return {
    ...served,
    actor,
    save: (properties: object, flow = NOTHING) => {
      const trigger = { id: "hook", type: "io.kestra.plugin.core.trigger.Webhook", key: "k", ...properties };
      return services.saveFlow(app, actor, source(`${flow}\ntriggers: [${JSON.stringify(trigger)}]`));
    },
    secret: (key: string, value: string) => services.setSecret(app, actor, { namespace: "tests", key, value }),
    async call(init: RequestInit = {}, path = `${PATH}/k`, at = origin) {
      const response = await fetch(at + path, { method: "POST", ...init });
      const text = await response.text();
      return { status: response.status, headers: response.headers, text, json: () => JSON.parse(text) };
    },
    count: async () => (await services.listExecutions(app, actor, {}, {})).nodes.length,
    problem: async () => (await services.getTrigger(app, actor, KEY)).problem,
  };
}

test("a flow sees the body, the headers and the parameters, and none of our credentials", async () => {
  const { app, actor, save, call, cookie, faults } = await scene();
  await save(
    {},
    giving("{{ trigger.body.n + 1 }} {{ trigger.headers['X-Some-THING'][0] }} {{ trigger.parameters.a }}"),
  );
  const first = await call(
    { body: '{"n": 9007199254740993}', headers: { "x-some-thing": "h" } },
    `${PATH}/k?a=1&a=%C3%A9`,
  );
  expect(first.json()).toMatchObject({
    ...{ tenantId: "main", namespace: "tests", flowId: "test", flowRevision: 1, state: { current: "SUCCESS" } },
    trigger: { id: "hook", type: "io.kestra.plugin.core.trigger.Webhook" },
    outputs: { out: '9007199254740994 h ["1","é"]' },
  });

  await save({});
  const seen = async (init, path?) => (await call(init, path)).json().trigger.variables;
  expect(await seen({ method: "GET" }, "/api/v1/executions/webhook/tests/test/k")).not.toHaveProperty("body");
  for (const text of ["{{ 1 + 1 }}", "{broken", "1.10", "a\0b"])
    expect((await seen({ method: "PUT", body: text })).body).toBe(text);
  expect((await seen({ body: Uint8Array.of(255, 0), headers: { "content-type": "image/png" } })).body).toBe("/wA=");
  const form = new FormData();
  form.append("note", "é");
  expect((await seen({ body: form })).formFields).toEqual({ note: ["é"] });

  const { token } = await services.createApiToken(app, actor, "mine");
  for (const authorization of [BASIC.authorization, `Bearer ${token}`]) {
    const { headers } = await seen({ headers: { authorization, cookie: await cookie(), "x-millrace-key": "k" } });
    expect(Object.keys(headers).filter((name) => /auth|cookie|millrace/.test(name))).toEqual([]);
  }
  expect((await seen({ headers: { authorization: "Bearer theirs" } })).headers.authorization).toEqual([
    "Bearer theirs",
  ]);
  expect((await call({ method: "HEAD" })).status).toBe(405);
  expect(faults).toEqual([]);
});

test("without the key a caller learns nothing and uses no quota, and with it is told why nothing started", async () => {
  const limits = { ...DEFAULT_LIMITS, requestBytes: 1000 };
  const { app, actor, save, secret, call, count, problem, ask } = await scene({ settings: { ...SETTINGS, limits } });
  await save({ key: "{{ secret('K') }}" });
  const unknown = await call();
  expect([unknown.status, await problem()]).toEqual([404, expect.stringContaining("it has no key")]);
  await secret("K", "open/sesame\n");
  const right = `${PATH}/open%2Fsesame`;
  expect((await call({ headers: { referer: "/open/sesame\t" } }, right)).text).not.toContain("sesame");
  expect([await count(), await problem()]).toEqual([1, null]);

  const url = async (headers?) =>
    (await ask("{ triggers { nodes { webhook { url } } } }", {}, headers)).data.triggers.nodes[0].webhook.url;
  expect(await url()).toBe(`${SETTINGS.baseUrl}${PATH}/{key}`);
  await save(
    { when: "{{ trigger.body != 'no' }}", inputs: { n: "{{ trigger.body }}" } },
    `${NOTHING}\ninputs: [{ id: n, type: INT }]`,
  );
  const viewer = await addMember(app, actor, "viewer", { viewer: "" });
  expect([await url(), await url({ authorization: `Bearer ${viewer.secret}` })]).toEqual(
    ["k", "{key}"].map((end) => `${SETTINGS.baseUrl}${PATH}/${end}`),
  );
  const statusFor = async (body: string) => (await call({ body })).status;
  expect([await statusFor("no"), await statusFor("1".repeat(1001)), await statusFor("x")]).toEqual([204, 413, 422]);
  expect(await problem()).toContain('"n"');

  await services.setTenantQuotas(app, actor, "main", { maxRequestsPerMinute: 1 });
  await services.switchTrigger(app, actor, { ...KEY, on: false });
  for (const path of [`${PATH}/wrong`, `${PATH}-not/k`, `${PATH.replace("main", "nobody")}/k`])
    expect(await call({}, path)).toMatchObject({ status: 404, text: unknown.text });
  expect(await call()).toMatchObject({ status: 409, text: expect.stringContaining("turned off") });
  await services.switchTrigger(app, actor, { ...KEY, on: true });
  expect([await statusFor("1"), await statusFor("2")]).toEqual([200, 429]);
  await save({}, `${NOTHING}\ndisabled: true`);
  expect([await statusFor(""), await count()]).toEqual([409, 2]);
});

test("a signature is checked against the very bytes that came", async () => {
  const { save, secret, call, count } = await scene();
  // The example in GitHub's guide to validating deliveries.
  await secret("S", "It's a Secret to Everybody");
  const github = { "x-hub-signature-256": "sha256=757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17" };
  await save({ hmac: { secret: "{{ secret('S') }}" } });
  const statusFor = async (body, headers) => (await call({ body, headers })).status;
  expect(await statusFor("Hello, World!", github)).toBe(200);
  expect([await statusFor("Hello, World! ", github), await statusFor("Hello, World!", {})]).toEqual([401, 401]);

  await save({
    hmac: { secret: "{{ secret('S') }}", header: "Sig", algorithm: "SHA512", encoding: "BASE64", prefix: "" },
  });
  const body = Buffer.concat([Buffer.from("It's a Secret to Everybody"), Uint8Array.of(255)]);
  const sig = createHmac("sha512", "It's a Secret to Everybody").update(body).digest("base64");
  expect((await call({ body, headers: { sig } })).json().trigger.variables.body).toBe("******\uFFFD");
  expect([await statusFor(body, { sig: sig.toLowerCase() }), await count()]).toEqual([401, 2]);
});

test("deliveries with one idempotency key start one execution, through two servers at once", async () => {
  const { save, call, count, url, origin } = await scene();
  const { app } = await openApp(url);
  const [http, api] = [new HttpServer(app.report), await startApi(app, { sessionSecret: "s" })];
  const other = `http://127.0.0.1:${await http.listen(0, "127.0.0.1")}`;
  http.serve(api.routes);
  onTestFinished(async () => void (await Promise.all([http.close(), api.stop()])));
  const key = "{{ trigger.headers['Idempotency-Key'] | first }}";
  await save(
    { idempotencyKey: key, when: "{{ trigger.body != 'ping' }}", wait: true, labels: { "system.correlationId": key } },
    giving("{{ trigger.body }}"),
  );
  const send = (id: string, body: string, at = origin) =>
    call({ body, headers: { "idempotency-key": id } }, undefined, at);

  const all = await Promise.all(Array.from({ length: 20 }, (_, n) => send("a", `n${n}`, n % 2 ? origin : other)));
  const answers = all.map((one) => one.json());
  expect(new Set(answers.map(({ id, outputs }) => `${id} ${outputs.out}`)).size).toBe(1);
  expect(answers.filter(({ trigger }) => trigger.variables)).toHaveLength(1);
  expect(answers[0].labels).toEqual([{ key: "system.correlationId", value: "a" }]);
  expect((await send("b", "x")).json().id).not.toBe(answers[0].id);
  expect(await send("", "x")).toMatchObject({ status: 422, text: expect.stringContaining("is empty") });
  expect([(await call({ body: "x" })).status, (await call({ body: "ping" })).status, await count()]).toEqual([
    422, 204, 2,
  ]);
  await expect(save({ idempotencyKey: "fixed" })).rejects.toThrow("must be a template");
});

test("a wait ends with the outputs, masked, or with 202, and the execution outlives its caller", async () => {
  const { app, actor, save, secret, call, count, faults } = await scene();
  await secret("S", "hunter2");
  const paused = giving("is {{ secret('S') }}").replace("core.debug.Return", "core.flow.Pause");
  const resume = async (started: number) => {
    await expect.poll(count).toBe(started);
    return services.resumeExecution(app, actor, (await services.listExecutions(app, actor, {}, {})).nodes[0].id, {});
  };
  await save({ wait: true, returnOutputs: true }, paused);
  const [answer] = await Promise.all([call(), resume(1)]);
  expect(answer).toMatchObject({ status: 200, text: '{"out":"is ******"}' });

  const leaving = new AbortController();
  const left = call({ signal: leaving.signal }).catch((error) => error.name);
  await expect.poll(count).toBe(2);
  leaving.abort();
  expect([await left, (await resume(2)).state]).toEqual(["AbortError", "SUCCESS"]);

  await save({ wait: true, returnOutputs: true, waitTimeout: "PT0.01S" }, paused);
  const early = await call();
  expect([early.status, early.json().state.current]).toEqual([202, "PAUSED"]);
  await save({ wait: true }, "tasks: [{ id: t, type: core.execution.Fail }]");
  expect([(await call()).status, faults]).toEqual([500, []]);
});

test("a response of the flow's own making is never a page, and sets nothing in a browser", async () => {
  const { save, secret, call, problem } = await scene();
  await secret("S", "hunter2");
  await save({
    responseCode: 201,
    responseHeaders: { "Content-Type": "{{ trigger.parameters.type[0] }}", "X-Hook": "{{ secret('S') }}" },
    responseBody: "{{ trigger.body }} {{ secret('S') }}",
  });
  const as = (type: string) => call({ body: "<b>" }, `${PATH}/k?type=${encodeURIComponent(type)}`);
  const plain = await as("text/plain");
  expect([plain.status, plain.text]).toEqual([201, "<b> ******"]);
  expect(Object.fromEntries(plain.headers)).toMatchObject({
    "content-type": "text/plain; charset=utf-8",
    "x-hook": "******",
    "x-content-type-options": "nosniff",
    "content-security-policy": expect.stringContaining("sandbox"),
  });
  expect((await as("text/xml")).headers.get("content-disposition")).toBe("attachment");
  for (const type of ["text/html", "image/svg+xml", "text/plain; charset=x, text/html"])
    expect(await as(type)).toMatchObject({ status: 500, text: expect.stringContaining("was started") });
  expect(await problem()).toContain("must be one of application/json");

  await expect(save({ responseContentType: "text/html" })).rejects.toThrow("must be one of");
  await expect(save({ responseHeaders: { "Set-Cookie": "a=b" } })).rejects.toThrow("only the server sets");
  await expect(save({ responseCode: 302 })).rejects.toThrow("must be from 200");
});

test("a form's files and a stored body become files of the execution", async () => {
  const { app, actor, save, call, faults } = await scene();
  const bytes = Buffer.from([255, 0, 1]);
  const read = async (uri: string) => buffer((await services.openFile(app, actor, uri)).body);
  const form = new FormData();
  form.append("note", "é");
  for (const name of ["é.png", "é.png"]) form.append("photo", new Blob([bytes], { type: "image/png" }), name);
  const inputs = { photo: "{{ trigger.parts[0].uri }}" };
  await save(
    { inputs, idempotencyKey: "{{ trigger.formFields.note[0] }}" },
    `inputs: [{ id: photo, type: FILE }]\n${NOTHING}`,
  );
  const started = (await call({ body: form })).json();
  const { parts, formFields } = started.trigger.variables;
  const uri = expect.stringContaining(`/executions/${started.id}/webhook/`);
  const part = { name: "photo", filename: "é.png", contentType: "image/png", size: 3, uri };
  expect([parts, formFields]).toEqual([[part, part], { note: ["é"] }]);
  for (const one of [parts[0].uri, parts[1].uri, started.inputs.photo]) expect(await read(one)).toEqual(bytes);

  expect((await call({ body: form })).json().id).toBe(started.id);
  expect(await read(parts[0].uri)).toEqual(bytes);

  await save({ fetchType: "STORE" });
  const { variables } = (await call({ body: bytes })).json().trigger;
  expect([variables.body, await read(variables.uri)]).toEqual([undefined, bytes]);
  expect(faults).toEqual([]);
});
