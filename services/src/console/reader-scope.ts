import {
  type Host,
  LazyMap,
  MASK,
  MaskedView,
  maskText,
  namespaceLineage,
  parseFileUri,
  type Question,
  type Scope,
  scopeOf,
  type Snapshot,
  TaskFailure,
  TemplateError,
  type Value,
} from "@millrace/core";
import type { StoredExecution } from "@millrace/prisma";
import { type Actor, authorize, may } from "../access/actor.ts";
import type { App } from "../app.ts";
import { type Answer, answer } from "../engine/questions.ts";
import { ServiceError } from "../errors.ts";
import { answerAboutFile } from "../files/file-questions.ts";
import { personReader } from "../files/find-file.ts";
import { isNamespaceName } from "../namespaces/names.ts";

interface Reading {
  readonly snapshot: Snapshot;
  readonly taskRun: number;
  readonly secrets: readonly string[];
  /** The flow's own scope, of which only the clock and the way out are used. */
  readonly outer: Scope;
}

/** What a task run's templates see, less whatever this person could not read through the API. */
export function readerScope(app: App, actor: Actor, { snapshot, taskRun, secrets, outer }: Reading): Scope {
  const { id, namespace } = snapshot.execution;
  const host: Host = {
    random: () => (outer.host ?? app.settings).random(),
    ask(question) {
      // Whether it exists is not looked up either: that takes a permission of its own.
      if (question.kind === "secret") return MASK;
      const given = outer.host?.ask(question);
      // Only its own files: masking one that the caller wrote would tell them which of their guesses is a secret.
      const isOwn = question.kind === "file" && typeof given === "string" && isStoredBy(id, question.uri);
      return isOwn ? maskText(given, secrets) : given;
    },
  };
  const view = new MaskedView(snapshot, secrets);
  const scope = scopeOf(view, view.run(taskRun), outer.now, app.settings, host);
  const refuse = (name: string, permission: string): never => {
    throw new TemplateError(`to read "${name}" you need the permission ${permission} in ${namespace}`);
  };
  function variable(name: string): Value | undefined {
    if (name === "namespace" && !may(actor, "namespace:read", namespace)) refuse(name, "namespace:read");
    // Only a flow can read these. They look empty, so that printContext() works for everybody.
    if ((name === "envs" || name === "globals") && !may(actor, "flow:write", namespace))
      return new LazyMap({ get: () => refuse(name, "flow:write"), keys: () => [] });
    return scope.variable(name);
  }
  return { ...scope, variable };
}

function isStoredBy(executionId: string, uri: string): boolean {
  const address = parseFileUri(uri);
  return address.kind === "stored" && address.uri.includes(`/executions/${executionId}/`);
}

/** Answers with the caller's rights and never the flow's, and does nothing to the outside world. */
export async function answerReader(
  app: App,
  actor: Actor,
  execution: StoredExecution,
  question: Question,
): Promise<Answer> {
  const { steps } = app.database.of(actor.tenant);
  try {
    switch (question.kind) {
      case "keyValue": {
        const { namespace, key, inherit } = question;
        if (!isNamespaceName(namespace) || key.includes("\0")) return undefined;
        authorize(actor, "kv:read", namespace);
        return (await steps.keyValues.find(inherit ? namespaceLineage(namespace) : [namespace], key, app.now()))?.value;
      }
      case "file":
        return await answerAboutFile(app, steps, personReader(actor), question);
      case "errorLogs":
      case "publicHolidays":
        return await answer(app, steps, execution, question);
      default:
        return new TemplateError(`${question.kind}() can't be used in the console, which only reads`);
    }
  } catch (error) {
    if (error instanceof ServiceError || error instanceof TaskFailure) return new TemplateError(error.message);
    throw error;
  }
}
