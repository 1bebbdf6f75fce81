import {
  type DataMap,
  type ExecutionSeed,
  failureOf,
  type Flow,
  maskMessage,
  newExecution,
  newTestRun,
  renderInputs,
  renderMock,
  renderValues,
  safeFileName,
  type Scope,
  Snapshot,
  storedFileUri,
  TEST_LABEL,
  type TestCase,
} from "@millrace/core";
import type { StoredExecution } from "@millrace/prisma";
import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import { type InScope, inScope } from "../engine/loading.ts";
import { badInput, refuseFailure } from "../errors.ts";
import { blankSeed, createExecution, prepareExecution } from "../executions/create-execution.ts";
import { writeBlob } from "../files/blobs.ts";
import { WAITING_TIME } from "../files/sharing.ts";
import type { FlowRevision } from "../flows/flow-cache.ts";

/** What the cases of one run of a suite share. */
export interface Bench {
  readonly app: App;
  readonly actor: Actor;
  readonly revision: FlowRevision;
  /** Whoever saved the suite. */
  readonly author: string;
  readonly signal: AbortSignal;
}

export interface StartedCase {
  readonly execution: StoredExecution;
  /** The addresses of its inline files, by name. */
  readonly files: DataMap;
}

type Rendering<T> = { readonly value: T } | { readonly error: string };

/** Renders a suite's templates, which see `files` beside what the flow's own do. The error is masked. */
export async function renderForCase<T>(
  app: App,
  snapshot: Snapshot,
  files: DataMap,
  render: (scope: Scope) => T,
): Promise<InScope<Rendering<T>>> {
  return inScope(app, snapshot, (scope, secrets): Rendering<T> => {
    try {
      return { value: render({ ...scope, variable: (name) => (name === "files" ? files : scope.variable(name)) }) };
    } catch (error) {
      return { error: maskMessage(failureOf(error, scope.limits).error ?? "it failed", secrets) };
    }
  });
}

/** It throws a refusal if the fixtures can't be rendered, or the flow does not take them. */
export async function startCase({ app, actor, revision, author }: Bench, { fixtures }: TestCase): Promise<StartedCase> {
  const test = newTestRun({ testers: [...new Set([actor.email, author])] });
  const circumstances = { tenant: actor.tenant, test, labels: new Map([[TEST_LABEL, "true"]]) };
  const blank = blankSeed(revision, circumstances);
  const files = await storeFiles(app, blank, fixtures?.files ?? {});
  const render = async <T>(flow: Flow, seed: ExecutionSeed, call: (scope: Scope) => T): Promise<InScope<T>> => {
    const { rendered, secrets } = await renderForCase(
      app,
      new Snapshot(flow, newExecution(seed, app.now())),
      files,
      call,
    );
    return "error" in rendered ? badInput(`in "fixtures": ${rendered.error}`) : { rendered: rendered.value, secrets };
  };

  const given = await render(revision.flow, blank, (scope) => ({
    inputs: renderInputs(fixtures?.inputs ?? {}, scope),
    trigger: fixtures?.trigger && renderValues(fixtures.trigger.variables ?? {}, scope),
  }));
  const { inputs, trigger } = given.rendered;
  const prepared = await prepareExecution(app, revision, inputs, {
    ...circumstances,
    ...{ id: blank.id, trigger, secrets: given.secrets },
  });
  const { rendered: mocks, secrets } = await render(prepared.flow, prepared.seed, (scope) =>
    (fixtures?.tasks ?? []).map((fixture) => renderMock(fixture, scope)),
  );
  const seed = { ...prepared.seed, secrets, test: { ...test, mocks } };
  return { execution: await createExecution(app, { ...prepared, seed }, { startedBy: actor.email }), files };
}

/** They are the execution's own, and the cleaner removes them if it is never created. */
async function storeFiles(app: App, seed: ExecutionSeed, texts: Record<string, string>): Promise<DataMap> {
  const { id: executionId, tenant, namespace, flowId } = seed;
  const files = new Map<string, string>();
  for (const [given, text] of Object.entries(texts)) {
    const [blob, name] = [await writeBlob(app, tenant, text).catch(refuseFailure), safeFileName(given)];
    const uri = storedFileUri(namespace, [flowId, "executions", executionId, "fixtures", blob.blobId], name);
    const file = { ...blob, uri, name, namespace, executionId, savedAt: new Date(app.now()) };
    await app.database.of(tenant).files.add(file, app.now() + WAITING_TIME);
    files.set(given, uri);
  }
  return files;
}
