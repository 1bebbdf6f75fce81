import { type Data, type DataMap, isDataMap, printJson } from "@millrace/core";
import { requireAddress, splitPairs } from "../arguments.ts";
import { EXIT } from "../failure.ts";
import type { RemoteOptions } from "../groups/registry.ts";
import { awaitExecution } from "../remote/await-execution.ts";
import { type Client, exactValue } from "../remote/client.ts";
import { connect } from "../remote/connect.ts";
import { readTaskRuns } from "../remote/executions.ts";
import { type DeclaredInput, type InputOptions, readInputs, uploadFileInputs } from "../remote/inputs.ts";
import { printable, type Terminal } from "../terminal/output.ts";
import { Progress } from "../terminal/progress.ts";
import { printResult } from "../terminal/results.ts";

export interface ExecOptions extends RemoteOptions, InputOptions {
  readonly label?: readonly string[];
  readonly idempotencyKey?: string;
  readonly revision?: number;
  readonly wait?: boolean;
  readonly follow?: boolean;
}

const DECLARED = `query($namespace: String!, $flowId: String!, $revision: Int) {
  flow(namespace: $namespace, flowId: $flowId, revision: $revision) { inputs { id type } }
}`;
const FIELDS = "id namespace flowId state error inputs outputs labels";
const START = `mutation($input: StartExecutionInput!) { startExecution(input: $input) { ${FIELDS} } }`;

export async function exec(address: string, options: ExecOptions, terminal: Terminal): Promise<number> {
  const { stdout, stderr } = terminal;
  const flow = requireAddress(address);
  const { revision, idempotencyKey } = options;
  const labels = splitPairs("--label", "key=value", options.label);
  const inputs = new Map(await readInputs(options, terminal));
  const client = await connect(options, terminal);
  if (options.input) {
    const declared = await client.query<{ flow: { inputs: DeclaredInput[] } }>(DECLARED, { ...flow, revision });
    for (const [id, uri] of await uploadFileInputs(client, flow.namespace, declared.flow.inputs, options))
      inputs.set(id, uri);
  }
  const input = { ...flow, revision, idempotencyKey, inputs, labels };
  const { startExecution: started } = await client.query<{ startExecution: { id: string } }>(START, { input });
  if (!options.wait && !options.follow) {
    printResult(stdout, options, exactValue(started), [started.id]);
    return EXIT.ok;
  }

  stderr.line(printable(`Execution ${started.id} of ${address}`));
  const progress = new Progress(options.json ? stderr : stdout);
  const { id, state, createdAt, endedAt } = await awaitExecution(
    client,
    started.id,
    stderr,
    options.follow ? progress : undefined,
  );
  progress.state(address, state, Date.parse(endedAt ?? createdAt) - Date.parse(createdAt));
  const result = await readResult(client, id);
  if (options.json) {
    const runs = await readTaskRuns<object>(client, id, "id taskId value state attemptCount outputs");
    result.set("taskRuns", runs.map(exactValue));
  }
  printResult(stdout, options, result, describe(result));
  return state === "SUCCESS" || state === "WARNING" ? EXIT.ok : EXIT.failed;
}

async function readResult(client: Client, id: string): Promise<Map<string, Data>> {
  const { execution } = await client.query<{ execution: object }>(
    `query($id: ID!) { execution(id: $id) { ${FIELDS} } }`,
    { id },
  );
  return new Map(exactValue(execution) as DataMap);
}

function describe(result: DataMap): string[] {
  const [error, outputs] = [result.get("error"), result.get("outputs")];
  const lines = isDataMap(outputs) ? Array.from(outputs, ([id, value]) => `  ${id}: ${printJson(value)}`) : [];
  return typeof error === "string" ? [`  ${error}`, ...lines] : lines;
}
