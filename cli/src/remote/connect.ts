import { CommandFailure, EXIT } from "../failure.ts";
import type { RemoteOptions } from "../groups/registry.ts";
import { readRemote } from "../settings/remote.ts";
import type { Terminal } from "../terminal/output.ts";
import { Client } from "./client.ts";
import { type Context, findContext, readContexts } from "./contexts.ts";

/** Options win over the environment, and that over the current context. A saved token goes only to its own address. */
export async function connect(options: RemoteOptions, { env, stderr }: Terminal): Promise<Client> {
  const settings = readRemote(env);
  const clientOf = ({ url, token }: Pick<Context, "url" | "token">): Client =>
    new Client({ url, authorization: `Bearer ${token}` }, stderr);

  if (options.context !== undefined) {
    const context = findContext(await readContexts(settings.contextsFile), options.context);
    const { url = context.url, tenant = context.tenant } = options;
    if (serverAddress(url) === context.url && tenant === context.tenant) return clientOf(context);
    const finding = `the context "${context.name}" is for the tenant ${context.tenant} at ${context.url}`;
    throw new CommandFailure(`${finding}. Leave out --url and --tenant.`, EXIT.invalid);
  }
  const tenant = options.tenant ?? settings.tenant;
  const given = options.url ?? settings.url;
  const url = given === undefined ? undefined : serverAddress(given);
  if (settings.token !== undefined) {
    if (url === undefined)
      throw new CommandFailure("MILLRACE_TOKEN needs MILLRACE_URL or --url, to say where to send it", EXIT.invalid);
    const client = clientOf({ url, token: settings.token });
    if (tenant !== undefined) await identify(client, tenant);
    return client;
  }
  const saved = await readContexts(settings.contextsFile);
  const address = url ?? findContext(saved).url;
  const there = saved.contexts.filter((one) => one.url === address);
  // A token is for one tenant, so another tenant needs another context.
  const fitting = there.filter((one) => tenant === undefined || one.tenant === tenant);
  const context = fitting.find(({ name }) => name === saved.current) ?? (fitting.length === 1 ? fitting[0] : undefined);
  if (context) return clientOf(context);
  if (fitting.length > 1)
    throw new CommandFailure(`several contexts are for ${address}. Choose one with --context.`, EXIT.invalid);
  const place = tenant === undefined ? address : `the tenant "${tenant}" at ${address}`;
  throw new CommandFailure(`not signed in to ${place}. Run millrace login, or set MILLRACE_TOKEN.`, EXIT.denied);
}

/** Whose token it is. A server takes a token's own tenant whatever is asked for, so a mismatch is caught here. */
export async function identify(client: Client, wanted?: string): Promise<Pick<Context, "tenant" | "user">> {
  type Result = { viewer: { tenant: { id: string }; user: { email: string } } };
  const { tenant, user } = (await client.query<Result>("{ viewer { tenant { id } user { email } } }")).viewer;
  if (wanted === undefined || wanted === tenant.id) return { tenant: tenant.id, user: user.email };
  throw CommandFailure.of("FORBIDDEN", `the token is for the tenant "${tenant.id}", not "${wanted}"`);
}

/** A server's address in its one form. It is never quoted in an error, as it may hold a password. */
export function serverAddress(given: string): string {
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new CommandFailure("the server's address must start with https:// or http://", EXIT.invalid);
  if (url.username || url.password)
    throw new CommandFailure("the server's address can't hold a name or a password", EXIT.invalid);
  // A server has no path, so one that is there was copied from a page.
  return url.origin;
}
