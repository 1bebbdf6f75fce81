import type { Readable, Writable } from "node:stream";
import { styleText } from "node:util";

type Style = Parameters<typeof styleText>[0];

/** One of the two output streams. It has colour only where a person is looking. */
export class Output {
  private readonly coloured: boolean;

  constructor(readonly stream: Writable & Partial<Pick<NodeJS.WriteStream, "isTTY" | "hasColors" | "columns">>) {
    this.coloured = Boolean(stream.isTTY && stream.hasColors?.());
  }

  /** Prints JSON text. It may hold the control characters above ASCII as they are, which a terminal would obey. */
  json(text: string): void {
    this.line(text.replace(/[\x7f-\x9f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`));
  }

  line(text: string): void {
    this.stream.write(`${text}\n`);
  }

  paint(style: Style, text: string): string {
    return this.coloured ? styleText(style, text, { validateStream: false }) : text;
  }
}

/** All that a command has of the process around it. */
export interface Terminal {
  readonly stdout: Output;
  readonly stderr: Output;
  /** A function, because merely opening standard input can disturb whoever else reads it. */
  readonly stdin: () => Readable & { readonly isTTY?: boolean };
  readonly env: NodeJS.ProcessEnv;
}

export const stdout = new Output(process.stdout);
export const stderr = new Output(process.stderr);

export function warn(message: string, output: Output = stderr): void {
  output.line(`millrace: ${printable(message)}`);
}

/** A flow's text can't be allowed to move the cursor or retitle the window. Colour codes are dropped, not shown. */
export function printable(text: string): string {
  // eslint-disable-next-line no-control-regex -- Control characters are what it looks for.
  return text.replace(/\x1b\[[\d;]*m/g, "").replace(/[^\P{Cc}\t\n]/gu, "\uFFFD");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
