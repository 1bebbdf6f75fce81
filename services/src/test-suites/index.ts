export type { StoredTestSuite, TestCaseOutline, TestSuiteKey } from "@millrace/prisma";
export * from "./read-suites.ts";
export * from "./run-suites.ts";
export * from "./save-suite.ts";
