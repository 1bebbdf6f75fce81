import {
  type DeploymentProblem,
  describeItem,
  type Diagnostic,
  hasErrors,
  itemId,
  type ItemKey,
  TaskFailure,
} from "@millrace/core";
import { ServiceError } from "../errors.ts";

/** Where a problem is. */
export type Place = Pick<DeploymentProblem, "file" | "line" | "column">;

/** Gathers all that is wrong with a deployment, so that it can be mended in one go. */
export class Problems {
  private readonly found: DeploymentProblem[] = [];
  private readonly claimed = new Map<string, Place>();

  get hasErrors(): boolean {
    return hasErrors(this.found);
  }

  /** Those that are about no file come last. */
  sorted(): DeploymentProblem[] {
    const fileOf = ({ file }: Place): string => file ?? "\uFFFF";
    return this.found.toSorted((a, b) =>
      fileOf(a) === fileOf(b) ? (a.line ?? 0) - (b.line ?? 0) : fileOf(a) < fileOf(b) ? -1 : 1,
    );
  }

  /** A diagnostic's own line wins over that of the place. */
  add({ file, line, column }: Place, diagnostics: readonly Diagnostic[]): void {
    for (const one of diagnostics)
      this.found.push({ ...one, file, line: one.line ?? line, column: one.column ?? column });
  }

  error(place: Place, message: string): void {
    this.add(place, [{ severity: "ERROR", message }]);
  }

  warn(place: Place, message: string): void {
    this.add(place, [{ severity: "WARNING", message }]);
  }

  /** False, with an error, if another file is the same item. */
  claim(place: Place, item: ItemKey): boolean {
    const other = this.claimed.get(itemId(item));
    if (other) this.error(place, `the ${describeItem(item)} is also in ${other.file}. Remove one of them`);
    else this.claimed.set(itemId(item), place);
    return !other;
  }

  isClaimed(item: ItemKey): boolean {
    return this.claimed.has(itemId(item));
  }

  /** A refusal becomes an error at this place, and the result is then undefined. */
  async noting<T>(place: Place, work: () => Promise<T> | T): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof ServiceError && error.diagnostics) this.add(place, error.diagnostics);
      else if (error instanceof ServiceError || error instanceof TaskFailure) this.error(place, error.message);
      else throw error;
      return undefined;
    }
  }
}
