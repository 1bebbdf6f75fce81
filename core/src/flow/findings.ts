import { describeLimit, type Limits } from "../limits.ts";
import { loadYaml } from "../yaml/load.ts";
import type { Problem, Span, YamlNode } from "../yaml/tree.ts";
import { hasErrors } from "./diagnostic.ts";

/** Nobody reads more, and finding each costs time. */
const MAX_PROBLEMS = 500;

/** Ends the reading early. Its reason is already among the problems. */
class GaveUp extends Error {}

/** What is wrong with one source, and how much reading it has taken. */
export class Findings {
  readonly problems: Problem[] = [];
  private errors = 0;
  private work = 0;

  constructor(private readonly limits: Limits) {}

  get errorCount(): number {
    return this.errors;
  }

  /** Loads a normalized source and has `readRoot` read it. Undefined if any error was found on the way. */
  read<T>(source: string, readRoot: (root: YamlNode) => T | undefined): T | undefined {
    try {
      const { root, problems } = loadYaml(source, this.limits);
      problems.forEach(this.report);
      const result = root && readRoot(root);
      return hasErrors(this.problems) ? undefined : result;
    } catch (error) {
      if (error instanceof GaveUp) return undefined;
      throw error;
    }
  }

  readonly report = (problem: Problem): void => {
    const isError = problem.severity === "ERROR";
    if (isError && ++this.errors > MAX_PROBLEMS)
      this.giveUp(`there are more than ${MAX_PROBLEMS} errors, and the rest are not shown`, problem.span);
    if (isError || this.problems.length < MAX_PROBLEMS) this.problems.push(problem);
  };

  /** Defaults and templates are laid into every task that they apply to, so a small source can be a large flow. */
  readonly charge = (values: number, span: Span): void => {
    if ((this.work += values) <= this.limits.flowValues) return;
    this.giveUp(
      `with its aliases, defaults and templates laid in, the flow is too large: ${describeLimit(this.limits, "flowValues")}`,
      span,
    );
  };

  private giveUp(message: string, span: Span): never {
    this.problems.push({ severity: "ERROR", message, span });
    throw new GaveUp(message);
  }
}
