import {
  type Data,
  describeLimit,
  describeLogLine,
  type Execution,
  type HttpClient,
  type Limits,
  namespaceLineage,
  publicHolidays,
  type Question,
  type SubflowQuestion,
  TaskFailure,
  TemplateError,
} from "@millrace/core";
import type { Authored, Steps } from "@millrace/prisma";
import type { Permission } from "../access/permissions.ts";
import { answerAboutFile } from "../files/file-questions.ts";
import { flowReader } from "../files/find-file.ts";
import { refusalToReach } from "../namespaces/flow-reach.ts";
import { isNamespaceName } from "../namespaces/names.ts";
import { revealSecret } from "../secrets/reveal-secret.ts";
import type { EngineParts } from "./loading.ts";

const MAX_ERROR_LINES = 1000;
/** A step may be waiting for the answer, and holding its execution meanwhile. */
const HTTP_TIME = 10_000;

const NO_SUBFLOW_HERE =
  "subflow() works only in a flow's own inputs, as a person or an API client fills them in. " +
  "Use a Subflow task, or give the input a value";

/** It throws a `TemplateError` for whatever keeps the flow from giving its outputs. */
export type CallSubflow = (question: SubflowQuestion) => Promise<Data>;

export type Answer = Data | undefined | TemplateError;

/** Answers what a template asked of the outside world. A failure that is the flow's doing is the answer. */
export async function answer(
  app: EngineParts,
  steps: Steps,
  execution: Execution,
  question: Question,
  asker: Authored = execution,
): Promise<Answer> {
  const reach = async (doing: string, permission: Permission, namespace: string): Promise<void> => {
    const refusal = await refusalToReach(steps, asker, permission, namespace);
    if (refusal) throw new TemplateError(`${doing} ${namespace}: ${refusal}`);
  };
  try {
    switch (question.kind) {
      case "keyValue": {
        const { namespace, key, inherit } = question;
        if (!isNamespaceName(namespace) || key.includes("\0")) return undefined;
        await reach("kv() can't read from", "kv:read", namespace);
        return (await steps.keyValues.find(inherit ? namespaceLineage(namespace) : [namespace], key, app.now()))?.value;
      }
      case "assignees":
        // A test asks nobody, and may be run where there are no members.
        if (execution.test) return [...question.users, ...question.groups];
        return await steps.approvals.assignees(question.users, question.groups);
      case "secret":
        return await revealSecret(steps, asker, question);
      case "file":
        return await answerAboutFile(app, steps, flowReader(steps, { ...asker, tenant: execution.tenant }), question);
      case "fileInput":
        if (app.handover) return await app.handover.take(steps, execution, question);
        // A default, as of a pause that has run out, stays as it is and is read with the flow's rights.
        // So does the answer of a test's fixture.
        return question.from === "default" || execution.test
          ? undefined
          : new TemplateError("a file can't be given here");
      case "errorLogs":
        return (await steps.logs.errors(execution.id, MAX_ERROR_LINES)).map((line) =>
          describeLogLine(execution.id, line),
        );
      case "http":
        return await fetchText((await app.reach.of(execution.tenant)).http, question, app.settings.limits);
      case "publicHolidays":
        return await publicHolidays(question);
      case "subflow":
        if (!app.callSubflow) return new TemplateError(NO_SUBFLOW_HERE);
        if (!isNamespaceName(question.namespace)) return new TemplateError("subflow() needs the name of a namespace");
        await reach("subflow() can't run a flow of", "execution:start", question.namespace);
        return await app.callSubflow(question);
    }
  } catch (error) {
    if (error instanceof TaskFailure || error instanceof TemplateError) return new TemplateError(error.message);
    throw error;
  }
}

async function fetchText(
  http: HttpClient,
  { method, uri, headers, body }: Extract<Question, { kind: "http" }>,
  limits: Limits,
): Promise<string> {
  const signal = AbortSignal.timeout(HTTP_TIME);
  try {
    const response = await http.request({ url: uri, method, headers, body, followRedirects: true, signal });
    const chunks: Uint8Array[] = [];
    let length = 0;
    for await (const chunk of response.body) {
      if ((length += chunk.length) > limits.outputBytes)
        throw new TaskFailure(`the response is too large: ${describeLimit(limits, "outputBytes")}`);
      chunks.push(chunk);
    }
    if (response.status >= 400) throw new TaskFailure(`the server answered with status ${response.status}`);
    return Buffer.concat(chunks).toString();
  } catch (error) {
    throw signal.aborted ? new TaskFailure(`http() had no answer within ${HTTP_TIME / 1000} seconds`) : error;
  }
}
