/** A key of a map, or a place in a list. */
export type Step = string | number;

const NAME = /^[A-Za-z_]\w*$/;

/** The template that reads the value at this path, whose first step is a variable. */
export function expressionOf([variable, ...steps]: readonly Step[]): string {
  return `{{ ${variable}${steps.map(accessOf).join("")} }}`;
}

function accessOf(step: Step): string {
  if (typeof step === "number") return `[${step}]`;
  if (NAME.test(step)) return `.${step}`;
  if (!/[\\\p{Cc}]/u.test(step)) return `['${step.replaceAll("'", "\\'")}']`;
  // A template's strings have no escape for a backslash or a line's end, and those of JSON do.
  return `[fromJson('${JSON.stringify(step).replaceAll("'", "\\u0027")}')]`;
}
