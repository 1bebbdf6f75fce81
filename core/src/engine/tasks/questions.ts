import type { InputDeclaration } from "../../flow/inputs/index.ts";
import type { Task } from "../../flow/task.ts";
import type { Verdict } from "../approval.ts";
import { approval } from "./approval.ts";
import { asksForVerdict, humanTask, pause, VERDICT_INPUT } from "./pause.ts";

export interface Questions {
  readonly inputs: readonly InputDeclaration[];
  /** The id of the input that the two buttons answer, if there is one. */
  readonly verdictInput?: string;
  /** Whether an answer must say which of the two it is. A Pause can simply be resumed. */
  readonly needsVerdict: boolean;
}

/** Nobody has to fill in a form to say no, unless the flow goes on and reads it all the same. */
export function askedOf({ inputs, verdictInput }: Questions, decision?: Verdict): readonly InputDeclaration[] {
  return decision === "DENIED" && !verdictInput ? inputs.map((input) => ({ ...input, required: false })) : inputs;
}

export function asksPeople({ definition }: Task): boolean {
  return definition === approval || definition === pause || definition === humanTask;
}

/** What a task asks for when it is paused. */
export function questionsOf({ definition, constants }: Task): Questions {
  const declared = (name: string): InputDeclaration[] => (constants[name] as InputDeclaration[] | undefined) ?? [];
  if (definition === approval) return { inputs: declared("inputs"), needsVerdict: true };
  const inputs = definition === pause || definition === humanTask ? declared("onResume") : [];
  return { inputs, verdictInput: asksForVerdict(inputs) ? VERDICT_INPUT : undefined, needsVerdict: false };
}
