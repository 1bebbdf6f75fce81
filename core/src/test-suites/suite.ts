import { z } from "zod";
import { VERDICTS } from "../engine/approval.ts";
import { identifier, namespaceName } from "../flow/names.ts";
import { deferred } from "../flow/schema/deferred.ts";
import { data, ignored, typedData } from "../plugin/properties.ts";

export const UNIT_TEST = "io.kestra.core.tests.flow.UnitTest";

const MAX_CASES = 500;
const MAX_ASSERTIONS = 200;
const MAX_FIXTURES = 1000;

const anyValue = deferred(typedData);
const text = deferred(z.string());
const values = z.record(z.string(), anyValue);
const description = z.string().optional().describe("What it is for.");

const operators = {
  isNull: deferred(z.boolean()).optional().describe("The value is null."),
  isNotNull: deferred(z.boolean()).optional().describe("The value is not null."),
  equalTo: anyValue.optional().describe("The value equals this."),
  notEqualTo: anyValue.optional().describe("The value does not equal this."),
  startsWith: text.optional().describe("The value starts with this text."),
  endsWith: text.optional().describe("The value ends with this text."),
  contains: anyValue.optional().describe("The value has this text, item or key in it."),
  greaterThan: anyValue.optional().describe("The value is more than this number, or after this instant."),
  greaterThanOrEqualTo: anyValue.optional().describe("The same, or equal to it."),
  lessThan: anyValue.optional().describe("The value is less than this number, or before this instant."),
  lessThanOrEqualTo: anyValue.optional().describe("The same, or equal to it."),
  in: deferred(z.array(data)).optional().describe("The value equals one of these."),
  notIn: deferred(z.array(data)).optional().describe("The value equals none of these."),
};

export type Operator = keyof typeof operators;
export const OPERATORS = Object.keys(operators) as Operator[];

const assertion = z.strictObject({
  value: anyValue.describe("What to check, usually a template."),
  ...operators,
  taskId: z.string().optional().describe("The task that it is about, for the report."),
  description,
  errorMessage: text.optional().describe("Shown if it does not hold."),
  successMessage: text.optional().describe("Shown if it holds."),
});

const taskFixture = z.strictObject({
  id: z.string().describe("The task's id."),
  description,
  value: z.string().optional().describe("Only the task run that has this loop value."),
  state: z
    .enum(["SUCCESS", "WARNING", "FAILED", "SKIPPED", "CANCELLED", "KILLED"])
    .optional()
    .describe("How it ends. By default, SUCCESS."),
  outputs: values.optional().describe("The outputs that it ends with."),
  answer: z
    .strictObject({
      decision: z.enum(VERDICTS).optional().describe("By default, APPROVED."),
      inputs: values.optional().describe("Answers to what it asks, by id."),
      comment: z.string().optional().describe("The comment that goes with the decision."),
    })
    .optional()
    .describe("For a Pause, a HumanTask or an Approval: it runs, and is given this answer."),
  assets: ignored("assets are not tracked"),
});

const fixtures = z.strictObject({
  inputs: values.optional().describe("The flow's inputs, by id."),
  files: z.record(z.string().min(1), z.string()).optional().describe("Texts by name, whose addresses are in `files`."),
  tasks: z.array(taskFixture).max(MAX_FIXTURES).default([]).describe("Tasks to mock, and pauses to answer."),
  trigger: z
    .strictObject({
      id: z.string().optional().describe("The id of one of the flow's triggers."),
      type: z.string().optional().describe("Its type. Kestra asks for it, and it is not used."),
      variables: values.optional().describe("What templates read as `trigger`."),
    })
    .optional()
    .describe("Run as if a trigger had started the flow."),
});

const testCase = z.strictObject({
  id: identifier.describe("Unique within the suite."),
  type: z.enum([UNIT_TEST, "io.kestra.core.test.flow.UnitTest"]).optional().describe("It may be left out."),
  description,
  disabled: z.boolean().default(false).describe("Skip this case."),
  fixtures: fixtures.optional().describe("What the execution is given in place of the real thing."),
  assertions: z.array(assertion).min(1).max(MAX_ASSERTIONS).describe("What must hold once it has finished."),
});

export const testSuiteProperties = z
  .strictObject({
    id: identifier.describe("Unique within the namespace."),
    namespace: namespaceName.describe("The namespace of the flow."),
    flowId: identifier.describe("The flow to test."),
    description,
    disabled: z.boolean().default(false).describe("Skip every case."),
    testCases: z.array(testCase).min(1).max(MAX_CASES).describe("Each is one execution of the flow."),
  })
  .meta({ title: "test suite" });

export type TestSuite = z.output<typeof testSuiteProperties>;
export type TestCase = z.output<typeof testCase>;
export type TaskFixture = z.output<typeof taskFixture>;
export type FixtureValues = z.output<typeof values>;
export type Assertion = z.output<typeof assertion>;
