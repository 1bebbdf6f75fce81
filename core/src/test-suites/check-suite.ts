import { asksPeople, questionsOf } from "../engine/tasks/questions.ts";
import type { Flow } from "../flow/flow.ts";
import type { InputDeclaration } from "../flow/inputs/index.ts";
import { quote } from "../flow/schema/place.ts";
import type { Task } from "../flow/task.ts";
import { didYouMean } from "../suggest.ts";
import type { Problem } from "../yaml/tree.ts";
import { type FixtureValues, OPERATORS, type TestCase } from "./suite.ts";

type Path = readonly PropertyKey[];

/** Reports a problem at a place in one case. */
export type Complain = (message: string, path: Path, severity?: Problem["severity"]) => void;

/** What is wrong with cases whatever their flow is. */
export function checkCases(cases: readonly TestCase[], complainOf: (index: number) => Complain): void {
  cases.forEach(({ id, assertions, fixtures }, index) => {
    const complain = complainOf(index);
    if (cases.findIndex((other) => other.id === id) < index) complain("another case already has this id", ["id"]);
    assertions.forEach((assertion, at) => {
      if (OPERATORS.some((operator) => assertion[operator])) return;
      complain(`an assertion needs an operator with a value: one of ${OPERATORS.join(", ")}`, ["assertions", at]);
    });
    const seen = new Set<string>();
    fixtures?.tasks.forEach((fixture, at) => {
      const [key, path] = [JSON.stringify([fixture.id, fixture.value]), ["fixtures", "tasks", at]];
      if (seen.has(key)) complain(`task ${quote(fixture.id)} already has a fixture`, [...path, "id"]);
      seen.add(key);
      if (fixture.answer && (fixture.state ?? fixture.outputs))
        complain('a task that is given an "answer" runs, so it can\'t have "outputs" or a "state"', path);
    });
  });
}

/** A mock that names no task would let the real one run, so that is an error and not a warning. */
export function checkAgainstFlow({ fixtures, assertions }: TestCase, flow: Flow, complain: Complain): void {
  const find = (id: string, path: Path): Task | undefined => {
    const task = id === "" ? undefined : flow.tasks.get(id);
    if (task) return task;
    const message = `the flow has no task ${quote(id)}.${didYouMean(id, flow.tasks.keys())}`;
    complain(message, path, lacksTemplates(flow) ? "WARNING" : "ERROR");
    return undefined;
  };
  const checkInputs = (
    given: FixtureValues,
    declared: readonly InputDeclaration[],
    owner: string,
    path: Path,
  ): void => {
    const ids = declared.map(({ id }) => id);
    for (const key of Object.keys(given))
      if (!ids.some((id) => id === key || id.startsWith(`${key}.`)))
        complain(`${owner} has no input ${quote(key)}.${didYouMean(key, ids)}`, [...path, "inputs", key]);
  };
  assertions.forEach(({ taskId }, at) => taskId !== undefined && find(taskId, ["assertions", at, "taskId"]));
  checkInputs(fixtures?.inputs ?? {}, flow.inputs, "the flow", ["fixtures"]);
  fixtures?.tasks.forEach(({ id, value, answer }, at) => {
    const path = ["fixtures", "tasks", at];
    const task = find(id, [...path, "id"]);
    if (!task) return;
    if (value !== undefined && task.loops.length === 0)
      complain(`task ${quote(id)} is in no loop, so it has no "value"`, [...path, "value"]);
    if (!answer) return;
    if (!asksPeople(task)) complain(`task ${quote(id)} does not pause, so it takes no "answer"`, [...path, "answer"]);
    else checkInputs(answer.inputs ?? {}, questionsOf(task).inputs, `task ${quote(id)}`, [...path, "answer"]);
  });
  const [triggerId, triggers] = [fixtures?.trigger?.id, flow.triggers.map(({ id }) => id)];
  if (triggerId === undefined || triggers.includes(triggerId)) return;
  const message = `the flow has no trigger ${quote(triggerId)}.${didYouMean(triggerId, triggers)}`;
  complain(message, ["fixtures", "trigger", "id"]);
}

/** The tasks of a template that has not been laid in can't be known. */
function lacksTemplates({ tasks, templates }: Flow): boolean {
  if (templates.length === 0) return false;
  const parents = new Set(Array.from(tasks.values(), ({ parentId }) => parentId));
  return [...tasks.values()].some(({ id, definition }) => definition.type === "core.flow.Template" && !parents.has(id));
}
