import {
  choicesOf,
  conditionTypes,
  describeProperties,
  flowProperties,
  type Shape,
  shapeOf,
  taskSettings,
  type TaskType,
  triggerSettings,
  type TriggerType,
} from "@millrace/core";
import { taskRunners } from "@millrace/plugins";
import { stringify } from "yaml";

function rowsOf(shape: Shape): string[][] {
  return describeProperties(shape).map(({ name, type, required, default: fallback, description = "" }) => [
    `\`${name}\``,
    type,
    required ? "required" : fallback === undefined ? "" : `\`${fallback}\``,
    description,
  ]);
}

function table(head: string[], rows: string[][]) {
  if (rows.length === 0) return [];
  return [
    [head, head.map(() => "---"), ...rows]
      .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`)
      .join("\n"),
  ];
}

const properties = (shape: Shape) => table(["Property", "Type", "Default", "Meaning"], rowsOf(shape));

function section({ type, summary, examples, ...schemas }: TaskType | TriggerType) {
  const outputs = rowsOf(shapeOf(schemas.outputs)).map(([name, kind, , meaning]) => [name, kind, meaning]);
  const shown = examples.map(
    ({ title, properties }) => `# ${title}\n${stringify([{ id: "example", type, ...properties }], { lineWidth: 0 })}`,
  );
  return [
    `## ${type}`,
    summary,
    ...properties(shapeOf(schemas.properties)),
    ...table(["Output", "Type", "Meaning"], outputs),
    `\`\`\`yaml\n${shown.join("\n")}\`\`\``,
  ];
}

function runnerSection({ type, summary, properties: schema, examples }: (typeof taskRunners)[number]) {
  const shown = examples.map(
    ({ title, properties }) => `# ${title}\n${stringify({ taskRunner: { type, ...properties } }, { lineWidth: 0 })}`,
  );
  return [`### ${type}`, summary, ...properties(shapeOf(schema)), `\`\`\`yaml\n${shown.join("\n")}\`\`\``];
}

function conditionSection(schema: (typeof conditionTypes)[number]) {
  const shape = shapeOf(schema);
  const rows = rowsOf(shape).filter(([name]) => name !== "`type`" && name !== "`id`");
  return [
    `### ${choicesOf(shape.properties.type).join(", ")}`,
    shape.description,
    ...table(["Property", "Type", "Default", "Meaning"], rows),
  ];
}

/** The text of docs/reference.md. */
export function referenceOf(catalog: { types: readonly TaskType[]; triggers: readonly TriggerType[] }) {
  const [sorted, triggers] = [catalog.types, catalog.triggers].map((types) =>
    types.toSorted((a, b) => a.type.localeCompare(b.type, "en")),
  );
  return `${[
    "# Flow and task reference",
    "<!-- Generated from the schemas by `npx vitest run cli/test/docs --update`. -->",
    "A type may be written with `io.kestra.plugin.` before it. [Flows](flows.md) says how these work together.",
    [...sorted, ...triggers].map(({ type }) => `[${type}](#${type.toLowerCase().replaceAll(".", "")})`).join(" · "),
    "## A flow",
    ...properties(shapeOf(flowProperties)),
    "## Every task",
    ...properties(shapeOf(taskSettings)),
    ...sorted.flatMap(section),
    "## Runners",
    "For a script's `taskRunner`. [Runners](runners.md) says how one is chosen.",
    ...taskRunners.flatMap(runnerSection),
    "## Every trigger",
    "The outputs of a trigger are what templates see as `trigger`.",
    ...properties(shapeOf(triggerSettings)),
    ...triggers.flatMap(section),
    "## Conditions",
    "For the `conditions` of a trigger or a listener. Each type may also be written with `Condition` after it.",
    ...conditionTypes.flatMap(conditionSection),
  ].join("\n\n")}\n`;
}
