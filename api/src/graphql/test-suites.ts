import {
  authorize,
  deleteTestSuite,
  getTestSuite,
  listTestSuites,
  runTestSuite,
  runTestSuites,
  saveTestSuite,
  type StoredTestSuite,
  type TestCaseOutline,
  validateTestSuite,
} from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder } from "./builder.ts";
import { countedConnection, pageArgs } from "./connections.ts";
import { costs } from "./costs.ts";
import { DiagnosticType } from "./flow-types.ts";
import { TestSuiteResultType } from "./test-results.ts";

const TestCaseType = builder.objectRef<TestCaseOutline>("TestCase").implement({
  description: "One execution of a flow with fixtures, and what must hold after it.",
  fields: (t) => ({
    caseId: t.exposeString("caseId", { description: "Unique within the suite." }),
    description: t.exposeString("description", { nullable: true, description: "What it is for." }),
    disabled: t.exposeBoolean("disabled", { description: "Whether it is skipped." }),
  }),
});

const TestSuiteType = builder.objectRef<StoredTestSuite>("TestSuite").implement({
  description: "Test cases for one flow. It is deleted with that flow.",
  fields: (t) => ({
    namespace: t.exposeString("namespace", { description: "That of its flow." }),
    suiteId: t.exposeString("suiteId", { description: "Unique within the namespace." }),
    flowId: t.exposeString("flowId", { description: "The flow that it tests." }),
    description: t.exposeString("description", { nullable: true, description: "What it is for." }),
    disabled: t.exposeBoolean("disabled", { description: "Whether all of its cases are skipped." }),
    revision: t.exposeInt("revision", { description: "Raised by each save. Earlier sources are not kept." }),
    source: t.exposeString("source", { description: "Its YAML." }),
    savedAt: t.expose("savedAt", { type: "DateTime", description: "When it was last saved." }),
    savedBy: t.exposeString("savedBy", { description: "The email of whoever saved it." }),
    cases: t.field({ type: [TestCaseType], description: "In the order of its source.", resolve: ({ cases }) => cases }),
    lastResult: t.expose("lastResult", {
      type: TestSuiteResultType,
      nullable: true,
      description: "Null if it has not been run since it was saved, or the caller lacks `execution:read`.",
    }),
  }),
});

const TestSuiteConnection = countedConnection("TestSuiteConnection", TestSuiteType);

const keyArgs = builder.args((t) => ({
  namespace: t.string({ required: true, description: "The suite's namespace." }),
  suiteId: t.string({ required: true, description: "The suite's id." }),
}));
const sourceArgs = builder.args((t) => ({ source: t.string({ required: true, description: "The suite's YAML." }) }));
const NAMESPACE = "With flowId, this very namespace. Without, those below it too.";
const FLOW = "Only the suites of this flow.";

builder.queryFields((t) => ({
  testSuite: t.field({
    type: TestSuiteType,
    description: "One test suite.",
    args: keyArgs,
    resolve: async (_, key, { app, actor }) => getTestSuite(app, await actor(), key),
  }),
  testSuites: t.field({
    type: TestSuiteConnection,
    description: "The test suites that the caller may read, by namespace and id.",
    args: {
      namespace: t.arg.string({ description: NAMESPACE }),
      flowId: t.arg.string({ description: FLOW }),
      ...pageArgs,
    },
    resolve: async (_, { namespace, flowId, ...page }, { app, actor }) =>
      listTestSuites(app, await actor(), withoutNulls({ namespace, flowId }), page),
  }),
  validateTestSuite: t.field({
    type: [DiagnosticType],
    description: "What saving this test suite would find wrong with it.",
    args: sourceArgs,
    resolve: async (_, { source }, { app, actor }) => validateTestSuite(app, await actor(), source),
  }),
}));

builder.mutationFields((t) => ({
  saveTestSuite: t.field({
    type: TestSuiteType,
    description: "Creates the test suite or replaces it. Its flow must exist.",
    args: {
      ...sourceArgs,
      baseRevision: t.arg.int({ description: "A CONFLICT unless this is the latest revision, or 0 for a new suite." }),
    },
    resolve: async (_, { source, baseRevision }, { app, actor }) =>
      saveTestSuite(app, await actor(), source, baseRevision ?? undefined),
  }),
  deleteTestSuite: t.boolean({
    description: "Deletes a test suite and its last result. It gives true.",
    args: keyArgs,
    resolve: async (_, key, { app, actor }) => {
      await deleteTestSuite(app, await actor(), key);
      return true;
    },
  }),
  runTestSuite: t.field({
    type: TestSuiteResultType,
    description:
      "Runs a test suite, and answers when it has ended. It takes `flow:write`, and stops if the caller leaves.",
    args: { ...keyArgs, caseIds: t.arg.stringList({ description: "Only these cases." }) },

    // It starts many executions, and waits for them.
    extensions: costs({ share: 4 }),
    resolve: async (_, request, { app, actor, checkAgain, gone }) => {
      const result = await runTestSuite(app, await actor(), withoutNulls(request), { signal: gone() });
      authorize(await checkAgain(), "execution:read", request.namespace);
      return result;
    },
  }),
  runTestSuites: t.field({
    type: [TestSuiteResultType],
    description: "Runs all the test suites of a flow or a namespace, in the same way.",
    args: {
      namespace: t.arg.string({ required: true, description: NAMESPACE }),
      flowId: t.arg.string({ description: FLOW }),
    },
    extensions: costs({ share: 4 }),
    resolve: async (_, search, { app, actor, checkAgain, gone }) => {
      const results = await runTestSuites(app, await actor(), withoutNulls(search), { signal: gone() });
      authorize(await checkAgain(), "execution:read", search.namespace);
      return results;
    },
  }),
}));
