import { CommandFailure, EXIT } from "../failure.ts";
import type { RemoteOptions } from "../groups/registry.ts";
import { type Connection, PAGE_INFO } from "../remote/client.ts";
import { connect } from "../remote/connect.ts";
import { readExecution } from "../remote/executions.ts";
import { type DeclaredInput, type InputOptions, readInputs, uploadFileInputs } from "../remote/inputs.ts";
import { counted, type Terminal } from "../terminal/output.ts";
import { printResult } from "../terminal/results.ts";

export interface ResumeOptions extends RemoteOptions, InputOptions {
  readonly task?: string;
  readonly approve?: boolean;
  readonly deny?: boolean;
  readonly comment?: string;
}

export interface KillOptions extends RemoteOptions {
  readonly force?: boolean;
}

interface Paused {
  readonly id: string;
  readonly taskId: string;
  readonly type: string;
  readonly approvalId: string | null;
}

interface Steered {
  readonly id: string;
  readonly state: string;
}

interface Answered {
  readonly execution: Steered;
  readonly id: string;
  readonly status: string;
  readonly requiredApprovals: number;
}

const PAUSED = `query($id: ID!, $after: String) { execution(id: $id) {
  taskRuns(filter: { states: [PAUSED] }, after: $after) { nodes { id taskId type approvalId } ${PAGE_INFO} }
} }`;
const ASKED = `query($id: ID!, $taskRunId: ID!) {
  execution(id: $id) { taskRun(id: $taskRunId) { pauseInputs { id type } } }
}`;
const RESUME = `mutation($id: ID!, $taskRunId: ID, $inputs: JSON) {
  resumeExecution(id: $id, taskRunId: $taskRunId, inputs: $inputs) { id state }
}`;
const ANSWER = `mutation($id: ID!, $decision: Decision!, $comment: String, $inputs: JSON) {
  answerApproval(id: $id, decision: $decision, comment: $comment, inputs: $inputs) {
    id status requiredApprovals execution { id state }
  }
}`;

export async function resume(id: string, options: ResumeOptions, terminal: Terminal): Promise<void> {
  const decision = options.approve ? "APPROVED" : options.deny ? "DENIED" : undefined;
  if (options.comment !== undefined && !decision)
    throw new CommandFailure("--comment needs --approve or --deny", EXIT.invalid);
  const inputs = new Map(await readInputs(options, terminal));
  const client = await connect(options, terminal);
  const { namespace, state } = await readExecution(client, id);
  type Waiting = { execution: { taskRuns: Connection<Paused> } };
  const run = choose(await client.all(PAUSED, { id }, ({ execution }: Waiting) => execution.taskRuns), options.task);
  if ((decision && !run?.approvalId) || (inputs.size > 0 && !run))
    throw new CommandFailure(`execution ${id} is ${state}, and no task of it waits for an answer`, EXIT.conflict);
  if (!decision && run?.type.endsWith(".Approval"))
    throw new CommandFailure(`task "${run.taskId}" is an approval, so give --approve or --deny`, EXIT.invalid);
  if (run && options.input) {
    type Asked = { execution: { taskRun: { pauseInputs: DeclaredInput[] | null } } };
    const { pauseInputs } = (await client.query<Asked>(ASKED, { id, taskRunId: run.id })).execution.taskRun;
    for (const [key, uri] of await uploadFileInputs(client, namespace, pauseInputs ?? [], options))
      inputs.set(key, uri);
  }

  if (!decision) {
    const { resumeExecution } = await client.query<{ resumeExecution: Steered }>(RESUME, {
      id,
      taskRunId: run?.id,
      inputs,
    });
    return printResult(terminal.stdout, options, resumeExecution, [`Resumed. ${describe(resumeExecution)}`]);
  }
  const answer = { id: run?.approvalId, decision, comment: options.comment, inputs };
  const { execution, ...approval } = (await client.query<{ answerApproval: Answered }>(ANSWER, answer)).answerApproval;
  const rest =
    approval.status === "WAITING"
      ? `It needs ${counted(approval.requiredApprovals, "approval")} in all.`
      : describe(execution);
  printResult(terminal.stdout, options, { ...execution, approval }, [
    `${options.approve ? "Approved" : "Denied"}. ${rest}`,
  ]);
}

export async function kill(id: string, options: KillOptions, terminal: Terminal): Promise<void> {
  const client = await connect(options, terminal);
  const query = "mutation($id: ID!, $force: Boolean) { killExecution(id: $id, force: $force) { id state } }";
  const { killExecution } = await client.query<{ killExecution: Steered }>(query, { id, force: options.force });
  printResult(terminal.stdout, options, killExecution, [describe(killExecution)]);
}

/** Undefined where no task is paused: the execution as a whole may be. */
function choose(paused: readonly Paused[], task: string | undefined): Paused | undefined {
  const fitting = paused.filter(({ id, taskId }) => task === undefined || task === id || task === taskId);
  if (task !== undefined && fitting.length === 0)
    throw new CommandFailure(`no task "${task}" is paused`, EXIT.conflict);
  if (fitting.length <= 1) return fitting[0];
  const names = fitting.slice(0, 10).map(({ id, taskId }) => `${taskId} (${id})`);
  throw new CommandFailure(
    `${fitting.length} tasks are paused. Choose one with --task: ${names.join(", ")}`,
    EXIT.invalid,
  );
}

function describe({ id, state }: Steered): string {
  return `Execution ${id} is ${state}.`;
}
