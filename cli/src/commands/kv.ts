import { cut, type DataMap, toText } from "@millrace/core";
import { CommandFailure, EXIT } from "../failure.ts";
import type { RemoteOptions } from "../groups/registry.ts";
import { type Connection, exactValue, PAGE_INFO } from "../remote/client.ts";
import { connect } from "../remote/connect.ts";
import type { Terminal } from "../terminal/output.ts";
import { readInput } from "../terminal/prompt.ts";
import { printResult, table } from "../terminal/results.ts";

export interface Key {
  readonly namespace: string;
  readonly key: string;
}

export interface ListOptions extends RemoteOptions {
  readonly inherited?: boolean;
}

export interface SetOptions extends RemoteOptions {
  readonly type?: string;
  readonly ttl?: string;
  readonly description?: string;
}

type Entry = Key & { readonly type: string };

const FIELDS = "namespace key type value description expiresAt";
const LIST = `query($namespace: String!, $inherited: Boolean, $after: String) {
  keyValues(namespace: $namespace, inherited: $inherited, after: $after) { nodes { ${FIELDS} } ${PAGE_INFO} }
}`;
const GET = `query($namespace: String!, $key: String!) { keyValue(namespace: $namespace, key: $key) { ${FIELDS} } }`;
const SET = `mutation($namespace: String!, $key: String!, $value: JSON!, $type: KeyValueType, $ttl: String, $description: String) {
  setKeyValue(namespace: $namespace, key: $key, value: $value, type: $type, ttl: $ttl, description: $description) {
    ${FIELDS}
  }
}`;
const DELETE =
  "mutation($namespace: String!, $key: String!) { wasThere: deleteKeyValue(namespace: $namespace, key: $key) }";

export async function list(namespace: string, options: ListOptions, terminal: Terminal): Promise<void> {
  const client = await connect(options, terminal);
  const asked = { namespace, inherited: options.inherited };
  const entries = await client.all(LIST, asked, (page: { keyValues: Connection<Entry> }) => page.keyValues);
  const rows = entries.map((entry) => [entry.key, entry.namespace, entry.type, cut(textOf(entry), 60)]);
  printResult(
    terminal.stdout,
    options,
    { keyValues: entries.map(exactValue) },
    table(["KEY", "NAMESPACE", "TYPE", "VALUE"], rows),
  );
}

export async function get(named: Key, options: RemoteOptions, terminal: Terminal): Promise<void> {
  const { keyValue } = await (await connect(options, terminal)).query<{ keyValue: Entry }>(GET, named);
  printResult(terminal.stdout, options, exactValue(keyValue), [textOf(keyValue)]);
}

export async function set(
  named: Key,
  given: string | undefined,
  options: SetOptions,
  terminal: Terminal,
): Promise<void> {
  const client = await connect(options, terminal);
  const value = given ?? (terminal.stdin().isTTY ? "" : await readInput(terminal));
  // In a script with no input, a forgotten argument would otherwise blank the value.
  if (given === undefined && value === "")
    throw new CommandFailure("give the value as an argument, or on standard input", EXIT.invalid);
  const { type, ttl, description } = options;
  const { setKeyValue } = await client.query<{ setKeyValue: Entry }>(SET, { ...named, value, type, ttl, description });
  printResult(terminal.stdout, options, exactValue(setKeyValue), [`Set ${named.key} in ${named.namespace}.`]);
}

export function remove(named: Key, options: RemoteOptions, terminal: Terminal): Promise<void> {
  return removeKey({ noun: "key", mutation: DELETE }, named, options, terminal);
}

/** The mutation answers with `wasThere`. */
export async function removeKey(
  { noun, mutation }: { noun: string; mutation: string },
  named: Key,
  options: RemoteOptions,
  terminal: Terminal,
): Promise<void> {
  const { wasThere } = await (await connect(options, terminal)).query<{ wasThere: boolean }>(mutation, named);
  if (!wasThere) throw new CommandFailure(`there is no ${noun} "${named.key}" in ${named.namespace}`, EXIT.notFound);
  printResult(terminal.stdout, options, named, [`Deleted ${named.key} from ${named.namespace}.`]);
}

function textOf(entry: Entry): string {
  return toText((exactValue(entry) as DataMap).get("value") ?? null);
}
