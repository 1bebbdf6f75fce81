import { CommandFailure, EXIT } from "../failure.ts";
import type { RemoteOptions } from "../groups/registry.ts";
import type { Client } from "../remote/client.ts";
import { connect } from "../remote/connect.ts";
import { counted, type Terminal } from "../terminal/output.ts";
import { printResult } from "../terminal/results.ts";

export interface ClearOptions extends RemoteOptions {
  readonly dryRun?: boolean;
}

interface Preview {
  readonly id: string;
  readonly state: string;
  readonly cleared: readonly { readonly taskId: string; readonly count: number }[];
}

interface Runs {
  readonly nodes: readonly { readonly id: string; readonly parentId: string | null }[];
  readonly totalCount: number;
}

const RUNS = `query($id: ID!, $filter: TaskRunFilter) {
  execution(id: $id) { taskRuns(filter: $filter, first: 1) { nodes { id parentId } totalCount } }
}`;
const PREVIEW = `query($id: ID!, $taskRunId: ID!, $allReplicas: Boolean) { execution(id: $id) {
  id state cleared: clearPreview(taskRunId: $taskRunId, allReplicas: $allReplicas) { taskId count }
} }`;
const CLEAR = `mutation($id: ID!, $taskRunId: ID!, $allReplicas: Boolean) {
  clearNode(id: $id, taskRunId: $taskRunId, allReplicas: $allReplicas) { state }
}`;

export async function clear(id: string, node: string, options: ClearOptions, terminal: Terminal): Promise<void> {
  const client = await connect(options, terminal);
  const allReplicas = !node.startsWith(`${id}-`);
  const target = { id, allReplicas, taskRunId: allReplicas ? await firstRunOf(client, id, node) : node };
  const { execution } = await client.query<{ execution: Preview }>(PREVIEW, target);
  const lines = execution.cleared.map(({ taskId, count }) => `  ${taskId}: ${counted(count, "task run")}`);
  if (options.dryRun) return printResult(terminal.stdout, options, execution, ["This would clear:", ...lines]);
  const { state } = (await client.query<{ clearNode: { state: string } }>(CLEAR, target)).clearNode;
  printResult(terminal.stdout, options, { ...execution, state }, [
    "Cleared:",
    ...lines,
    `Execution ${id} is ${state}.`,
  ]);
}

async function firstRunOf(client: Client, id: string, taskId: string): Promise<string> {
  const runs = async (parentId?: string | null): Promise<Runs> =>
    (await client.query<{ execution: { taskRuns: Runs } }>(RUNS, { id, filter: { taskId, parentId } })).execution
      .taskRuns;
  const {
    nodes: [first],
    totalCount,
  } = await runs();
  if (!first) throw CommandFailure.of("NOT_FOUND", `no task "${taskId}" has run in execution ${id}`);
  if (totalCount > 1 && (await runs(first.parentId)).totalCount < totalCount)
    throw new CommandFailure(
      `task "${taskId}" ran in several passes of a loop. Name one task run, such as ${first.id}`,
      EXIT.invalid,
    );
  return first.id;
}
