import { requireAddress } from "../arguments.ts";
import { CommandFailure, EXIT } from "../failure.ts";
import type { RemoteOptions } from "../groups/registry.ts";
import { type Connection, PAGE_INFO } from "../remote/client.ts";
import { connect } from "../remote/connect.ts";
import { counted, type Terminal } from "../terminal/output.ts";
import { printResult, table } from "../terminal/results.ts";

export interface ResetOptions extends RemoteOptions {
  readonly task?: string;
  readonly name?: string;
  readonly id?: string;
  readonly all?: boolean;
}

interface Checkpoint extends Record<"id" | "taskId" | "name" | "summary" | "updatedAt", string> {
  readonly loopValues: readonly string[];
}

const LIST = `query($namespace: String!, $flowId: String!, $after: String) {
  checkpoints(namespace: $namespace, flowId: $flowId, after: $after) {
    nodes { id taskId loopValues name summary executionId updatedAt } ${PAGE_INFO}
  }
}`;
const RESET = `mutation($namespace: String!, $flowId: String!, $id: ID, $task: String, $name: String) {
  count: resetCheckpoints(namespace: $namespace, flowId: $flowId, id: $id, taskId: $task, name: $name)
}`;

export async function list(address: string, options: RemoteOptions, terminal: Terminal): Promise<void> {
  const flow = requireAddress(address);
  const client = await connect(options, terminal);
  const checkpoints = await client.all(LIST, flow, (page: { checkpoints: Connection<Checkpoint> }) => page.checkpoints);
  const rows = checkpoints.map(({ id, taskId, loopValues, name, summary, updatedAt }) => {
    return [taskId + loopValues.map((value) => `[${value}]`).join(""), name, summary, updatedAt, id];
  });
  printResult(terminal.stdout, options, { checkpoints }, table(["TASK", "NAME", "POSITION", "MOVED", "ID"], rows));
}

export async function reset(address: string, options: ResetOptions, terminal: Terminal): Promise<void> {
  const { id, task, name, all = false } = options;
  const flow = requireAddress(address);
  if (all === ((id ?? task ?? name) !== undefined))
    throw new CommandFailure("choose checkpoints with --task, --name or --id, or else give --all", EXIT.invalid);
  const client = await connect(options, terminal);
  const { count } = await client.query<{ count: number }>(RESET, { ...flow, id, task, name });
  printResult(terminal.stdout, options, { count }, [`Reset ${counted(count, "checkpoint")} of ${address}.`]);
}
