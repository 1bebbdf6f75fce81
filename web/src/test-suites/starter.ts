import type { InputType, SuiteStarterQuery } from "@/generated/graphql";

type Flow = SuiteStarterQuery["flow"];
type Input = Flow["inputs"][number];

const ASKS = /\.flow\.(Pause|Approval|HumanTask)$/;
const CALLS = /\.flow\.(Subflow|ForEachItem)$/;
/** These only steer or compute, which is what a test is there to try. */
const HARMLESS = /^core\.((flow|debug|output)\.|log\.Log$|execution\.(Assert|Exit|Fail|Labels|(Set|Unset)Variables)$)/;

const FILE_NAME = "sample.txt";
const MAX_FLOW_ID = 90;

const SAMPLES: Partial<Record<InputType, string>> = {
  ARRAY: "[]",
  BOOL: "true",
  DATE: "2030-01-31",
  DATETIME: "2030-01-31T09:00:00Z",
  DURATION: "PT1H",
  EMAIL: "someone@example.com",
  FILE: `{{ files['${FILE_NAME}'] }}`,
  FLOAT: "1.5",
  INT: "1",
  ION: "{}",
  JSON: "{}",
  TIME: "09:00:00",
  URI: "https://example.com",
  YAML: "{}",
};

/** As it stands if YAML would read it as the same text, and otherwise in quotes. */
function scalar(text: string): string {
  return /^[a-z][\w.-]*$/i.test(text) && !/^(true|false|null|yes|no|on|off|y|n)$/i.test(text)
    ? text
    : JSON.stringify(text);
}

function sampleOf({ type, prefill, min, values }: Input): string {
  if (type === "MULTISELECT" && !prefill) return JSON.stringify(values?.slice(0, 1) ?? []);
  return scalar(prefill ?? values?.[0] ?? min ?? SAMPLES[type] ?? "example");
}

function section(name: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : [`${name}:`, ...lines.map((line) => `  ${line}`)];
}

/** A first suite for a flow. It gives the required inputs, answers pauses, and mocks every task that could change something. */
export function starterFor({ namespace, flowId, inputs, topology }: Flow): string {
  const needed = inputs.filter(({ required, enabled, defaults }) => required && enabled && defaults === null);
  const tasks = topology.nodes.flatMap(({ kind, label, type }) => {
    if (kind !== "TASK" || !type) return [];
    if (ASKS.test(type)) return [`- id: ${scalar(label)}`, "  answer: { decision: APPROVED }"];
    return HARMLESS.test(type) && !CALLS.test(type) ? [] : [`- id: ${scalar(label)}`, "  outputs: {}"];
  });
  const advice = "# A mocked task does not run: give it the outputs that later tasks read. Any other runs for real.";
  const fixtures = [
    ...section(
      "inputs",
      needed.map((input) => `${scalar(input.id)}: ${sampleOf(input)}`),
    ),
    ...section("files", needed.some(({ type }) => type === "FILE") ? [`${FILE_NAME}: example`] : []),
    ...(tasks.length > 0 ? [advice, ...section("tasks", tasks)] : []),
  ];
  const body = [
    ...section("fixtures", fixtures),
    ...section("assertions", ['- value: "{{ execution.state }}"', "  equalTo: SUCCESS"]),
  ];
  return [
    `id: test_${flowId.slice(0, MAX_FLOW_ID)}`,
    `namespace: ${scalar(namespace)}`,
    `flowId: ${scalar(flowId)}`,
    "",
    ...section("testCases", ["- id: succeeds", ...body.map((line) => `  ${line}`)]),
    "",
  ].join("\n");
}
