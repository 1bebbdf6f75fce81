import { z } from "zod";
import { type DataMap, toDataMap } from "../../data/data.ts";
import { inputDeclarations } from "../../flow/inputs/index.ts";
import { sequence, type TaskList } from "../../flow/task.ts";
import { condition, ignored } from "../../plugin/properties.ts";
import { formatInstant } from "../../time/iso.ts";
import { type ApprovalRequest, type Consequence, CONSEQUENCES } from "../approval.ts";
import { type Decision, defineControlTask, laneOf } from "../control.ts";
import { askingOutputs, askingProperties, carryOut, OUTCOME_OF, outputsOf, requestOf } from "./asking.ts";

const [BEFORE, AFTER] = [0, 1];

interface Memory {
  readonly approved: Consequence;
  readonly expired: Consequence;
  /** Kept while `onWait` runs. */
  readonly pending?: { readonly request: ApprovalRequest; readonly time?: number };
  /** Kept while the decision's tasks run. */
  readonly decided?: { readonly consequence: Consequence; readonly error: string };
}

const behavior = z.enum(CONSEQUENCES);
const NO_CASES = ignored("every request is in the inbox, each on its own");

export const approval = defineControlTask({
  type: "core.flow.Approval",
  summary: "Wait until someone approves or denies, then run the tasks for that decision. `timeout` makes it expire.",
  ownsTimeout: true,
  startsOver: () => true,
  properties: z.strictObject({
    ...askingProperties,
    inputs: inputDeclarations.optional().describe("What else to ask, declared like a flow's inputs."),
    autoApprove: condition.optional().describe("If this is true, nobody is asked, and `onApprove` runs at once."),
    onWait: sequence.optional().describe("Tasks to run before it pauses, such as a notification."),
    onApprove: sequence.optional().describe("Tasks to run once it is approved."),
    onDeny: sequence.optional().describe("Tasks to run once it is denied."),
    approveBehavior: behavior.default("CONTINUE").describe("What follows `onApprove`, unless that fails."),
    denyBehavior: behavior.default("CANCEL").describe("What follows `onDeny`, unless that fails."),
    expireBehavior: behavior.default("CANCEL").describe("What follows when `timeout` is up."),
    case: z
      .strictObject({
        description: z.string().optional().describe("The same as `details`."),
        ...{ enabled: NO_CASES, id: NO_CASES, severity: NO_CASES, sla: ignored("`timeout` is the deadline") },
      })
      .optional()
      .describe("Kestra's approval case."),
    inAppNotification: ignored("the inbox always shows what is waiting"),
  }),
  outputs: z.object({
    ...askingOutputs,
    by: z.string().optional().describe("The same as `resumed.by`."),
    on: z.string().optional().describe("The same as `resumed.on`."),
    auto: z.boolean().describe("Whether `autoApprove` decided."),
    due: z.string().optional().describe("When it expires."),
    title: z.string().optional(),
    commentRequired: z.string(),
    caseId: z.string().describe("The approval's id."),
  }),
  examples: [
    {
      title: "Two release managers approve, in the inbox or in Slack",
      properties: {
        title: "Deploy to production",
        timeout: "P1D",
        assignment: { groups: ["release-managers"] },
        requiredApprovals: 2,
        allowSelfApproval: false,
        slack: { channel: "#releases" },
        onApprove: [{ id: "deploy", type: "core.log.Log", message: "Approved by {{ outputs.example.by }}" }],
      },
    },
  ],

  start(properties, { scope, timeout, approvalLink }): Decision<Memory> {
    const { title, commentRequired, approveBehavior: approved, expireBehavior: expired, onWait } = properties;
    const { id: caseId, url } = approvalLink();
    const outputs = toDataMap({ url, caseId, title, commentRequired, auto: false });
    const memory = { approved, expired };
    if (properties.autoApprove) {
      const told = outputsOf([], undefined, scope.now, OUTCOME_OF[approved]);
      const decided = merged(outputs, told, {
        decision: "APPROVED",
        auto: true,
        by: null,
        on: formatInstant(scope.now),
      });
      return { outputs: decided, ...afterDecision(memory, properties.onApprove, approved, "it was approved") };
    }
    const details = properties.details ?? properties.case?.description;
    const { request, warning } = requestOf({ ...properties, details }, properties.denyBehavior, scope);
    const pending = { request, time: timeout };
    const launch = laneOf(onWait);
    if (launch.length > 0) return { launch, outputs, warning, memory: { ...memory, pending } };
    return { ...ask(memory, pending, outputs, scope.now), warning };
  },

  resume({ pending, decided, ...memory }, signal, { constants, scope, failed, approval, outputs = new Map() }) {
    if (signal.type === "laneEnded") {
      if (failed) return {};
      if (pending) return ask(memory, pending, outputs, scope.now);
      return decided ? carryOut(decided.consequence, decided.error) : {};
    }
    if (!approval || (signal.type !== "answered" && signal.type !== "woken")) return {};
    const { vote, secrets } = signal.type === "answered" ? signal : { vote: undefined, secrets: undefined };
    const [tasks, consequence, error] = !vote
      ? [undefined, memory.expired, "nobody answered in time"]
      : vote.decision === "APPROVED"
        ? [constants.onApprove, memory.approved, `it was approved by ${vote.by}`]
        : [constants.onDeny, approval.onDenial, `it was denied by ${vote.by}`];
    const told = outputsOf(approval.votes, vote, scope.now, OUTCOME_OF[consequence]);
    return {
      outputs: merged(outputs, told, { by: vote?.by ?? null, on: formatInstant(scope.now) }),
      secrets,
      ...afterDecision(memory, tasks, consequence, error),
    };
  },

  lanesAfter: (_, lane) => (other) => lane === BEFORE && other === AFTER,
});

function ask(memory: Memory, wait: NonNullable<Memory["pending"]>, outputs: DataMap, now: number): Decision<Memory> {
  const due = wait.time === undefined ? undefined : formatInstant(now + wait.time);
  return { wait: { for: "pause", ...wait }, memory, outputs: new Map([...outputs, ...toDataMap({ due })]) };
}

function afterDecision(
  memory: Memory,
  tasks: TaskList | undefined,
  consequence: Consequence,
  error: string,
): Decision<Memory> {
  const launch = laneOf(tasks).map((lane) => ({ ...lane, index: AFTER }));
  return launch.length > 0
    ? { launch, memory: { ...memory, decided: { consequence, error } } }
    : carryOut(consequence, error);
}

function merged(before: DataMap, told: DataMap, more: object): DataMap {
  return new Map([...before, ...told, ...toDataMap(more)]);
}
