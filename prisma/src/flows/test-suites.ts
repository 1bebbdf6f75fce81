import { type AssertionResult, parseJson, printJson, type TestSuiteResult } from "@millrace/core";
import { type FlowScope, scopeConditions } from "../flow-scope.ts";
import { Parameters, query, type Queryable, type Slice, timestamp, toSlice, withinBytes } from "../sql.ts";

export interface TestSuiteKey {
  readonly namespace: string;
  readonly suiteId: string;
}

interface Described {
  readonly description?: string;
  readonly disabled: boolean;
}

export interface TestCaseOutline extends Described {
  readonly caseId: string;
}

export interface StoredTestSuite extends TestSuiteKey, Described {
  readonly flowId: string;
  readonly revision: number;
  readonly source: string;
  readonly cases: readonly TestCaseOutline[];
  readonly savedAt: Date;
  readonly savedBy: string;
  readonly lastResult?: TestSuiteResult;
}

export type TestSuiteFilter = FlowScope;

interface Row extends TestSuiteKey, Pick<StoredTestSuite, "flowId" | "revision" | "source" | "savedAt" | "savedBy"> {
  readonly outline: string;
  readonly result: string | null;
}

const COLUMNS = `namespace, suite_id AS "suiteId", flow_id AS "flowId", revision, source, outline,
  saved_at AS "savedAt", saved_by AS "savedBy", last_result AS result`;
const IS_KEY = "tenant_id = $1 AND namespace = $2 AND suite_id = $3";

export class TestSuites {
  constructor(
    private readonly on: Queryable,
    private readonly tenant: string,
  ) {}

  async find({ namespace, suiteId }: TestSuiteKey): Promise<StoredTestSuite | undefined> {
    const text = `SELECT ${COLUMNS} FROM test_suites WHERE ${IS_KEY}`;
    return (await query<Row>(this.on, text, [this.tenant, namespace, suiteId])).map(toSuite)[0];
  }

  /** By namespace and id. */
  async list(filter: TestSuiteFilter, limit: number, after?: TestSuiteKey): Promise<Slice<StoredTestSuite>> {
    const parameters = new Parameters();
    const later = after && [after.namespace, after.suiteId].map((part) => parameters.add(part, "text")).join(", ");
    const text = `SELECT ${COLUMNS} FROM test_suites WHERE ${this.matching(parameters, filter)}
      ${later ? `AND (namespace, suite_id) > (${later})` : ""}
      ORDER BY namespace, suite_id LIMIT ${parameters.add(limit, "int")}`;
    const page = withinBytes(text, 'namespace, "suiteId"', "octet_length(source) + coalesce(octet_length(result), 0)");
    return toSlice((await this.on.query<Row>(page, parameters.values)).rows, toSuite);
  }

  async count(filter: TestSuiteFilter): Promise<number> {
    const parameters = new Parameters();
    const text = `SELECT count(*)::int FROM test_suites WHERE ${this.matching(parameters, filter)}`;
    return (await this.on.query<{ count: number }>(text, parameters.values)).rows[0]?.count ?? 0;
  }

  /** It forgets the last result. Its flow exists, and the caller holds the tenant's lock. */
  async put(suite: StoredTestSuite): Promise<void> {
    const { namespace, suiteId, flowId, revision, source, description, disabled, cases, savedAt, savedBy } = suite;
    const text = `INSERT INTO test_suites (tenant_id, namespace, suite_id, flow_id, revision, source, outline, saved_at, saved_by)
      VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) ON CONFLICT (tenant_id, namespace, suite_id) DO UPDATE
      SET flow_id = $4, revision = $5, source = $6, outline = $7, saved_at = $8, saved_by = $9, last_result = NULL`;
    await query(this.on, text, [
      ...[this.tenant, namespace, suiteId, flowId, revision, source],
      ...[JSON.stringify({ description, disabled, cases }), timestamp(savedAt.getTime()), savedBy],
    ]);
  }

  /** It does nothing if the suite has changed since this revision. */
  async keepResult(result: TestSuiteResult, revision: number): Promise<void> {
    const text = `UPDATE test_suites SET last_result = $5 WHERE ${IS_KEY} AND revision = $4`;
    await query(this.on, text, [this.tenant, result.namespace, result.suiteId, revision, printResult(result)]);
  }

  /** False if there was none. */
  async remove({ namespace, suiteId }: TestSuiteKey): Promise<boolean> {
    const text = `DELETE FROM test_suites WHERE ${IS_KEY} RETURNING 1`;
    return (await query(this.on, text, [this.tenant, namespace, suiteId])).length > 0;
  }

  private matching(parameters: Parameters, filter: TestSuiteFilter): string {
    return scopeConditions(parameters, this.tenant, filter).join(" AND ");
  }
}

function toSuite({
  namespace,
  suiteId,
  flowId,
  revision,
  source,
  savedAt,
  savedBy,
  outline,
  result,
}: Row): StoredTestSuite {
  return {
    ...{ namespace, suiteId, flowId, revision, source, savedAt, savedBy },
    ...(JSON.parse(outline) as Described & Pick<StoredTestSuite, "cases">),
    lastResult: result === null ? undefined : parseResult(result),
  };
}

// A flow's values are kept as JSON text of their own, in which integers keep their digits.
const DATA_FIELDS: readonly string[] = ["actual", "expected"] satisfies (keyof AssertionResult)[];

function printResult(result: TestSuiteResult): string {
  return JSON.stringify(result, (key, value: AssertionResult["actual"]) =>
    DATA_FIELDS.includes(key) ? printJson(value) : value,
  );
}

function parseResult(text: string): TestSuiteResult {
  return JSON.parse(text, (key, value: string) =>
    DATA_FIELDS.includes(key) ? parseJson(value, Infinity) : value,
  ) as TestSuiteResult;
}
