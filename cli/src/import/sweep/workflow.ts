import { didYouMean } from "@millrace/core";
import { z } from "zod";
import type { Where } from "../format.ts";
import type { Json } from "../python/context.ts";

export type Complain = (where: Where, message: string) => void;

const OLD_NAMES = new Map([
  ["partitioned_input", "scatter"],
  ["follow_multiplicity", "follow"],
]);

const word = z.string("must be given, as text or a number");
const name = word.min(1, "must not be empty");
const amount = z
  .string("must be a number")
  .regex(/^\d+(\.\d+)?$/, "must be a number that is not negative")
  .transform(Number);
const count = amount.pipe(z.int("must be a whole number"));
const expression = z.string("must be a Python expression in a string");
const value = z.custom<Json>();

/** Python's None is a way to leave something out. */
function entries<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const given = (map: unknown): unknown => {
    if (typeof map !== "object" || map === null || Array.isArray(map)) return map;
    const kept = Object.entries(map).filter(([, one]) => one !== null);
    const renamed = (key: string): string => OLD_NAMES.get(key) ?? key;
    return Object.fromEntries(kept.map(([key, one]) => [renamed(key) in map ? key : renamed(key), one]));
  };
  const strict = z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? issue.keys.map((key) => `has the unknown key "${key}".${didYouMean(key, Object.keys(shape))}`).join(" It ")
        : "must be a dict",
  });
  return z.preprocess(given, strict);
}

const properties = entries({
  position: z.literal("start", 'must be "start", or be left out').optional(),
  delay: amount.optional(),
  static_input: value.optional(),
  multiplicity: count.optional(),
  deploy_conditions: z
    .union([z.array(expression), expression.transform((one) => [one])], "must be a list of Python expressions")
    .optional(),
  scatter: expression.optional(),
  follow: name.optional(),
  environment: z
    .union(
      [expression, z.array(z.strictObject({ name, value: word }))],
      'must be a Python expression, or a list of dicts with just "name" and "value"',
    )
    .optional(),
  command: z.union([expression, z.array(word)], "must be a list of words, or a Python expression").optional(),
  static_output: value.optional(),
  // SWEEP has come to take this number from the scattered list.
  dynamic_multiplicity: value.optional(),
});

const task = entries({
  id: name,
  function_name: name.pipe(z.string().regex(/^\w[\w.-]*$/, "must be letters, digits, _, - and dots")).optional(),
  image_name: name.optional(),
  image_tag: name.optional(),
  successors: z.array(name, "must be a list of ids").default([]),
  properties: properties.default({}),
});

export const workflowSchema = entries({
  workflow_id: name,
  config: entries({ max_task_concurrency: count.optional(), max_task_runtime: amount.optional() }).default({}),
  // Where SWEEP would run it.
  providers: value.optional(),
  tasks: z.array(task, "must be a list of tasks").min(1, "must have a task"),
});

export type Workflow = z.output<typeof workflowSchema>;
export type Task = Workflow["tasks"][number];
