import type { StoredTestSuite, TestSuiteFilter, TestSuiteKey } from "@millrace/prisma";
import { type Actor, authorize, may, reachOf } from "../access/actor.ts";
import type { App } from "../app.ts";
import { notFound } from "../errors.ts";
import { checkCursor, type CountedPage, type PageRequest, readPage } from "../pages.ts";

export function testSuiteName({ namespace, suiteId }: TestSuiteKey): string {
  return `${namespace}/${suiteId}`;
}

export async function getTestSuite(app: App, actor: Actor, key: TestSuiteKey): Promise<StoredTestSuite> {
  authorize(actor, "flow:read", key.namespace);
  const suite = await app.database.of(actor.tenant).testSuites.find(key);
  return shownTo(actor, suite ?? notFound(`test suite ${testSuiteName(key)}`));
}

/** By namespace and id. */
export async function listTestSuites(
  app: App,
  actor: Actor,
  search: Omit<TestSuiteFilter, "within">,
  request: PageRequest,
): Promise<CountedPage<StoredTestSuite>> {
  const filter = { ...search, within: reachOf(actor, "flow:read") };
  const { testSuites } = app.database.of(actor.tenant);
  const [namespace, suiteId] = checkCursor(request, /^[\w.-]+\/[\w.-]+$/)?.split("/") ?? [];
  const after = namespace && suiteId ? { namespace, suiteId } : undefined;
  const page = await readPage(request, (limit) => testSuites.list(filter, limit, after), testSuiteName);
  const nodes = page.nodes.map((suite) => shownTo(actor, suite));
  return { ...page, nodes, totalCount: () => testSuites.count(filter) };
}

/** A result holds what executions gave. */
function shownTo(actor: Actor, suite: StoredTestSuite): StoredTestSuite {
  return may(actor, "execution:read", suite.namespace) ? suite : { ...suite, lastResult: undefined };
}
