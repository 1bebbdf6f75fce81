import { z } from "zod";
import { type Data, toDataMap } from "../../data/data.ts";
import { type InputDeclaration, inputDeclarations, nestKeys, resolveInputs } from "../../flow/inputs/index.ts";
import { oneTask, sequence } from "../../flow/task.ts";
import { dataMap, duration } from "../../plugin/properties.ts";
import { type Consequence, CONSEQUENCES } from "../approval.ts";
import { type ControlTask, type Decision, defineControlTask, laneOf } from "../control.ts";
import { answersOf } from "../pauses.ts";
import { askingOutputs, askingProperties, carryOut, OUTCOME_OF, outputsOf, requestOf } from "./asking.ts";

const BEHAVIORS = ["RESUME", "WARN", "FAIL", "CANCEL"] as const;
type Behavior = (typeof BEHAVIORS)[number];

/** Kestra's pauses have no denial, so its flows ask for this input and branch on it. The two buttons answer it. */
export const VERDICT_INPUT = "approved";

export function asksForVerdict(questions: readonly InputDeclaration[] = []): boolean {
  return questions.some(({ id, type }) => id === VERDICT_INPUT && type === "BOOL");
}

function defaultDenial(questions: readonly InputDeclaration[] | undefined): "CONTINUE" | "CANCEL" {
  return asksForVerdict(questions) ? "CONTINUE" : "CANCEL";
}

export const pause = definePause("RESUME", {
  type: "core.flow.Pause",
  summary: "Wait until someone resumes the execution, with answers if any are asked for.",
  examples: [
    {
      title: "Ask for approval, and give up after a day",
      properties: {
        pauseDuration: "P1D",
        behavior: "CANCEL",
        onResume: [{ id: "approved", type: "BOOL", defaults: false }],
      },
    },
  ],
});

export const humanTask = definePause("FAIL", {
  type: "ee.flow.HumanTask",
  summary: "A Pause that fails when its time is up, unless told otherwise.",
  examples: [
    {
      title: "Wait for one of the admins",
      properties: { assignment: { groups: ["admins"] }, pauseDuration: "PT4H" },
    },
  ],
});

function definePause(expiry: Behavior, about: Pick<ControlTask, "type" | "summary" | "examples">): ControlTask {
  return defineControlTask({
    ...about,
    properties: z.strictObject({
      onResume: inputDeclarations
        .optional()
        .describe("What to ask, declared like a flow's inputs. The buttons answer a BOOL called `approved`."),
      pauseDuration: duration.optional().describe("How long to wait for an answer."),
      behavior: z
        .enum(BEHAVIORS)
        .default(expiry)
        .describe("What to do when that time is up. RESUME and WARN go on with the defaults."),
      denyBehavior: z
        .enum(CONSEQUENCES)
        .optional()
        .describe("What a denial does. By default CONTINUE if it asks for `approved`, and otherwise CANCEL."),
      ...askingProperties,
      onPause: oneTask.optional().describe("A task to run as the pause begins, such as a notification."),
      tasks: sequence.optional().describe("Tasks to run once it is resumed."),
    }),
    outputs: z.object({ ...askingOutputs, onResume: dataMap.describe("The same as `inputs`.") }),

    start({ pauseDuration, behavior, onPause, onResume, denyBehavior, ...asking }, outset): Decision<Behavior> {
      const onDenial = denyBehavior ?? defaultDenial(onResume);
      const { request, warning } = requestOf(asking, onDenial, outset.scope);
      const outputs = toDataMap({ url: outset.approvalLink().url });
      return {
        wait: { for: "pause", time: pauseDuration, request },
        aside: onPause,
        memory: behavior,
        outputs,
        warning,
      };
    },

    resume(behavior, signal, { constants, scope, approval, outputs: before = [] }) {
      if (signal.type !== "answered" && signal.type !== "woken") return {};
      const vote = signal.type === "answered" ? signal.vote : undefined;
      // An answer that is required and has no default is simply missing: there is nobody to ask.
      const { values, secrets } =
        signal.type === "answered"
          ? { values: answersOf(signal.vote), secrets: signal.secrets }
          : resolveInputs(constants.onResume ?? [], new Map(), scope);
      let consequence: Consequence = vote || behavior === "RESUME" ? "CONTINUE" : behavior;
      if (vote?.decision === "DENIED") consequence = approval?.onDenial ?? defaultDenial(constants.onResume);

      const told = outputsOf(approval?.votes ?? [], vote, scope.now, OUTCOME_OF[consequence]);
      const onResume = nestKeys(values);
      return {
        outputs: new Map<string, Data>([...before, ...told, ["inputs", onResume], ["onResume", onResume]]),
        secrets,
        launch: consequence === "CONTINUE" || consequence === "WARN" ? laneOf(constants.tasks) : [],
        ...carryOut(consequence, vote ? `it was denied by ${vote.by}` : "nobody resumed it in time"),
        // In Kestra a parent goes on after a Pause that has run out.
        ...(vote ? {} : { refusal: undefined }),
      };
    },
  });
}
