import { type Abilities, TaskFailure } from "@millrace/core";
import { openSpool } from "../../files/spool.ts";
import type { CloneProperties } from "./properties.ts";
import type { Remote } from "./remote.ts";

// Credentials reach git only as variables, which these fixed scripts read.
const HELPER = `!f() { [ "$1" != get ] || printf 'username=%s\\npassword=%s\\n' "$CLONE_USER" "$CLONE_PASSWORD"; }; f`;
const WITH_KEY = `
(umask 077
printf '%s\\n' "$CLONE_KEY" >"$CLONE_KEYS/key"
printf '%s\\n' "$CLONE_HOSTS" >"$CLONE_KEYS/hosts"
printf '%s\\n' '#!/bin/sh' 'printf "%s\\n" "$CLONE_PASSPHRASE"' >"$CLONE_KEYS/ask"
chmod 700 "$CLONE_KEYS/ask") && exec git "$@"`;
/** A sandbox's only way out is its proxy, which checks each address. */
const THROUGH_PROXY = `-o "ProxyCommand=socat - PROXY:127.0.0.1:%h:%p,proxyport=\${http_proxy##*:}"`;
const [KEPT_LINES, QUOTED_LINES] = [100, 3];

/** Runs one git command in the clone's folder, and gives the first lines that it printed. */
export type Git = (...args: string[]) => Promise<string[]>;

/** Every command goes through the task's runner, so an untrusted tenant's is in a sandbox. */
export async function withGit<T>(
  properties: CloneProperties,
  remote: Remote,
  folder: string,
  abilities: Abilities,
  work: (git: Git) => Promise<T>,
): Promise<T> {
  const { runner, signal, log, origin } = abilities;
  const workingDir = await abilities.workingDir();
  const hasKeys = Boolean(properties.privateKey || properties.knownHosts);
  // Never the working directory, which later tasks may save or cache. A sandbox's /tmp is its own, and goes with it.
  const spool = hasKeys && origin.trusted ? await openSpool() : undefined;
  const env = { ...httpVariables(properties, remote), ...sshVariables(properties, origin.trusted, spool?.pathOf("")) };
  const program = hasKeys ? (["/bin/sh", "-c", WITH_KEY, "git"] as const) : (["git"] as const);
  try {
    return await work(async (...args) => {
      const said = { stdout: [] as string[], stderr: [] as string[] };
      const onLine = (stream: keyof typeof said, line: string): Promise<void> | undefined => {
        if (stream === "stderr") log("DEBUG", line);
        if (said[stream].length < KEPT_LINES && line.trim()) said[stream].push(line.trim());
        return abilities.logBackPressure();
      };
      const { exitCode } = await runner.run({
        argv: [...program, "-C", folder, ...args],
        env,
        workingDir,
        onLine,
        signal,
      });
      if (exitCode === 0) return said.stdout;
      throw new TaskFailure(`git ${args[0]} failed for ${remote.url}: ${reasonIn(said.stderr)}`, { exitCode });
    });
  } finally {
    await spool?.remove();
  }
}

function reasonIn(lines: readonly string[]): string {
  if (lines.some((line) => /could not read Username/.test(line))) return 'the server wants a "username" and "password"';
  const last = lines.findIndex((line) => line.startsWith("fatal:"));
  return (last < 0 ? lines : lines.slice(0, last + 1)).slice(-QUOTED_LINES).join(" ");
}

function httpVariables(
  { readTimeout, trustedCaPemPath }: CloneProperties,
  { login, protocols }: Remote,
): Record<string, string> {
  // The empty helper drops any of the server's own, which could store the password. Ours answers one origin only.
  const settings = login
    ? [
        ["credential.helper", ""],
        [`credential.${login.origin}.helper`, HELPER],
      ]
    : [];
  const numbered = settings.flatMap(([key = "", value = ""], index): [string, string][] => [
    [`GIT_CONFIG_KEY_${index}`, key],
    [`GIT_CONFIG_VALUE_${index}`, value],
  ]);
  return {
    ...Object.fromEntries(numbered),
    GIT_CONFIG_COUNT: String(settings.length),
    GIT_ALLOW_PROTOCOL: protocols.join(":"),
    GIT_TERMINAL_PROMPT: "0",
    GIT_HTTP_LOW_SPEED_LIMIT: "1",
    GIT_HTTP_LOW_SPEED_TIME: String(Math.ceil(readTimeout / 1000)),
    LC_ALL: "C",
    ...(login && { CLONE_USER: login.username, CLONE_PASSWORD: login.password }),
    ...(trustedCaPemPath && { GIT_SSL_CAINFO: trustedCaPemPath }),
  };
}

function sshVariables(properties: CloneProperties, trusted: boolean, keys = "/tmp"): Record<string, string> {
  const { privateKey = "", passphrase = "", knownHosts = "", strictHostKeyChecking } = properties;
  const options = [
    `-o StrictHostKeyChecking=${knownHosts || strictHostKeyChecking ? "yes" : "accept-new"}`,
    "-o PreferredAuthentications=publickey",
    privateKey ? '-o IdentitiesOnly=yes -i "$CLONE_KEYS/key"' : "",
    knownHosts || (privateKey && !strictHostKeyChecking) ? '-o UserKnownHostsFile="$CLONE_KEYS/hosts"' : "",
    trusted ? "" : THROUGH_PROXY,
  ];
  return {
    GIT_SSH_COMMAND: ["ssh", ...options].filter(Boolean).join(" "),
    CLONE_KEYS: keys,
    CLONE_KEY: privateKey.trim().replaceAll("\r\n", "\n"),
    CLONE_HOSTS: knownHosts,
    ...(privateKey && { CLONE_PASSPHRASE: passphrase, SSH_ASKPASS: `${keys}/ask`, SSH_ASKPASS_REQUIRE: "force" }),
  };
}
