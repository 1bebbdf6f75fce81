import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { type Data, type DataMap, decodeText, isDataMap, isFileUri, tryParseJson } from "@millrace/core";
import { splitPairs } from "../arguments.ts";
import { CommandFailure, EXIT, reasonOf } from "../failure.ts";
import type { Terminal } from "../terminal/output.ts";
import { readInput } from "../terminal/prompt.ts";
import type { Client } from "./client.ts";

export interface InputOptions {
  readonly input?: readonly string[];
  readonly inputs?: string;
}

export interface DeclaredInput {
  readonly id: string;
  readonly type: string;
}

/** Those of `--inputs`, and over them those of `--input`. */
export async function readInputs({ input, inputs: file }: InputOptions, terminal: Terminal): Promise<DataMap> {
  const pairs = splitPairs("--input", "id=value", input);
  if (file === undefined) return pairs;
  const text = await (file === "-" ? readInput(terminal) : readFile(file).then(decodeText)).catch((error: unknown) => {
    throw new CommandFailure(`--inputs can't take ${file}: ${reasonOf(error)}`, EXIT.invalid);
  });
  const given = tryParseJson(text);
  if (!isDataMap(given)) throw new CommandFailure("--inputs takes a JSON object, by input id", EXIT.invalid);
  return new Map([...given, ...pairs]);
}

/**
 * Replaces each path that `--input` gave for a FILE by an upload of that file. The JSON of `--inputs` may come from
 * anywhere, so it can't name a file of this machine.
 */
export async function uploadFileInputs(
  client: Client,
  namespace: string,
  declared: readonly DeclaredInput[],
  { input }: InputOptions,
): Promise<DataMap> {
  const [typed, uploaded] = [splitPairs("--input", "id=value", input), new Map<string, Data>()];
  for (const { id, type } of declared) {
    const path = typed.get(id);
    if (type !== "FILE" || !path || isFileUri(path)) continue;
    const { uri } = await client.upload<{ uri: string }>("/files/uploads", { namespace, name: basename(path) }, path);
    uploaded.set(id, uri);
  }
  return uploaded;
}
