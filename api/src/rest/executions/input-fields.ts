import type { Data, DataMap } from "@millrace/core";
import {
  type Actor,
  badInput,
  type FlowKey,
  type FlowRevision,
  getExecution,
  getFlow,
  getTaskRun,
  listTaskRuns,
  pauseForm,
  uploadFile,
} from "@millrace/services";
import type { Call } from "../call.ts";
import { type FileParts, formOf } from "../form.ts";

/** The inputs in a request's form. Files go to storage as they arrive. */
export async function readInputs(call: Call, actor: Actor, key: FlowKey, revision?: number): Promise<DataMap> {
  const { app } = call;
  let saved: Promise<FlowRevision> | undefined;
  const lists = new Set<string>();
  const take: FileParts["take"] = async (name, fileName, body) => {
    const { inputs } = (await (saved ??= getFlow(app, actor, key, revision))).flow;
    // In Kestra's older style every file is a part named "files", with the input's id as its file name.
    const input = inputs.find(({ id }) => id === name) ?? inputs.find(({ id }) => name === "files" && id === fileName);
    if (input?.type !== "FILE" && input?.itemType !== "FILE")
      badInput(`"${name}" is a file, and the flow has no such FILE input`);
    if (input.itemType) lists.add(input.id);
    return [input.id, (await uploadFile(app, actor, { namespace: key.namespace, name: fileName, body })).uri];
  };
  return asInputs(await formOf(call, take), lists);
}

/** The answers to a pause, which checks for itself that it asked for them. */
export async function readAnswers(call: Call, actor: Actor, id: string, taskRunId?: string): Promise<DataMap> {
  const { app } = call;
  const execution = await getExecution(app, actor, id);
  let hasFiles = false;
  const fields = await formOf(call, async (name, fileName, body) => {
    hasFiles = true;
    const { uri } = await uploadFile(app, actor, { namespace: execution.namespace, name: fileName, body });
    return [name === "files" ? fileName : name, uri];
  });
  if (!hasFiles) return asInputs(fields, new Set());
  // One file alone may be meant for a list of them.
  const run = taskRunId
    ? await getTaskRun(app, actor, execution, taskRunId)
    : (await listTaskRuns(app, actor, execution, { first: 1 }, { states: ["PAUSED"] })).nodes[0];
  const asked = (run && (await pauseForm(app, actor, run))) ?? [];
  return asInputs(fields, new Set(asked.filter(({ itemType }) => itemType === "FILE").map((one) => one.id)));
}

function asInputs(fields: ReadonlyMap<string, string[]>, lists: ReadonlySet<string>): DataMap {
  return new Map(
    Array.from(fields, ([id, values]): [string, Data] => [
      id,
      values.length > 1 || lists.has(id) ? values : values.join(""),
    ]),
  );
}
