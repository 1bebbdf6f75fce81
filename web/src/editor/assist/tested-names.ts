import { entryOf, type Language, literally, type Suggestion } from "./language";
import { at, itemsOf, keysOf, type Outline, type Path, textOf, typedIn } from "./outline";

/** The path within a test case, with `*` for any item of a list. */
function placeOf(path: Path): string {
  const steps = path.slice(2).map((step) => (typeof step === "number" ? "*" : step));
  return path[0] === "testCases" ? steps.join(".") : "";
}

/** The tested flow's tasks or triggers, where a suite names one. */
export function testedIds(language: Language, path: Path): Suggestion[] {
  const place = placeOf(path);
  const namesTask = place === "fixtures.tasks.*.id" || place === "assertions.*.taskId";
  if (!namesTask && place !== "fixtures.trigger.id") return [];
  return typedIn(language.testedFlow)
    .filter(({ type }) => entryOf(language, type)?.kind === (namesTask ? "TASK" : "TRIGGER"))
    .map(({ id, type }) => ({ label: id, kind: "value", detail: type, snippet: literally(id) }));
}

/** The tested flow's inputs that a case's fixtures do not give yet. */
export function testedInputs({ testedFlow }: Language, suite: Outline, path: Path): Suggestion[] {
  if (placeOf(path) !== "fixtures.inputs") return [];
  const given = keysOf(at(suite, ...path));
  return itemsOf(at(testedFlow, "inputs")).flatMap((input): Suggestion[] => {
    const id = textOf(at(input, "id") ?? at(input, "name"));
    if (!id || given.includes(id)) return [];
    return [{ label: id, kind: "property", detail: textOf(at(input, "type")), snippet: literally(id) }];
  });
}
