import { expect, test } from "vitest";
import { flowOf, HEAD, problemsIn } from "../flows.ts";

const flow = (trigger: string) => `inputs: [{ id: rows, type: INT }]
tasks: [{ id: t, type: test.Work, text: "{{ inputs.report }} {{ inputs.rows }}" }]
triggers: [{ id: after, ${trigger}, inputs: { report: a, rows: 1, unread: b } }]
`;

test("an input that a flow trigger gives and a task reads needs no declaration", () => {
  const source = flow("type: core.trigger.Flow, dependsOn: [{ namespace: tests, flowId: other }]");
  expect(flowOf(source).inputs).toMatchObject([
    { id: "rows", type: "INT", required: true },
    { id: "report", type: "STRING", required: false },
  ]);
  expect(problemsIn(HEAD + source)).toEqual([]);
});

test("a schedule's does", () => {
  const source = flow('type: core.trigger.Schedule, cron: "@daily"');
  expect(problemsIn(HEAD + source)).toEqual([expect.stringContaining('the flow has no input "report"')]);
});
