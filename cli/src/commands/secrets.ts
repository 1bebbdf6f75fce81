import type { RemoteOptions } from "../groups/registry.ts";
import { type Connection, PAGE_INFO } from "../remote/client.ts";
import { connect } from "../remote/connect.ts";
import type { Terminal } from "../terminal/output.ts";
import { askSecret } from "../terminal/prompt.ts";
import { printResult, table } from "../terminal/results.ts";
import { type Key, type ListOptions, removeKey, type SetOptions } from "./kv.ts";

interface Secret extends Key {
  readonly description: string | null;
  readonly updatedAt: string;
}

const FIELDS = "namespace key description updatedAt updatedBy";
const LIST = `query($namespace: String!, $inherited: Boolean, $after: String) {
  secrets(namespace: $namespace, inherited: $inherited, after: $after) { nodes { ${FIELDS} } ${PAGE_INFO} }
}`;
const SET = `mutation($namespace: String!, $key: String!, $value: String!, $description: String) {
  setSecret(namespace: $namespace, key: $key, value: $value, description: $description) { ${FIELDS} }
}`;
const DELETE =
  "mutation($namespace: String!, $key: String!) { wasThere: deleteSecret(namespace: $namespace, key: $key) }";

export async function list(namespace: string, options: ListOptions, terminal: Terminal): Promise<void> {
  const client = await connect(options, terminal);
  const secrets = await client.all(
    LIST,
    { namespace, inherited: options.inherited },
    (page: { secrets: Connection<Secret> }) => page.secrets,
  );
  const rows = secrets.map((secret) => [secret.key, secret.namespace, secret.updatedAt, secret.description ?? ""]);
  printResult(terminal.stdout, options, { secrets }, table(["KEY", "NAMESPACE", "UPDATED", "DESCRIPTION"], rows));
}

export async function set(named: Key, options: SetOptions, terminal: Terminal): Promise<void> {
  const client = await connect(options, terminal);
  const request = { ...named, value: await askSecret(terminal, "Value"), description: options.description };
  const { setSecret } = await client.query<{ setSecret: Secret }>(SET, request);
  printResult(terminal.stdout, options, setSecret, [`Set the secret ${named.key} in ${named.namespace}.`]);
}

export function remove(named: Key, options: RemoteOptions, terminal: Terminal): Promise<void> {
  return removeKey({ noun: "secret", mutation: DELETE }, named, options, terminal);
}
