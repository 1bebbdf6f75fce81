import { addAbortSignal, type Duplex } from "node:stream";
import { pipeline } from "node:stream/promises";
import type Docker from "dockerode";
import type { Exec } from "../relay.ts";
import { demultiplex } from "./logs.ts";

const STDOUT = 1;

/** Unlike what an attached container prints, an exec's output does not end up in the engine's log. */
export function execIn(container: Docker.Container): Exec {
  return async function* (argv, input, signal) {
    const exec = await container.exec({ Cmd: argv, AttachStdin: true, AttachStdout: true, AttachStderr: true });
    const socket: Duplex = addAbortSignal(signal, await exec.start({ hijack: true, stdin: true }));
    pipeline(input, socket).catch(() => undefined);
    for await (const frames of demultiplex(socket)) {
      for (const { kind, bytes } of frames) if (kind === STDOUT) yield bytes;
    }
  };
}
