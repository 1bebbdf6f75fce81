import { textAt } from "@millrace/core";
import { childOf, type Node } from "../document.ts";
import type { Place, Where, Written } from "../format.ts";
import { idFrom, unused } from "../ids.ts";
import { type Passwords, passwordsIn } from "../passwords.ts";
import { MapReader, type Pipeline } from "./reading.ts";

/** From a property of the task to the key of the step that it is made from. */
const SOURCES: Readonly<Record<string, string>> = {
  containerImage: "image",
  description: "name",
  commands: "cmd",
  commandLine: "cmd",
  env: "env",
  volumes: "volumes",
  pullPolicy: "pull_policy",
  retry: "retry",
  timeout: "timeout",
  allowFailure: "on_failure",
  delete: "remove",
  deleteRetried: "remove_intermediate",
  onRetry: "on_retry_step",
  onFailure: "on_failure_step",
};
const KEYS = [...new Set(Object.values(SOURCES))];

const PULL_POLICIES = { always: "ALWAYS", never: "NEVER", "if-not-present": undefined };
const REMOVALS = { always: undefined, never: false, on_success: "ON_SUCCESS", on_failure: "ON_FAILURE" };
const INTERMEDIATE_REMOVALS = { always: undefined, never: false, on_final_success: "ON_SUCCESS" };

/** The variables that tell a hook the step's name, its exit code and the number of its attempt. */
const HOOKS = {
  on_retry_step: ["RETRY_FOR_STEP", "LAST_EXIT_CODE", "RETRY_ATTEMPT"],
  on_failure_step: ["FAILED_STEP", "FAILED_EXIT_CODE", "FAILED_ATTEMPT"],
} as const;

/** The way to a part of a step, from the way to a part of its task. */
export function whereInStep([property, ...rest]: Where): Where {
  const key = SOURCES[String(property)];
  if (key === undefined) return [];
  return [key, ...(key in HOOKS ? whereInStep(rest.slice(1)) : rest)];
}

/** Turns steps, and the steps that are their hooks, into `docker.Run` tasks. */
export class Steps {
  /** From each step's name to its task's id. */
  readonly ids = new Map<string, string>();
  /** Where each param is first read by a step. */
  readonly firstUses = new Map<string, Place>();
  private readonly taken = new Set<string>();

  constructor(
    private readonly pipeline: Pipeline,
    private readonly passwords: Passwords,
  ) {}

  /** A hook is given `variables`. */
  taskOf(node: Node, variables?: Written): Written {
    const named = childOf(node, "name") ?? childOf(node, "image");
    const name = this.pipeline.masking.unmask(textAt(node, "name") ?? textAt(node, "image") ?? "");
    const id = unused(idFrom(name, "step"), this.taken);
    if (!this.ids.has(name)) this.ids.set(name, id);
    const step = new MapReader(this.pipeline, node, name || undefined).expect("a step", KEYS);
    if (node.kind !== "map") return {};
    if (!step.get("image")) step.say("ERROR", node, '"image" is required');
    step.scalar(step.get("name"), '"name"');

    const [retries, timeout] = [step.count("retry"), step.count("timeout")];
    // How a hook ends decides nothing.
    const goesOn = step.choice("on_failure", { abort: false, continue: true }) && !variables;
    if (goesOn)
      step.say("NOTE", "on_failure", "if it fails the execution ends in WARNING, where docker-pipeline said failed");
    const [remove, removeIntermediate] = [
      step.choice("remove", REMOVALS),
      step.choice("remove_intermediate", INTERMEDIATE_REMOVALS),
    ];
    const hook = (key: keyof typeof HOOKS): Written[] | undefined => {
      const [given, [stepName, exitCode, attempt]] = [step.get(key), HOOKS[key]];
      if (!given) return undefined;
      const told = {
        [stepName]: this.text(step, named, [id, "name"]),
        [exitCode]: "{{ failure.exitCode ?? 'unknown' }}",
        [attempt]: "{{ failure.attempt }}",
      };
      return [this.taskOf(given, told)];
    };
    return {
      id,
      type: "docker.Run",
      description: step.get("name") && name !== id ? name : undefined,
      containerImage: this.text(step, step.get("image"), [id, "image"]),
      ...this.command(step, id),
      env: this.environment(step, id, variables),
      volumes: this.volumes(step, id),
      useImageWorkingDir: true,
      pullPolicy: step.choice("pull_policy", PULL_POLICIES),
      delete: remove,
      deleteRetried:
        retries > 0 && (remove ?? removeIntermediate) !== undefined ? (removeIntermediate ?? true) : undefined,
      timeout: timeout > 0 ? `PT${timeout}S` : undefined,
      retry: retries > 0 ? { type: "exponential", interval: "PT1S", maxAttempts: retries + 1 } : undefined,
      allowFailure: goesOn || undefined,
      onRetry: hook("on_retry_step"),
      onFailure: hook("on_failure_step"),
    };
  }

  private text(
    step: MapReader,
    node: Node | undefined,
    keys: readonly string[],
    what = `"${keys.at(-1)}"`,
  ): string | undefined {
    const scalar = step.scalar(node, what);
    if (!scalar) return undefined;
    const template = step.template(scalar, this.passwords, keys);
    for (const name of this.pipeline.params.required)
      if (!this.firstUses.has(name)) this.firstUses.set(name, step.placeOf(scalar));
    return template;
  }

  private command(step: MapReader, id: string): Written {
    const node = step.get("cmd");
    const whole = step.wholeParam(node, "list");
    if (!node || whole) return { commands: whole };
    if (node.kind === "scalar") return { commandLine: this.text(step, node, [id, "cmd"]) };
    if (node.kind === "map")
      return step.say("ERROR", "cmd", '"cmd" must be a list or text. Put quotes around text that has ": " in it') ?? {};
    const words = node.items.map((word) => (word.kind === "scalar" ? word.text : ""));
    const commands = node.items.map((word, at) => {
      // A login of curl is found only with the words before it, and all of it becomes the secret.
      const line = words.slice(0, at + 1).join(" ");
      const isLogin =
        /^(-[a-z]*u|--(proxy-)?user)$/i.test(words[at - 1] ?? "") &&
        this.pipeline.masking.codesIn(words[at] ?? "").length === 0 &&
        passwordsIn(line).some(([, end]) => end === line.length);
      if (isLogin) return this.text(step, word, [id, "password"]);
      // The word after --password is one.
      const before = node.items[at - 1];
      const isValue = word.kind === "scalar" && !/^[-$]/.test(word.text);
      const option = isValue && before?.kind === "scalar" ? /^--([\w-]+)$/.exec(before.text)?.[1] : undefined;
      return this.text(step, word, [id, option ?? "cmd"], 'each word of "cmd"');
    });
    return { commands };
  }

  private environment(step: MapReader, id: string, variables?: Written): Written | string | undefined {
    const node = step.get("env");
    const whole = variables ? undefined : step.wholeParam(node, "dict");
    if (!node || whole) return whole ?? variables;
    if (node.kind !== "map") return step.say("ERROR", "env", '"env" must be a map, such as NAME: value');
    const entries = [...node.entries].map(([name, { keySpan: span, node: value }]): [string, unknown] => [
      this.text(step, { kind: "scalar", span, text: name, value: name }, [id, "env"]) ?? name,
      this.text(step, value, [id, this.pipeline.masking.unmask(name)]),
    ]);
    return { ...Object.fromEntries(entries), ...variables };
  }

  private volumes(step: MapReader, id: string): unknown {
    const node = step.get("volumes");
    if (!node || (node.kind === "list" && node.items.length === 0)) return undefined;
    step.say("NOTE", "volumes", "a volume is mounted only if the operator lists its source in MILLRACE_DOCKER_VOLUMES");
    if (node.kind !== "list")
      return (
        step.wholeParam(node, "list") ??
        step.say("ERROR", "volumes", '"volumes" must be a list, such as [/data:/mnt:ro]')
      );
    return node.items.map((volume) => this.text(step, volume, [id, "volumes"], "each volume"));
  }
}
