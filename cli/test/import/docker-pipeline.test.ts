import { join } from "node:path";
import { inspect } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { needs } from "../../../plugins/test/needs.ts";
import { DockerStandIn } from "../../../plugins/test/runners/docker-stand-in.ts";
import { folderWith } from "../command.ts";
import { deployed, importOf } from "./deployed.ts";

const importText = (text: string | Buffer) => importOf(join(folderWith({ "p.yaml": text }), "p.yaml"));
const said = ({ findings }) => findings.map(({ line, message }) => `${line} ${message}`);

test("steps run in order with their params, hooks and removal rules", async (context) => {
  needs("rev", context);
  const engine = await new DockerStandIn().start();
  onTestFinished(() => engine.stop());
  const imported = await importOf("docker-pipeline/nightly.yaml.j2");
  expect(said(imported)).toEqual([/^40 .* WARNING/, /^59 .*DOCKER_VOLUMES/].map((one) => expect.stringMatching(one)));
  expect(inspect(imported, { depth: null })).not.toMatch(/hunter-2|s3cr3t|pa55/);
  expect(imported.flows[0].document).toMatchObject({
    id: "Nightly_report",
    concurrency: { limit: 1, behavior: "CANCEL" },
    triggers: [{ cron: "30 2 * * mon-fri" }, { type: "core.trigger.Startup" }],
    tasks: [{}, {}, { timeout: "PT600S", retry: { type: "exponential", interval: "PT1S", maxAttempts: 2 } }, {}, {}],
  });

  const names = imported.needs.map(({ name }) => name);
  expect(names).toEqual(
    ["ENVIRONMENT_DB_PASSWORD", "ENVIRONMENT_URL", "KEY_PASSWORD"].map((end) => `NIGHTLY_REPORT_${end}`),
  );
  const secrets = Object.fromEntries(names.map((name, at) => [name, `value${at}`]));
  const unhurried = {
    ...imported,
    flows: imported.flows.map((flow) => ({ ...flow, yaml: flow.yaml.replaceAll("PT1S", "PT0.001S") })),
  };
  const { run } = await deployed(unhurried, context, secrets, {
    tuning: { runners: { docker: { host: engine.tcpHost, volumes: ["cache"] } } },
  });
  const { state, states, log } = await run("Nightly_report", { regions: '["east", "west"]' });

  expect([state, states]).toEqual([
    "FAILED",
    {
      say_it: "SUCCESS",
      environment: "SUCCESS",
      flaky: "WARNING",
      busybox: "SUCCESS",
      tell: "FAILED",
      busybox_2: "SUCCESS",
      stop: "FAILED",
    },
  ]);
  const printed = log.filter((line) => /\[one|\||eulav|^(retry|failed) /.test(line));
  expect(printed).toEqual([
    "[one][two three][$HOME][small]",
    "{{ 6 * 7 }}|{{ .Names }} ${#NOTE} 010|EAST;WEST;",
    [..."value0 value2 postgres://app:value1@db/3.10"].reverse().join(""),
    "retry flaky 3 1",
    "failed flaky 3 2",
    "failed flaky 3 2",
    "failed tell 9 2",
  ]);
  expect(engine.pulls.map(({ image }) => image)).toEqual(["busybox:3.10", "busybox:latest"]);
  expect([...engine.containers].map(({ Config }) => Config.Labels["millrace.task"])).toEqual([
    "say_it",
    "flaky",
    "stop",
  ]);
  expect(engine.created.at(-1).HostConfig.Binds).toEqual(["cache:/cache/3.10:ro"]);
  expect(engine.created.filter(({ Config }) => Config.WorkingDir)).toEqual([]);
});

test("tags that shape the file run with the defaults, and the values still follow the inputs", async () => {
  const imported = await importText(`metadata:
  params: { tag: v1, parts: [a, b], tries: 2, slow: false, command: [ls, -l] }
steps:
{% for part in parts %}
  - name: load-{{ part }}
    image: loader:{{ tag }}
    cmd: {{ command }}
    retry: {{ tries }}
    netwrk: host
{%- endfor %}
# {% if slow %}
  - image: sleeper
# {% endif %}
`);
  const task = {
    containerImage: "loader:{{ inputs.tag }}",
    commands: "{{ inputs.command | toJson }}",
    retry: { maxAttempts: 3 },
  };
  expect(imported.flows[0].document.tasks).toMatchObject([
    { id: "load-a", ...task },
    { id: "load-b", ...task },
  ]);
  expect(new Set(said(imported).map((line) => line.slice(0, 26)))).toEqual(
    new Set(["4 tags that shape the file", `8 "retry" can't follow an `, '9 the unknown key "netwrk"']),
  );
});

test.each([
  ["- name: a", '2 "image" is required'],
  ["- image: a\n  retry: -1", '3 "retry" must be a whole number'],
  ["- image: a\n  remove: on_sucess", 'not "on_sucess". Did you mean "on_success"?'],
  ["- image: a\n  env: [A=1]", '3 "env" must be a map'],
  ["- image: a\n  retry: {{ n }}", '"n" needs a default'],
  ["- image: a\n  on_failure_step:\n    image: b\n    cmd: echo 'open", /^5 .*quote that is never closed/],
  ["- image: a\n  volumes:\n  - /a:/a\n  - /b", /^5 .*must be like/m],
  ["- image: a\nmetadata:\n  name: x\n  schedule: 61 * * * *", /^5 .*"cron" is not valid/],
  ["{# two\nlines #}\n- image: a\n  image: b", '5 duplicate key "image"'],
  ["- image: a\n{% if late %}\n- image: b\n{% endif %}", /^3 .*"late" needs a default/],
])("%j gives no flow", async (steps, message) => {
  const imported = await importText(`steps:\n${steps}\n${steps.includes("metadata") ? "" : "metadata: {}"}`);
  expect(imported.flows).toEqual([]);
  expect(said(imported).join("\n")).toMatch(message);
});

test("what differs, or is not translated, is reported", async () => {
  const text = `metadata: { schedule: 0 0 1 * 1, allow_api_trigger: false }
steps:
  - image: a:{{ tag }}
    cmd: [run, --password, hunter-2, "TOKEN=abc-def", "--token=$TOKEN", "{{ 'a' | wordwrap }}"]
    env: { ALLOW_EMPTY_PASSWORD: yes }
`;
  const imported = await importText(Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"));
  expect(said(imported)).toEqual(
    [
      /^1 weekday 0/,
      /^1 .* fit both/,
      /^1 allow_api_trigger/,
      /^3 "tag" has no default/,
      /^4 .*wordwrap.* plain text/,
    ].map((one) => expect.stringMatching(one)),
  );
  expect(imported.flows[0].document).toMatchObject({
    inputs: [{ id: "tag", type: "STRING", required: undefined }],
    tasks: [
      {
        commands: [
          "run",
          "--password",
          "{{ secret('P_A_TAG_PASSWORD') }}",
          "TOKEN={{ secret('P_A_TAG_CMD') }}",
          "--token=$TOKEN",
          "{{ '{{' }} 'a' | wordwrap }}",
        ],
        env: { ALLOW_EMPTY_PASSWORD: "yes" },
      },
    ],
  });
});

test("a password in JSON text becomes a secret, and one that is mixed with Jinja is pointed at", async () => {
  const imported = await importText(`metadata: { params: { n: one } }
steps:
  - image: alpine
    env:
      CONF: '{"user": "me", "password": "hunter-2"}'
      A_PASSWORD: "{{ pw | default('kept') }}"
      B_PASSWORD: "kept{{ n }}"
      C_PASSWORD: "{{ n }}"
      AUTHORIZATION: "Bearer {{ n }}"
`);
  expect(imported.flows[0].document.tasks[0].env.CONF).toBe(
    `{"user": "me", "password": "{{ secret('P_ALPINE_CONF') }}"}`,
  );
  expect(said(imported)).toEqual([/^6 a password .* stays/, /^7 a password/].map((one) => expect.stringMatching(one)));
});

test("a login of curl becomes a secret, in a line and in a list", async () => {
  const imported = await importText(`steps:
  - { image: a, cmd: "curl -u me:hunter-2 example.com" }
  - { image: b, cmd: [curl, -u, "you:hunter-3", example.com] }
  - { image: c, cmd: [docker, run, -u, "1000:1000"] }
`);
  expect(imported.flows[0].document.tasks).toMatchObject([
    { commandLine: "curl -u me:{{ secret('P_A_CMD') }} example.com" },
    { commands: ["curl", "-u", "{{ secret('P_B_PASSWORD') }}", "example.com"] },
    { commands: ["docker", "run", "-u", "1000:1000"] },
  ]);
});
