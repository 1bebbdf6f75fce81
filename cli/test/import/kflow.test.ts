import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { DEFAULT_LIMITS } from "@millrace/core";
import { createCatalog } from "@millrace/services/catalog";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { importPath } from "../../src/import/import-path.ts";
import { folderWith } from "../command.ts";

const options = { catalog: createCatalog(), limits: DEFAULT_LIMITS, env: {} };
async function importText(text: string, name = "p.yaml") {
  const secrets = {};
  const onSecret = (key: string, value: string) => void (secrets[key] = value);
  const { flows, findings } = await importPath(join(folderWith({ [name]: text }), name), { ...options, onSecret });
  const said = findings.map(({ severity, line, message }) => `${severity} ${line} ${message}`);
  return { task: flows[0] && parse(flows[0].yaml).tasks[0], said, secrets };
}
const READ = "dag:\n  - { id: in, type: fs-source, topics: s3a://b/a.csv, out: [next] }\n";
const PRINT = "  - { id: next, type: print }\n";

test("a KFlow pipeline streams by default, keeps its text, and leaves its password behind", async () => {
  const path = fileURLToPath(new URL("kflow/orders.yaml", import.meta.url));
  const imported = await importPath(path, options);
  const source = { user: "{{ '{{' }} me }}", password: "{{ secret('ORDERS_IN_PASSWORD') }}" };
  expect(imported.flows[0]?.document.tasks).toMatchObject([
    { type: "pipeline.Run", mode: "stream", parallelism: 2n, dag: [source, { type: "print" }] },
  ]);
  expect(imported.needs).toMatchObject([{ kind: "secret", name: "ORDERS_IN_PASSWORD" }]);
  expect(imported.findings).toMatchObject([
    { file: "orders.yaml", line: 2, message: expect.stringContaining("jobId") },
  ]);
  expect(inspect(imported, { depth: null })).not.toContain("hunter2");
});

test("code is copied, other text is protected, and passwords are found in lists and addresses", async () => {
  const { task, said, secrets } = await importText(`mode: batch
${READ}  - id: next
    type: map
    image: 1.10
    fn: |
      def f(frames, token="abc"):
          yield f"{{x}} {#"
    env: { DB: "postgres://app:p@ss@db/{{x}}", SAME: "https://app@example.com" }
    meta:
      "{{k}}": 01.5
      headers: [{ name: API_KEY, value: 007 }, { name: MODE, value: fast }, { name: token, value: "007" }]
`);
  expect(task.dag[1]).toMatchObject({
    image: "1.10",
    fn: 'def f(frames, token="abc"):\n    yield f"{{x}} {#"\n',
    env: { DB: "postgres://app:{{ secret('P_NEXT_ENV_DB') }}@db/{{ '{{' }}x}}", SAME: "https://app@example.com" },
    meta: {
      "{{ '{{' }}k}}": 1.5,
      headers: [
        "{{ secret('P_NEXT_META_HEADERS_API_KEY') }}",
        "fast",
        "{{ secret('P_NEXT_META_HEADERS_API_KEY') }}",
      ].map((value) => ({ value })),
    },
  });
  expect(secrets).toEqual({ P_NEXT_ENV_DB: "p@ss", P_NEXT_META_HEADERS_API_KEY: "007" });
  expect(said).toContainEqual(expect.stringMatching(/^NOTE 7 this code seems to hold a password/));
});

test.each([
  [`${READ}  - id: next\n    type: prnt`, /^UNCONVERTED 4 .*Did you mean "print"/],
  [`${READ}  - id: next\n    type: print\n    parallelism: 0`, /^UNCONVERTED 5 .*at least 1/],
  [`${READ}  - id: next\n\n    metta:\n      a: 1\n    type: print`, /^UNCONVERTED 5 .*Did you mean "meta"/],
  [`${READ}  - id: nxt\n    type: print`, /^UNCONVERTED 2 .*not a stage/],
  ["dag: 3", /^UNCONVERTED 1 .*must be a list/],
])("%j gives no flow", async (text, message) => {
  const { task, said } = await importText(`${text}\nmode: batch`);
  expect([task, said]).toEqual([undefined, [expect.stringMatching(message)]]);
});

test.each([
  [READ + PRINT, { mode: "batch" }, [/^NOTE 1 KFlow streams by default/]],
  [`${READ + PRINT}mode: stream`, { mode: "batch" }, [/^UNCONVERTED 4 .*no NATS server/]],
  [`${READ + PRINT}globalConfig: { sideStream: { addr: "nats://a" } }`, { mode: "stream" }, []],
  [
    `dag:\n  - { id: in, type: nats-source, addr: "nats://a", token: t0, topics: a.b, out: [next] }\n${PRINT}`,
    { mode: "stream", globalConfig: { nats: { addr: "nats://a", token: "{{ secret('P_IN_TOKEN') }}" } } },
    [/^NOTE 2 .*this stage's NATS server/],
  ],
])("%j runs as %j", async (text, expected, messages) => {
  expect(await importText(text)).toMatchObject({
    task: expected,
    said: messages.map((one) => expect.stringMatching(one)),
  });
});

test("JSON is read too, with its lines", async () => {
  const { task, said } = await importText(
    JSON.stringify({ paralelism: 2, mode: "batch", ...parse(READ + PRINT) }, null, "\t"),
    "p.json",
  );
  expect(task.dag).toEqual(parse(READ + PRINT).dag);
  expect(said).toEqual([expect.stringMatching(/^UNCONVERTED 2 .*Did you mean "parallelism"/)]);
});

test.each([
  ["{}", { addr: "s3:9000", user: "me", password: "{{ secret('P_IN_PASSWORD') }}", autoDownload: true }],
  ["{ store: { addr: other } }", { autoDownload: true }],
])("with the globalConfig %s, a stage downloads with %j", async (config, store) => {
  const { task } = await importText(`globalConfig: ${config}
dag:
  - { id: in, type: fs-source, addr: "s3:9000", user: me, password: pw, topics: s3a://b, format: list, out: [pick] }
  - { id: pick, type: raw, image: a, out: [fetch] }
  - { id: fetch, type: raw, image: b, globalConfig: { store: { autoDownload: true } } }
`);
  expect(task.dag.map(({ globalConfig }) => globalConfig)).toEqual([undefined, undefined, { store }]);
});
