import { defineTask, ignored, refused, TaskFailure, toDataMap } from "@millrace/core";
import { z } from "zod";
import { shellWord } from "../scripts/invocation.ts";
import { scriptOutputs, scriptProperties } from "../scripts/properties.ts";
import { ScriptProtocol } from "../scripts/protocol.ts";
import { serverProperties, withSsh } from "./connection.ts";
import { type RemoteCommand, runRemotely } from "./remote-process.ts";

const NO_CONFIG = "the worker's own SSH configuration is not read. Give a password or a private key";

const properties = serverProperties.extend({
  authMethod: z.enum(["PASSWORD", "PUBLIC_KEY"]).optional().describe("Use only this. By default, whatever is given."),
  privateKey: z.string().optional().describe("A private key, in OpenSSH's form or as PEM."),
  privateKeyPassphrase: z.string().optional().describe("Its passphrase."),
  commands: z.array(z.string()).min(1).describe("Lines for the user's shell. The last one gives the exit code."),
  env: z
    .record(z.string().regex(/^[A-Za-z_]\w*$/, "must be a variable's name"), z.string())
    .default({})
    .describe("Environment variables."),
  posixShell: z
    .boolean()
    .default(true)
    .describe("If false, the commands are sent as they are, and the server takes only the `env` that it accepts."),
  pty: z.boolean().default(false).describe("Run in a terminal. Standard error then comes as standard output."),
  captureOutput: z.boolean().default(false).describe("Give standard output as `stdout`, besides logging it."),
  skipOnExitCode: scriptProperties.shape.skipOnExitCode,
  warningOnStdErr: ignored("only the exit code decides how the task ends"),
  openSSHConfigDir: refused(NO_CONFIG),
  openSSHConfigPath: refused(NO_CONFIG),
});

export const sshCommand = defineTask({
  type: "fs.ssh.Command",
  summary: "Run commands on another machine, over SSH.",
  properties,
  outputs: scriptOutputs.pick({ exitCode: true, vars: true }).extend({
    stdOutLineCount: z.int().describe("How many lines came on standard output."),
    stdErrLineCount: z.int().describe("How many came on standard error."),
    stdout: z.string().optional().describe("With `captureOutput`, the lines of standard output."),
  }),
  examples: [
    {
      title: "Ask a server how full it is",
      properties: {
        ...{ host: "files.example.com", username: "deploy", password: "{{ inputs.token }}" },
        ...{ commands: ["df -h /srv"], captureOutput: true },
      },
    },
  ],

  async run(given, abilities) {
    const { authMethod, captureOutput, pty } = given;
    const { outputLimit } = abilities;
    const protocol = new ScriptProtocol(abilities);
    const counts = { stdout: 0, stderr: 0 };
    const captured: string[] = [];
    let capturedBytes = 0;
    function onLine(stream: "stdout" | "stderr", line: string): Promise<void> | undefined {
      counts[stream]++;
      protocol.read(stream, line);
      if (captureOutput && stream === "stdout") {
        captured.push(line);
        if ((capturedBytes += Buffer.byteLength(line) + 1) > outputLimit.bytes)
          throw new TaskFailure(`the output is too large for "captureOutput": ${outputLimit.description}`);
      }
      return abilities.logBackPressure();
    }
    const login = {
      ...given,
      password: authMethod === "PUBLIC_KEY" ? undefined : given.password,
      privateKey: authMethod === "PASSWORD" ? undefined : given.privateKey,
      passphrase: given.privateKeyPassphrase,
    };
    // OpenSSH passes no signal on to a command of root's.
    const command = { ...invocationOf(given), pty, onLine, tellsPid: given.posixShell && given.username === "root" };
    const exitCode = await withSsh(login, abilities, (client, lost) => runRemotely(client, lost, command, abilities));
    const outputs = {
      ...{ exitCode, vars: protocol.vars, stdOutLineCount: counts.stdout, stdErrLineCount: counts.stderr },
      stdout: captureOutput ? captured.join("\n") : undefined,
    };
    const skips = [given.skipOnExitCode].flat().includes(exitCode);
    if (exitCode === 0 && !skips) return outputs;
    throw new TaskFailure(`the command failed with exit code ${exitCode}`, {
      exitCode,
      skips,
      outputs: toDataMap(outputs),
    });
  },
});

function invocationOf({
  commands,
  env,
  posixShell,
  pty,
}: z.output<typeof properties>): Pick<RemoteCommand, "script" | "stdin" | "env"> {
  const script = commands.join("\n");
  if (!posixShell || Object.keys(env).length === 0) return { script, stdin: "", env };
  const exports = Object.entries(env)
    .map(([name, value]) => `export ${name}=${shellWord(value)}\n`)
    .join("");
  // Values go by standard input, since others on the server can read a command line. A terminal would echo them.
  return pty
    ? { script: exports + script, stdin: "", env: {} }
    : { script: `eval "$(cat)"\n${script}`, stdin: exports, env: {} };
}
