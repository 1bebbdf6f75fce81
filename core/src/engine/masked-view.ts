import type { DataMap } from "../data/data.ts";
import { printJson } from "../data/json.ts";
import type { Flow } from "../flow/flow.ts";
import { MASK, maskData, maskText, showsSecret } from "./masking.ts";
import type { Execution } from "./model.ts";
import type { ExecutionView } from "./snapshot.ts";
import type { TaskRun } from "./task-run.ts";

type Run = Readonly<TaskRun>;

/** An execution as its readers see it. Whatever is computed from this view can't tell one secret from another. */
export class MaskedView implements ExecutionView {
  readonly flow: Flow;
  readonly execution: Readonly<Execution>;
  private readonly runs = new Map<number, Run>();
  private readonly levels = new Map<string, Map<string, [value: string, latest: number]>>();

  constructor(
    private readonly view: ExecutionView,
    private readonly secrets: readonly string[],
  ) {
    const { inputs, outputs, trigger, variables, root } = view.execution;
    this.flow = view.flow;
    this.execution = {
      ...view.execution,
      secrets: [],
      inputs: maskData(inputs, secrets),
      outputs: outputs && maskData(outputs, secrets),
      trigger: trigger && maskData(trigger, secrets),
      variables: variables && this.maskVariables(variables),
      root: this.mask(root),
    };
  }

  run(number: number): Run {
    return this.mask(this.view.run(number));
  }

  latest(taskId: string, path: readonly string[]): Run | undefined {
    const stored = this.storedPath(taskId, path);
    const run = stored && this.view.latest(taskId, stored);
    return run && this.mask(run);
  }

  values(taskId: string, path: readonly string[]): [value: string, latest: number][] {
    const stored = this.storedPath(taskId, path);
    return stored ? Array.from(this.level(taskId, stored), ([shown, [, latest]]) => [shown, latest]) : [];
  }

  /** A loop's value is found only by how it is shown. Otherwise a guess at a secret one could be checked. */
  private storedPath(taskId: string, path: readonly string[]): readonly string[] | undefined {
    if (this.secrets.length === 0) return path;
    const stored: string[] = [];
    for (const shown of path) {
      const found = this.level(taskId, stored).get(shown);
      if (!found) return undefined;
      stored.push(found[0]);
    }
    return stored;
  }

  /** Of values that are shown alike, the newest stands for all. */
  private level(taskId: string, path: readonly string[]): Map<string, [value: string, latest: number]> {
    const key = JSON.stringify([taskId, path]);
    const level =
      this.levels.get(key) ??
      new Map(
        this.view
          .values(taskId, path)
          .sort((a, b) => a[1] - b[1])
          .map((entry) => [maskText(entry[0], this.secrets), entry]),
      );
    this.levels.set(key, level);
    return level;
  }

  private mask(run: Run): Run {
    const { secrets } = this;
    const masked = this.runs.get(run.number) ?? {
      ...run,
      outputs: run.outputs && maskData(run.outputs, secrets),
      value: run.value && maskText(run.value, secrets),
      key: run.key && maskText(run.key, secrets),
      items: run.items && maskText(run.items, secrets),
      path: maskData(run.path, secrets),
      exitCode: showsSecret(String(run.exitCode), secrets) ? undefined : run.exitCode,
      // It names a folder on a worker's machine.
      hosting: undefined,
    };
    this.runs.set(run.number, masked);
    return masked;
  }

  /** No reader is shown what tasks set, so a flow may keep a secret there in a form that no mask would find. */
  private maskVariables(variables: DataMap): DataMap {
    if (this.secrets.length === 0) return variables;
    const masked = new Map(this.flow.variables);
    for (const name of masked.keys()) if (!variables.has(name)) masked.delete(name);
    for (const [name, value] of variables) {
      const written = this.flow.variables.get(name);
      if (written === undefined || printJson(written) !== printJson(value))
        masked.set(maskText(name, this.secrets), MASK);
    }
    return masked;
  }
}
