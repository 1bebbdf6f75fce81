import { TEST_LABEL } from "@millrace/core";

/** For a row of `executions`. It is written so that the index on labels can serve it. */
export const IS_TEST = `labels @> '{"${TEST_LABEL}": "true"}'`;

export function testCondition(isTest: boolean): string {
  return isTest ? IS_TEST : `NOT ${IS_TEST}`;
}
