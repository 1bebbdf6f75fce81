import type { DataMap } from "../data/data.ts";
import { printJson } from "../data/json.ts";
import { checkOutputSize } from "../engine/results.ts";
import type { Mock } from "../engine/testing/test-run.ts";
import type { Scope } from "../expression/index.ts";
import type { FixtureValues, TaskFixture } from "./suite.ts";

export function renderValues(values: FixtureValues, scope: Scope): DataMap {
  return new Map(Object.entries(values).map(([key, value]) => [key, value(scope)]));
}

/** A plain value is given as it was typed, as a form would send it, so that the input decides what `01234` is. */
export function renderInputs(values: FixtureValues, scope: Scope): DataMap {
  return new Map(
    Object.entries(values).map(([key, value]) => {
      const isPlain = value.constant !== undefined && value.constant !== null;
      return [key, (isPlain ? value.text : undefined) ?? value(scope)];
    }),
  );
}

export function renderMock({ id, value, state = "SUCCESS", outputs = {}, answer }: TaskFixture, scope: Scope): Mock {
  const print = (values: DataMap): string => printJson(checkOutputSize(values, scope.limits));
  if (!answer) return { taskId: id, value, outcome: state, outputs: print(renderValues(outputs, scope)) };
  return { taskId: id, value, answer: { ...answer, inputs: print(renderInputs(answer.inputs ?? {}, scope)) } };
}
