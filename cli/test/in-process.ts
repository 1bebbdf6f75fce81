import { PassThrough, Readable } from "node:stream";
import { authenticate, createApiToken } from "@millrace/services";
import { ADA, serve } from "../../api/test/served.ts";
import { ENTRANCE } from "../../services/test/instance.ts";
import { runCommand } from "../src/program.ts";
import { Output } from "../src/terminal/output.ts";
import { folderWith } from "./command.ts";

export interface Around {
  env?: Record<string, string | undefined>;
  stdin?: string | Buffer | Readable;
  isTTY?: boolean;
}

/** Runs a command in this process. `output` grows as it prints, and `json` is its standard output, parsed. */
export function command(args: string[], { env = {}, stdin = "", isTTY = false }: Around = {}) {
  const output = { stdout: "", stderr: "" };
  const [stdout, stderr] = ["stdout", "stderr"].map(
    (name) =>
      new Output(
        Object.assign(
          new PassThrough().on("data", (chunk) => (output[name] += chunk)),
          { isTTY },
        ),
      ),
  );
  const input = stdin instanceof Readable ? stdin : Readable.from([Buffer.from(stdin)]);
  const terminal = { stdout, stderr, stdin: () => input, env: { XDG_CONFIG_HOME: folderWith(), ...env } };
  const ended = runCommand(args, terminal, "0.0.0").then(async (code) => {
    await new Promise(setImmediate);
    return { code, ...output };
  });
  return Object.assign(ended, { output, json: async () => JSON.parse((await ended).stdout) });
}

/** The API on a port, and `cli`, which runs commands against it as its admin. */
export async function serveForCli(parts = {}) {
  const served = await serve(parts);
  const actor = await authenticate(served.app, ADA, ENTRANCE);
  const { token } = await createApiToken(served.app, actor, "test");
  const env = { MILLRACE_URL: served.origin, MILLRACE_TOKEN: token };
  const cli = (args: string[], around: Around = {}) => command(args, { ...around, env: { ...env, ...around.env } });
  return { ...served, actor, token, cli };
}
