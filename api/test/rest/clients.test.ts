import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import * as services from "@millrace/services";
import { expect, test } from "vitest";
import { needs, needsPython, skipFor } from "../../../plugins/test/needs.ts";
import { ADA } from "../served.ts";
import { workingScene } from "./scene.ts";

const run = promisify(execFile);
const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));

async function openScene() {
  const scene = await workingScene();
  await scene.save(
    `inputs: [{ id: name, type: STRING }, { id: count, type: INT }, { id: data, type: FILE }]
tasks:
  - { id: say, type: core.log.Log, message: "{{ inputs.name }} {{ inputs.count + 1 }} {{ read(inputs.data) }}" }
  - { id: work, type: scripts.shell.Commands, commands: [echo worked] }
outputs: [{ id: next, type: INT, value: "{{ inputs.count + 1 }}" }]`,
    "greet",
  );
  await scene.save("inputs: [{ id: why, type: STRING }]\ntasks: [{ id: f, type: core.execution.Fail }]", "fail");
  return scene;
}

test.for(["kestra", "kestrapy"])("the Python client %s works", async (name, context) => {
  needsPython(name, context);
  const { origin, token, faults } = await openScene();
  const env = { KESTRA_HOSTNAME: origin, KESTRA_API_TOKEN: token, EMAIL: ADA.email, PASSWORD: ADA.password };
  const { stdout } = await run("python3", [here(`with_${name}.py`)], {
    env: { ...process.env, ...env, no_proxy: "127.0.0.1" },
  });
  expect([stdout, faults]).toEqual(["done\n", []]);
});

test("the JavaScript client works with executions, logs, keys and files", async (context) => {
  const require = createRequire(import.meta.url);
  try {
    require.resolve("@kestra-io/kestra-sdk");
  } catch {
    skipFor("@kestra-io/kestra-sdk is not installed", context);
  }
  const { origin, token, save, faults } = await openScene();
  // The package was published without five of its files, so neither its index nor its FlowsApi can be loaded.
  const load = (name: string) => require(`@kestra-io/kestra-sdk/dist/${name}.js`).default;
  const client = new (load("ApiClient"))(origin);
  client.authentications.bearerAuth.accessToken = token;
  // Otherwise it drops the body of any application/octet-stream.
  client.plugins = [(request) => request.buffer(true)];
  const [executions, logs, kv, files] = ["Executions", "Logs", "KV", "Files"].map(
    (name) =>
      new Proxy(new (load(`api/${name}Api`))(client), { get: (api, method) => promisify(api[method].bind(api)) }),
  );
  const [T, NS] = ["main", "tests"];
  await save("tasks: [{ id: say, type: core.log.Log, message: hello }, { id: hold, type: core.flow.Pause }]", "held");

  const [{ id }] = await executions.createExecution(NS, "held", false, T, { labels: ["a:1", "b:2"] });
  expect((await executions.getExecution(id, T)).state.current).toBe("PAUSED");
  const filters = [
    { field: "FLOW_ID", operation: "EQUALS", value: "held" },
    { field: "LABELS", operation: "EQUALS", value: { b: "2" } },
  ];
  for (const options of [{ filters }, { state: ["PAUSED", "FAILED"], labels: ["a:1"], namespace: NS }])
    expect(await executions.searchExecutions(1, 5, T, options)).toMatchObject({ total: 1, results: [{ id }] });
  await executions.resumeExecution(id, T);
  await executions.setLabelsOnTerminatedExecution(id, T, [{ key: "c", value: "3" }]);
  await executions.followExecution(id, T);
  expect(await executions.getExecution(id, T)).toMatchObject({
    state: { current: "SUCCESS" },
    labels: expect.arrayContaining([expect.objectContaining({ key: "c" })]),
  });
  const replay = await executions.replayExecution(id, T, {});
  await executions.killExecution(replay.id, true, T);
  expect(await executions.restartExecution(replay.id, T, {})).toMatchObject({ id: replay.id, originalId: id });
  expect(await logs.listLogsFromExecution(id, T, { taskId: "say" })).toMatchObject([{ message: "hello" }]);
  expect(await logs.downloadLogsFromExecution(id, T, {})).toContain("hello");
  expect((await logs.searchLogs(1, 1, T, { q: "hello" })).results).toMatchObject([{ executionId: replay.id }]);
  await executions.deleteExecution(id, true, true, true, T);
  await expect(executions.getExecution(id, T)).rejects.toMatchObject({ status: 404 });

  await kv.setKeyValue(NS, "n", T, "12");
  expect(await kv.getKeyValue(NS, "n", T)).toMatchObject({ type: "NUMBER", value: 12 });
  expect(await kv.listKeys(NS, T)).toMatchObject([{ key: "n" }]);
  expect(await kv.deleteKeyValue(NS, "n", T)).toBe(true);

  await files.createNamespaceFile(NS, "/a/b.txt", T, { fileContent: Buffer.from("text") });
  await files.moveFileDirectory(NS, "/a/b.txt", "/a/c.txt", T);
  expect(String(await files.getFileContent(NS, "/a/c.txt", T))).toBe("text");
  expect(await files.getFileMetadatas(NS, T, { path: "/a/c.txt" })).toMatchObject({ type: "File", size: 4 });
  expect(await files.listNamespaceDirectoryFiles(NS, T, {})).toMatchObject([{ fileName: "a", type: "Directory" }]);
  expect(await files.searchNamespaceFiles(NS, "c.", T)).toEqual(["/a/c.txt"]);
  await files.deleteFileDirectory(NS, "/a", T);
  expect([await files.listNamespaceDirectoryFiles(NS, T, {}), faults]).toEqual([[], []]);
});

test("curl starts a flow with a file, and a flow asks the API whether it has run before", async (context) => {
  needs("curl", context);
  const { app, actor, origin, token, save, call, faults } = await openScene();
  async function curl(path: string, ...rest: string[]) {
    const common = ["-sS", "--noproxy", "*", "-H", `Authorization: Bearer ${token}`];
    return JSON.parse((await run("curl", [...common, `${origin}/api/v1/${path}`, ...rest])).stdout);
  }
  const headers = ["-H", "Transfer-Encoding:chunked", "-H", "Content-Type:multipart/form-data"];
  for (const part of [`files=@${here("scene.ts")};filename=data`, `data=@${here("scene.ts")}`]) {
    const { id, inputs } = await curl(
      "executions/tests/greet",
      ...headers,
      "-F",
      "name=A b",
      "-F",
      "count=1",
      "-F",
      part,
    );
    expect(inputs).toMatchObject({ name: "A b", count: 1 });
    expect((await call("GET", `executions/${id}/file?path=${inputs.data}`)).text).toContain("function workingScene");
  }

  await services.setSecret(app, actor, { namespace: "tests", key: "TOKEN", value: token });
  const earlier = [
    "filters[labels][EQUALS][system.correlationId]={{ inputs.order }}",
    "filters[namespace][EQUALS]=tests&filters[flowId][EQUALS]=once&filters[state][IN]=SUCCESS&size=1",
  ].join("&");
  await save(
    `inputs: [{ id: order, type: STRING, defaults: none }]
tasks:
  - id: look
    type: core.http.Request
    uri: "${origin}/api/v1/main/executions/search?${earlier}"
    headers: { Authorization: "Bearer {{ secret('TOKEN') }}" }
outputs:
  - id: isNew
    type: BOOL
    value: >-
      {{ outputs.look.body contains '"total":0' }}`,
    "once",
  );
  const start = (order: string, ...rest: string[]) =>
    curl(`main/executions/tests/once?labels=system.correlationId:${order}&wait=true`, "-X", "POST", ...rest);
  expect((await start("o-1", "-F", "order=o-1")).outputs).toEqual({ isNew: true });
  expect((await start("o-1", "-F", "order=o-1")).outputs).toEqual({ isNew: false });
  expect([(await start("o-2")).outputs, faults]).toEqual([{ isNew: true }, []]);
});
