import { expect, test } from "vitest";
import { Catalog } from "../../src/index.ts";
import { HEAD, problemsIn, work } from "../flows.ts";

const refusalOf = (type: string) => problemsIn(`${HEAD}tasks: [{ id: t, type: ${type} }]`).join();

test.each([
  ["io.kestra.plugin.gcp.gcs.Log", "Millrace lacks Kestra's gcp. Run the provider's command line"],
  ["io.kestra.plugin.aws.sqs.Publish", "Millrace lacks Kestra's aws.sqs. Run the AWS CLI"],
  ["io.kestra.core.tasks.executions.Counts", "Millrace lacks Kestra's core.execution.Counts. Call"],
  ["io.kestra.plugin.core.email.Email", 'unknown type "io.kestra.plugin.core.email.Email".'],
  ["io.kestra.plugin.notion.page.Return", "Millrace has no plugin by that name. Call the service"],
])("%s is refused with what to use in its place, and with no lookalike", (type, advice) => {
  expect(refusalOf(type)).toContain(advice);
  expect(refusalOf(type)).not.toContain("Did you mean");
});

test.each([
  ["io.kestra.plugin.core.execution.If", "io.kestra.plugin.core.flow.If"],
  ["io.kestra.plugin.cor.log.Log", "io.kestra.plugin.core.log.Log"],
  ["io.kestra.plugin.log.Log", "io.kestra.plugin.core.log.Log"],
  ["log.Logg", "core.log.Log"],
  ["Log", "core.log.Log"],
])("%s is taken for a misspelling", (type, meant) => {
  expect(refusalOf(type)).toContain(`Did you mean "${meant}"?`);
});

test("a trigger of a missing plugin gets the advice too", () => {
  const flow = "tasks: [{ id: t, type: test.Work }]\ntriggers: [{ id: w, type: io.kestra.plugin.mongodb.Trigger }]";
  expect(problemsIn(HEAD + flow).join()).toContain("Millrace lacks Kestra's mongodb.");
});

test("a package that an operator's plugin brings is not called missing", () => {
  const catalog = new Catalog([{ ...work, type: "gcp.gcs.Upload" }]);
  expect(catalog.hintFor("gcp.gcs.Uplod")).toBe(' Did you mean "gcp.gcs.Upload"?');
});
