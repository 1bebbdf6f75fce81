import { access, constants } from "node:fs/promises";
import { type Data, type DataMap, type Flow, isFileUri } from "@millrace/core";
import { type Actor, type App, ServiceError, uploadFile } from "@millrace/services";
import { reasonOf } from "../failure.ts";
import { contentOf } from "./local-files.ts";

/** The inputs of a local run, with each path that was given for a FILE replaced by an upload of that file. */
export async function uploadInputs(app: App, actor: Actor, flow: Flow, given: DataMap): Promise<DataMap> {
  const inputs = new Map<string, Data>(given);
  for (const { id, type } of flow.inputs) {
    const path = given.get(id);
    if (type !== "FILE" || typeof path !== "string" || path === "" || isFileUri(path)) continue;
    try {
      await access(path, constants.R_OK);
      const upload = { namespace: flow.namespace, name: path, body: contentOf(path) };
      inputs.set(id, (await uploadFile(app, actor, upload)).uri);
    } catch (error) {
      throw new ServiceError("BAD_USER_INPUT", `input "${id}" can't be read from ${path}: ${reasonOf(error)}`);
    }
  }
  return inputs;
}
