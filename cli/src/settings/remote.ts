import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

export const REMOTE_NAMES = ["MILLRACE_URL", "MILLRACE_TOKEN", "MILLRACE_TENANT"];

export interface RemoteSettings {
  readonly url?: string;
  readonly token?: string;
  readonly tenant?: string;
  readonly contextsFile: string;
}

/** Read apart from the server's settings, so that a mistake in those does not stop a command that only talks to one. */
export function readRemote(env: NodeJS.ProcessEnv): RemoteSettings {
  const chosen = [env.XDG_CONFIG_HOME, env.APPDATA].find((folder) => folder && isAbsolute(folder));
  return {
    url: env.MILLRACE_URL || undefined,
    token: env.MILLRACE_TOKEN?.trim() || undefined,
    tenant: env.MILLRACE_TENANT || undefined,
    contextsFile: join(chosen ?? join(homedir(), ".config"), "millrace", "contexts.json"),
  };
}
