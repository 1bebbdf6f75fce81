import {
  allSecrets,
  Answers,
  type Need,
  NotLoaded,
  type Question,
  ROOT,
  type Scope,
  scopeOf,
  Snapshot,
  TaskFailure,
  TemplateError,
  timeIn,
  Unanswered,
  withSecrets,
} from "@millrace/core";
import type { Authored, Steps, StoredExecution } from "@millrace/prisma";
import type { AppParts } from "../app.ts";
import type { Handover } from "../files/handover.ts";
import type { FlowCache } from "../flows/flow-cache.ts";
import type { Reach } from "../tenants/reach.ts";
import { type Answer, answer, type CallSubflow } from "./questions.ts";

/** As much of the app as running the engine takes. */
export interface EngineParts extends AppParts {
  readonly flows: FlowCache;
  readonly reach: Reach;
  /** Present only while a caller waits for a flow's inputs. A step or a worker must never wait for an execution. */
  readonly callSubflow?: CallSubflow;
  /** Present only while inputs, or the answers to a pause, are being read. */
  readonly handover?: Handover;
}

export interface Viewpoint {
  /** By default, the root. */
  readonly taskRun?: number;
  /** The execution whose flow the templates are from, and so whose authors they act for. By default, the same one. */
  readonly asker?: Authored;
  /** Answers the templates' questions instead, where they act for no flow. */
  readonly answer?: (question: Question) => Promise<Answer>;
}

export interface InScope<T> {
  readonly rendered: T;
  /** The execution's, and those that the templates used. What was rendered must go nowhere without them. */
  readonly secrets: readonly string[];
}

/** Calls into the engine, and each time that it asks for something, fetches that and calls again. */
export function withLoading<T>(
  app: EngineParts,
  snapshot: Snapshot,
  call: () => T,
  steps: Steps = app.database.of(snapshot.execution.tenant).steps,
): Promise<T> {
  return retrying(
    call,
    (question) => answer(app, steps, snapshot.execution, question),
    async (needs) => snapshot.add(needs, await steps.load(snapshot.execution.id, needs)),
  );
}

/** Renders something as one task run of the execution would see it, outside any step. */
export async function inScope<T>(
  app: EngineParts,
  snapshot: Snapshot,
  render: (scope: Scope, secrets: readonly string[]) => T,
  { taskRun = ROOT, asker, answer: answerInstead }: Viewpoint = {},
): Promise<InScope<T>> {
  const [answers, now] = [new Answers(app.settings.random), timeIn(snapshot.execution, app.now())];
  const { steps, executions } = app.database.of(snapshot.execution.tenant);
  let { secrets } = snapshot.execution;
  const call = (): T => {
    answers.rewind();
    secrets = allSecrets(snapshot.execution.secrets, secrets);
    return render(scopeOf(snapshot, snapshot.run(taskRun), now, app.settings, answers), secrets);
  };
  const ask = async (question: Question): Promise<Answer> => {
    const given = await (answerInstead?.(question) ?? answer(app, steps, snapshot.execution, question, asker));
    try {
      if (question.kind === "secret" && typeof given === "string")
        secrets = withSecrets(secrets, [given], app.settings.limits);
      return given;
    } catch (error) {
      if (!(error instanceof TaskFailure)) throw error;
      return new TemplateError(error.message);
    }
  };
  const load = async (needs: readonly Need[]): Promise<void> => {
    const loaded = await steps.load(snapshot.execution.id, needs);
    // These rows may be newer than the snapshot, and hold a secret that it has not heard of.
    if (loaded.taskRuns.some((run) => "sealed" in run && run.sealed))
      secrets = allSecrets(secrets, (await executions.find(snapshot.execution.id))?.secrets ?? []);
    snapshot.add(needs, loaded);
  };
  const rendered = await retrying(call, ask, load);
  return { rendered, secrets };
}

async function retrying<T>(
  call: () => T,
  ask: (question: Question) => Promise<Answer>,
  load: (needs: readonly Need[]) => Promise<void>,
): Promise<T> {
  for (;;) {
    try {
      return call();
    } catch (error) {
      if (error instanceof Unanswered) error.answer(await ask(error.question));
      else if (error instanceof NotLoaded) await load(error.needs);
      else throw error;
    }
  }
}

export async function snapshotOf(app: EngineParts, execution: StoredExecution): Promise<Snapshot> {
  return new Snapshot((await app.flows.get(execution.tenant, execution)).flow, execution);
}
