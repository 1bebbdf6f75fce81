import { isUtf8 } from "node:buffer";
import { createInterface } from "node:readline";
import { buffer } from "node:stream/consumers";
import { CommandFailure, EXIT } from "../failure.ts";
import type { Terminal } from "./output.ts";

/** All of standard input. A single line loses its line end, as `echo` adds one; a key file needs its last. */
export async function readInput({ stdin }: Terminal): Promise<string> {
  const bytes = await buffer(stdin());
  if (!isUtf8(bytes)) throw new CommandFailure("standard input must be text in UTF-8", EXIT.invalid);
  return bytes.toString().replace(/^([^\r\n]*)\r?\n$/, "$1");
}

export function ask(terminal: Terminal, question: string): Promise<string> {
  return readLine(terminal, { output: terminal.stderr.stream, prompt: `${question}: ` });
}

/** From a prompt that shows nothing of it, or from standard input where nobody is typing. */
export async function askSecret(terminal: Terminal, question: string): Promise<string> {
  if (!terminal.stdin().isTTY) return readInput(terminal);
  // With no output, readline turns the echo off and draws nothing. Only then is it safe to invite typing.
  const answer = readLine(terminal, {});
  terminal.stderr.stream.write(`${question}: `);
  return answer.finally(() => terminal.stderr.line(""));
}

function readLine({ stdin }: Terminal, shown: { output?: NodeJS.WritableStream; prompt?: string }): Promise<string> {
  const reader = createInterface({ input: stdin(), terminal: true, historySize: 0, ...shown });
  if (shown.output) reader.prompt();
  return new Promise<string>((resolve, reject) => {
    reader.once("line", resolve).once("close", () => reject(new CommandFailure("stopped, with nothing changed")));
  }).finally(() => reader.close());
}
