import type { Problem } from "../yaml/tree.ts";

/** A problem with a flow or with what it was given. Lines and columns start at 1. */
export interface Diagnostic {
  readonly severity: "ERROR" | "WARNING";
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
  readonly endLine?: number;
  readonly endColumn?: number;
  /** The id of the input that it is about. */
  readonly input?: string;
}

/** Finds the line and the column of an offset into the source. */
export function positionsIn(source: string): (offset: number) => [line: number, column: number] {
  const lineStarts = [0, ...Array.from(source.matchAll(/\n/g), ({ index }) => index + 1)];
  return (offset) => {
    let [low, high] = [0, lineStarts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return [low + 1, offset - (lineStarts[low] ?? 0) + 1];
  };
}

/** Gives each problem its line and column, in the order of the source. */
export function locate(problems: readonly Problem[], source: string): Diagnostic[] {
  if (problems.length === 0) return [];
  const position = positionsIn(source);
  // An anchored node is read once for each alias of it, and would be reported as often.
  const distinct = new Map(problems.map((problem) => [`${problem.span[0]} ${problem.message}`, problem]));
  return [...distinct.values()]
    .sort((a, b) => a.span[0] - b.span[0])
    .map(({ severity, message, span: [start, end] }) => {
      const [line, column] = position(start);
      const [endLine, endColumn] = position(source[end - 1] === "\n" && end > start ? end - 1 : end);
      return { severity, message, line, column, endLine, endColumn };
    });
}

/** `deploy.yaml:14:5  task "notify": unknown property "mesage". Did you mean "message"?` */
export function formatDiagnostic({ severity, message, line, column }: Diagnostic, file?: string): string {
  const place = [file, line, column].filter((part) => part !== undefined).join(":");
  return `${place && `${place}  `}${severity === "WARNING" ? "warning: " : ""}${message}`;
}

export function hasErrors(problems: readonly Diagnostic[]): boolean {
  return problems.some(({ severity }) => severity === "ERROR");
}
