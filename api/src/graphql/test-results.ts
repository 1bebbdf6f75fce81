import type { AssertionResult, TestCaseResult, TestState, TestSuiteResult } from "@millrace/core";
import { builder, StateType } from "./builder.ts";

const TestStateType = builder.enumType("TestState", {
  description: "How a test case went. A suite has the worst state of its cases.",
  values: {
    SKIPPED: { description: "It is disabled." },
    SUCCESS: { description: "Every assertion holds." },
    FAILED: { description: "An assertion does not hold, or the execution ended badly and none expects that." },
    ERROR: { description: "It could not be run to its end, or an assertion could not be worked out." },
  } satisfies Record<TestState, object>,
});

const AssertionResultType = builder.objectRef<AssertionResult>("AssertionResult").implement({
  description: "One operator of one assertion. Secrets are masked, and a long value is given as text, cut short.",
  fields: (t) => ({
    operator: t.exposeString("operator", { description: "As it is written in a suite, such as `equalTo`." }),
    expression: t.exposeString("expression", { description: "The assertion's `value`, as it was written." }),
    expected: t.expose("expected", { type: "JSON", nullable: true, description: "What the operator was given." }),
    actual: t.expose("actual", { type: "JSON", nullable: true, description: "What `value` came to." }),
    passed: t.exposeBoolean("passed", { description: "Whether it holds." }),
    taskId: t.exposeString("taskId", { nullable: true, description: "The task that it says it is about." }),
    description: t.exposeString("description", { nullable: true, description: "What it is for." }),
    message: t.exposeString("message", {
      nullable: true,
      description: "Its `successMessage` or `errorMessage`, rendered. One that failed always has a message.",
    }),
  }),
});

const TestCaseResultType = builder.objectRef<TestCaseResult>("TestCaseResult").implement({
  description: "How one test case went.",
  fields: (t) => ({
    caseId: t.exposeString("caseId", { description: "Its id in the suite." }),
    description: t.exposeString("description", { nullable: true, description: "What it is for." }),
    state: t.expose("state", { type: TestStateType, description: "How it went." }),
    executionId: t.exposeID("executionId", {
      nullable: true,
      description: "Its execution. Null if it was skipped or could not start.",
    }),
    executionState: t.expose("executionState", {
      type: StateType,
      nullable: true,
      description: "The state that its execution came to.",
    }),
    duration: t.exposeFloat("duration", { description: "How long it really took, in milliseconds." }),
    assertions: t.field({
      type: [AssertionResultType],
      description: "One for each operator of each assertion that could be worked out.",
      resolve: ({ assertions }) => assertions,
    }),
    errors: t.stringList({
      description: "What kept it, or one of its assertions, from being judged.",
      resolve: ({ errors }) => errors,
    }),
  }),
});

export const TestSuiteResultType = builder.objectRef<TestSuiteResult>("TestSuiteResult").implement({
  description: "One run of a test suite, or of some of its cases.",
  fields: (t) => ({
    id: t.exposeID("id", { description: "The run's id, which the audit log has too." }),
    namespace: t.exposeString("namespace", { description: "That of the suite and its flow." }),
    suiteId: t.exposeString("suiteId", { description: "The suite that was run." }),
    flowId: t.exposeString("flowId", { description: "The flow that was tested." }),
    flowRevision: t.exposeInt("flowRevision", { description: "The revision that was tested." }),
    state: t.expose("state", { type: TestStateType, description: "The worst state of its cases." }),
    startedAt: t.expose("startedAt", { type: "DateTime", description: "When the run began." }),
    endedAt: t.expose("endedAt", { type: "DateTime", description: "When its last case ended." }),
    startedBy: t.exposeString("startedBy", { description: "The email of whoever ran it." }),
    cases: t.field({
      type: [TestCaseResultType],
      description: "Those that were asked for, in the suite's order.",
      resolve: ({ cases }) => cases,
    }),
    taskCount: t.exposeInt("taskCount", { description: "How many tasks the flow has, at any depth." }),
    unreachedTasks: t.stringList({
      description: "The ids of the tasks that none of these cases ran or mocked.",
      resolve: ({ unreachedTasks }) => unreachedTasks,
    }),
  }),
});
