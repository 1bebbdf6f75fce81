import type { JsonOption } from "../groups/registry.ts";
import { findContext, readContexts, shownContext, withoutContext, writeContexts } from "../remote/contexts.ts";
import { readRemote } from "../settings/remote.ts";
import { type Terminal, warn } from "../terminal/output.ts";
import { printResult, table } from "../terminal/results.ts";

export async function listContexts(options: JsonOption, { env, stdout }: Terminal): Promise<void> {
  const saved = await readContexts(readRemote(env).contextsFile);
  const contexts = saved.contexts.map((one) => ({ ...shownContext(one), current: one.name === saved.current }));
  const rows = contexts.map(({ current, name, url, tenant, user }) => [current ? "*" : "", name, url, tenant, user]);
  const lines =
    rows.length > 0
      ? table(["", "NAME", "URL", "TENANT", "USER"], rows)
      : ["There are no saved logins. Run millrace login."];
  printResult(stdout, options, { contexts }, lines);
}

export async function useContext(name: string, options: JsonOption, { env, stdout, stderr }: Terminal): Promise<void> {
  const { contextsFile, url } = readRemote(env);
  const saved = await readContexts(contextsFile);
  const context = findContext(saved, name);
  await writeContexts(contextsFile, { ...saved, current: name });
  if (url !== undefined) warn("MILLRACE_URL is set, and wins over the current context", stderr);
  printResult(stdout, options, shownContext(context), [
    `Now using "${name}": ${context.url}, tenant ${context.tenant}.`,
  ]);
}

export async function removeContext(name: string, options: JsonOption, { env, stdout }: Terminal): Promise<void> {
  const { contextsFile } = readRemote(env);
  const saved = await readContexts(contextsFile);
  const context = findContext(saved, name);
  await writeContexts(contextsFile, withoutContext(saved, name));
  printResult(stdout, options, shownContext(context), [`Removed "${name}". Its token is not revoked.`]);
}
