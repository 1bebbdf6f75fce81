import { expect, test } from "vitest";
import { codeOf, serve } from "./served.ts";

const times = (count: number, field: string) => Array.from({ length: count }, (_, n) => `a${n}: ${field}`).join(" ");
const preview = (fields: string) => `{ filePreview(uri: "nowhere") { ${fields} } }`;
const ofEach = (fields: string) => `{ executions(first: 1000) { nodes { ${fields} } } }`;

test("aliases can't repeat what is large or slow", async () => {
  const { ask } = await serve();
  const disable = 'setFlowDisabled(namespace: "a", flowId: "b", disabled: true) { revision }';
  const operations: [count: number, repeated: (count: number) => string][] = [
    [10, (count) => preview(times(count, "content"))],
    [40, (count) => preview(times(count, "rows"))],
    [30, (count) => `mutation { ${times(count, disable)} }`],
    [3, (count) => ofEach(times(count, "taskOutputs(first: 1) { totalCount }"))],
    [3, (count) => ofEach(times(count, "metricSummaries(first: 1) { pageInfo { hasNextPage } }"))],
  ];
  for (const [count, repeated] of operations) {
    expect(JSON.stringify(await ask(repeated(1)))).not.toMatch(/asks for too much|Cannot query/);
    expect(codeOf(await ask(repeated(count)))).toBe("LIMIT_EXCEEDED");
  }
});

test("a schedule's waitingFor does not cost what an execution's does", async () => {
  const { ask } = await serve();
  const answer = await ask(`{ triggers(first: 1000) { nodes { schedule { ${times(3, "waitingFor")} } } } }`);
  expect(answer).toEqual({ data: { triggers: { nodes: [] } } });
  expect(codeOf(await ask(ofEach(times(3, "waitingFor { kind }"))))).toBe("LIMIT_EXCEEDED");
});

test("a field is weighed by its own type, also through fragments", async () => {
  const { ask } = await serve();
  // FlowDependencies.links is a long list, and that says nothing about these.
  const links = `{ slack { settings { ${times(50, "links { ...Link }")} } } } fragment Link on SlackLink { ${times(50, "email")} }`;
  expect(await ask(links)).not.toHaveProperty("errors");
  const hidden = `${ofEach("... { ...Slow }")} fragment Slow on Execution { ${times(3, "failureCause { error }")} }`;
  expect(codeOf(await ask(hidden))).toBe("LIMIT_EXCEEDED");
  expect(await ask(`{ ${times(30, 'flows(filter: { search: "a" }) { totalCount }')} }`)).not.toHaveProperty("errors");
  expect(codeOf(await ask(`{ ${times(30, "flows(filter: { disabled: false }) { totalCount }")} }`))).toBe(
    "LIMIT_EXCEEDED",
  );
});
