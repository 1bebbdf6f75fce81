import { type Diagnostic, type ReadSuite, readTestSuite, type TestSuite } from "@millrace/core";
import type { StoredTestSuite, TenantData, TestSuiteKey } from "@millrace/prisma";
import { type Actor, authorize, authorizeSomewhere, may } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change, type Recorder } from "../audit/change.ts";
import { invalid, notFound, unlessRefused } from "../errors.ts";
import { checkBaseRevision } from "../flows/base-revision.ts";
import { findFlow } from "../flows/read-flows.ts";
import { withTemplates } from "../flows/templates.ts";
import { testSuiteName } from "./read-suites.ts";

export interface CheckedSuite {
  /** What `readTestSuite` made of the source, given the flow. */
  readonly suite: TestSuite;
  readonly source: string;
  /** A CONFLICT unless this is the latest revision, or 0 for a new suite. */
  readonly baseRevision?: number;
}

export async function validateTestSuite(app: App, actor: Actor, source: string): Promise<readonly Diagnostic[]> {
  authorizeSomewhere(actor, "flow:read");
  return (await checkTestSuite(app, actor, source)).diagnostics;
}

/** Creates the suite or replaces it. Its flow must exist. */
export async function saveTestSuite(
  app: App,
  actor: Actor,
  source: string,
  baseRevision?: number,
): Promise<StoredTestSuite> {
  authorizeSomewhere(actor, "flow:write");
  const { suite, diagnostics } = await checkTestSuite(app, actor, source);
  if (!suite) invalid(diagnostics);
  authorize(actor, "flow:write", suite.namespace);
  await app.quotas.checkStorage(actor.tenant, "save");
  return change(app, actor, (data, record) =>
    saveTestSuiteIn(app, actor, data, record, { suite, source, baseRevision }),
  );
}

/** The same inside a `change`. The same source again changes nothing, but makes the caller its author. */
export async function saveTestSuiteIn(
  app: App,
  actor: Actor,
  { flows, testSuites }: TenantData,
  record: Recorder,
  { suite, source, baseRevision }: CheckedSuite,
): Promise<StoredTestSuite> {
  const { namespace, id: suiteId, flowId } = suite;
  authorize(actor, "flow:write", namespace);
  const name = testSuiteName({ namespace, suiteId });
  const latest = await testSuites.find({ namespace, suiteId });
  if (latest?.source === source && latest.savedBy === actor.email) return latest;
  checkBaseRevision(`test suite ${name}`, latest, baseRevision);
  if (!(await flows.latest(suite))) notFound(`flow ${namespace}/${flowId}`);
  const next = {
    ...{ namespace, suiteId, flowId, source, description: suite.description, disabled: suite.disabled },
    cases: suite.testCases.map(({ id, description, disabled }) => ({ caseId: id, description, disabled })),
    revision: (latest?.revision ?? 0) + 1,
    savedAt: new Date(app.now()),
    savedBy: actor.email,
  };
  await testSuites.put(next);
  record("testSuite.save", name, { revision: next.revision, flow: `${namespace}/${flowId}` });
  return next;
}

export async function deleteTestSuite(app: App, actor: Actor, key: TestSuiteKey): Promise<void> {
  authorize(actor, "flow:write", key.namespace);
  const existed = await change(app, actor, (data, record) => deleteTestSuiteIn(actor, data, record, key));
  if (!existed) notFound(`test suite ${testSuiteName(key)}`);
}

/** The same inside a `change`. False if there was none, as when it has gone with its flow. */
export async function deleteTestSuiteIn(
  actor: Actor,
  { testSuites }: TenantData,
  record: Recorder,
  key: TestSuiteKey,
): Promise<boolean> {
  authorize(actor, "flow:write", key.namespace);
  const existed = await testSuites.remove(key);
  if (existed) record("testSuite.delete", testSuiteName(key));
  return existed;
}

/** A flow that the caller may not read is not looked at, because the diagnostics would name its tasks. */
export async function checkTestSuite(app: App, actor: Actor, source: string): Promise<ReadSuite> {
  const alone = readTestSuite(source, app.settings.limits);
  const { suite } = alone;
  if (!suite || !may(actor, "flow:read", suite.namespace)) return alone;
  const revision = await unlessRefused(findFlow(app, actor.tenant, suite));
  if (!revision) {
    const message = `there is no flow ${suite.namespace}/${suite.flowId}. Save the flow before its tests`;
    return { diagnostics: [{ severity: "ERROR", message }, ...alone.diagnostics] };
  }
  const { flow } = (await unlessRefused(withTemplates(app, actor.tenant, revision))) ?? revision;
  return readTestSuite(source, app.settings.limits, flow);
}
