import { Scalar } from "yaml";
import type { Written } from "../format.ts";
import { namesPassword, passwordsIn } from "../passwords.ts";
import type { Json } from "../python/context.ts";
import { Untranslatable } from "../python/syntax/tree.ts";
import { filtered, literal, type Term } from "../python/term.ts";
import { bool } from "./builtins.ts";
import { Translator } from "./expressions.ts";
import type { Handler } from "./handlers.ts";
import { ELEMENT, type Part } from "./predecessor-outputs.ts";
import type { Task } from "./workflow.ts";

export interface Surroundings {
  readonly id: string;
  /** From their ids in the workflow to their ids in the flow. */
  readonly predecessors: ReadonlyMap<string, string>;
  readonly follow?: string;
  readonly timeout?: number;
  readonly handler?: Handler;
  readonly complain: (property: string, message: string) => void;
  readonly note: (property: string, message: string) => void;
}

/** One task as a node of a Graph. */
export function nodeOf(task: Task, around: Surroundings): Written {
  const { id, predecessors, handler, complain } = around;
  const given = task.properties;
  const translated = (property: string, source: string, by: Translator): Part => {
    try {
      return by.translate(source);
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      complain(property, `${property}: "${source}" can't be translated: ${error.message}`);
      return literal(null);
    }
  };
  checkKind(task, complain);
  for (const message of handler?.notes ?? []) around.note("", message);
  for (const { name, value } of Array.isArray(given.environment) ? given.environment : []) {
    if (namesPassword(name) || passwordsIn(value).length > 0)
      around.note("environment", `${name} seems to hold a password, which stays in the flow. Use secret('NAME')`);
  }
  if (Array.isArray(given.command) && passwordsIn(given.command.join(" ")).length > 0)
    around.note("command", "the command seems to hold a password, which stays in the flow. Use secret('NAME')");

  const whole = new Translator(predecessors);
  const scatter = given.scatter === undefined ? undefined : translated("scatter", given.scatter, whole);
  const replica = new Translator(predecessors, scatter?.way);
  const isComputed = scatter && !scatter.way;
  if (isComputed && scatter.constant !== null)
    around.note("scatter", "scatter computes a list, so each replica has its element as event['item']");
  const list = (property: string, value: Json | undefined): unknown =>
    typeof value === "string" ? asJson(translated(property, value, replica)) : unrendered(value);
  const work = handler
    ? {
        type: "sweep.Function",
        file: handler.file,
        namespaceFiles: { include: [handler.include] },
        dependencies: unrendered(handler.dependencies),
      }
    : {
        type: "sweep.Container",
        containerImage: unrendered([task.image_name, task.image_tag].filter(Boolean).join(":")),
        commands: list("command", given.command),
        environment: list("environment", given.environment),
      };
  const event = {
    predecessor_outputs: printed(replica.outputs),
    static_input: given.static_input === undefined ? {} : "{{ staticInput }}",
    item: isComputed ? printed(ELEMENT) : undefined,
  };
  const output = given.static_output;
  return {
    task: { id, ...work, event, timeout: seconds(around.timeout) },
    dependsOn: predecessors.size > 0 ? [...predecessors.values()] : undefined,
    follow: around.follow,
    scatter: scatter && asJson(scatter),
    multiplicity: given.multiplicity,
    conditions: given.deploy_conditions?.map((one) => printed(bool(translated("deploy_conditions", one, whole)))),
    delay: seconds(given.delay),
    staticInput: written(given.static_input),
    staticOutput:
      typeof output === "string" ? printed(translated("static_output", output, replica)) : unrendered(output),
  };
}

function checkKind(
  { function_name, image_name, image_tag, properties }: Task,
  complain: Surroundings["complain"],
): void {
  if (function_name === undefined ? image_name === undefined : (image_name ?? image_tag) !== undefined)
    complain("", "it must have either function_name, or image_name and image_tag");
  for (const property of ["environment", "command"] as const) {
    if (function_name !== undefined && properties[property] !== undefined)
      complain(property, `${property} is only for a task with an image`);
  }
  if (properties.scatter !== undefined && properties.multiplicity !== undefined)
    complain("multiplicity", "it can't have both scatter and multiplicity. Keep one");
  if (properties.scatter === undefined && properties.dynamic_multiplicity !== undefined)
    complain("dynamic_multiplicity", "dynamic_multiplicity needs a list to go by. Give that as scatter");
}

function printed({ code }: Term): string {
  return `{{ ${code} }}`;
}

/** A list that is merely printed loses the nulls in its maps. */
function asJson(term: Term): string {
  return printed(filtered(term, "toJson", "str", literal(true)));
}

/** The same value, for a property that is rendered. */
function unrendered(value: Json | undefined): unknown {
  return written(value, (text) => (/\{[{%#]/.test(text) ? printed(literal(text)) : text));
}

/** Here an integer is a bigint, so a number that is whole has to be printed as a float. */
function written(value: Json | undefined, text: (given: string) => string = String): unknown {
  if (typeof value === "string") return text(value);
  if (Number.isInteger(value)) return Object.assign(new Scalar(value), { minFractionDigits: 1 });
  if (Array.isArray(value)) return (value as readonly Json[]).map((one) => written(one, text));
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, written(one, text)]));
}

function seconds(amount = 0): string | undefined {
  return amount > 0 ? `PT${Number(amount.toFixed(3))}S` : undefined;
}
