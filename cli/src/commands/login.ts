import { hostname } from "node:os";
import { CommandFailure, EXIT } from "../failure.ts";
import type { RemoteOptions } from "../groups/registry.ts";
import { Client } from "../remote/client.ts";
import { identify, serverAddress } from "../remote/connect.ts";
import {
  type Context,
  findContext,
  readContexts,
  shownContext,
  withoutContext,
  writeContexts,
} from "../remote/contexts.ts";
import { readRemote } from "../settings/remote.ts";
import { type Terminal, warn } from "../terminal/output.ts";
import { ask, askSecret } from "../terminal/prompt.ts";
import { printResult } from "../terminal/results.ts";

export interface LoginOptions extends Omit<RemoteOptions, "url"> {
  readonly email?: string;
  readonly expiresIn: string;
  readonly tokenStdin?: boolean;
}

type Token = Pick<Context, "token" | "tokenId">;

const CREATE = `mutation($name: String!, $expiresIn: String) {
  createApiToken(name: $name, expiresIn: $expiresIn) { tokenId: id token }
}`;
const UNENCRYPTED = /^http:\/\/(?!(localhost|127(\.\d+){3}|\[::1\])(:|$))/;

export async function login(address: string | undefined, options: LoginOptions, terminal: Terminal): Promise<void> {
  const settings = readRemote(terminal.env);
  if (options.context !== undefined && !/^\w[\w.-]*$/.test(options.context))
    throw new CommandFailure("a context's name is made of letters, digits, dots, dashes and underscores", EXIT.invalid);
  const named = (await readContexts(settings.contextsFile)).contexts.find(({ name }) => name === options.context);
  const given = address ?? named?.url ?? settings.url;
  if (given === undefined)
    throw new CommandFailure("say which server, as in: millrace login https://millrace.example.com", EXIT.invalid);
  const url = serverAddress(given);
  if (UNENCRYPTED.test(url)) warn(`${url} is not https, so the network can read what you send`, terminal.stderr);
  const wanted = options.tenant ?? (named?.url === url ? named.tenant : settings.tenant);

  const token = await obtainToken(url, { ...options, tenant: wanted }, terminal);
  let context: Context;
  let replaced: Context | undefined;
  try {
    const { tenant, user } = await identify(clientOf({ url, ...token }, terminal), wanted);
    const name = options.context ?? defaultName(url, tenant);
    // Read again, as a prompt may have stood open for long.
    const saved = await readContexts(settings.contextsFile);
    replaced = saved.contexts.find((one) => one.name === name);
    context = { ...(replaced?.token === token.token && replaced), name, url, tenant, user, ...token };
    await writeContexts(settings.contextsFile, {
      current: name,
      contexts: [...withoutContext(saved, name).contexts, context],
    });
  } catch (error) {
    await revoke({ url, ...token }, terminal).catch(() => undefined);
    throw error;
  }
  if (replaced && replaced.token !== context.token) {
    await revoke(replaced, terminal).catch((error: Error) =>
      warn(`the context's earlier token was not revoked: ${error.message}`, terminal.stderr),
    );
  }
  printResult(terminal.stdout, options, shownContext(context), [
    `Signed in to ${url} as ${context.user}, in the tenant ${context.tenant}. The context is "${context.name}".`,
  ]);
}

export async function logout(options: RemoteOptions, terminal: Terminal): Promise<void> {
  const { contextsFile } = readRemote(terminal.env);
  const context = findContext(await readContexts(contextsFile), options.context);
  const revoked = await revoke(context, terminal).catch((error: CommandFailure) => {
    const advice = `Try again, or forget it with: millrace context remove ${context.name}`;
    throw CommandFailure.of(error.code, `the token was not revoked: ${error.message}. ${advice}`);
  });
  await writeContexts(contextsFile, withoutContext(await readContexts(contextsFile), context.name));
  const note = context.tokenId === undefined ? " Its token was made elsewhere, so it is not revoked." : "";
  printResult(terminal.stdout, options, { ...shownContext(context), revoked }, [
    `Signed out of ${context.url}.${note}`,
  ]);
}

async function obtainToken(url: string, options: LoginOptions, terminal: Terminal): Promise<Token> {
  if (options.tokenStdin) {
    if (options.email !== undefined) throw new CommandFailure("give --email or --token-stdin, not both", EXIT.invalid);
    const token = (await askSecret(terminal, "API token")).trim();
    if (token === "") throw new CommandFailure("there is no token on standard input", EXIT.invalid);
    return { token };
  }
  if (options.email === undefined) {
    const settings = readRemote(terminal.env);
    const isForHere = settings.url === undefined || serverAddress(settings.url) === url;
    if (settings.token !== undefined && isForHere) return { token: settings.token };
    if (!terminal.stdin().isTTY)
      throw new CommandFailure(
        "with nobody to ask, login needs --token-stdin, --email or MILLRACE_TOKEN",
        EXIT.invalid,
      );
  }
  const email = options.email ?? (await ask(terminal, "Email"));
  const pair = Buffer.from(`${email.trim()}:${await askSecret(terminal, "Password")}`);
  const client = new Client(
    { url, authorization: `Basic ${pair.toString("base64")}`, tenant: options.tenant },
    terminal.stderr,
  );
  const request = { name: `millrace login on ${hostname().slice(0, 40)}`, expiresIn: options.expiresIn };
  return (await client.query<{ createApiToken: Token }>(CREATE, request)).createApiToken;
}

/** Whether it revoked one. A token that was given to `login` may be in use elsewhere, and is left alone. */
async function revoke(context: Token & { url: string }, terminal: Terminal): Promise<boolean> {
  if (context.tokenId === undefined) return false;
  try {
    await clientOf(context, terminal).query("mutation($id: ID!) { revokeApiToken(id: $id) }", { id: context.tokenId });
    return true;
  } catch (error) {
    // It has expired, or was revoked already.
    if (error instanceof CommandFailure && error.code === "UNAUTHENTICATED") return false;
    throw error;
  }
}

function clientOf({ url, token }: Token & { url: string }, { stderr }: Terminal): Client {
  return new Client({ url, authorization: `Bearer ${token}` }, stderr);
}

function defaultName(url: string, tenant: string): string {
  const name = tenant === "main" ? new URL(url).host : `${new URL(url).host}-${tenant}`;
  return name.replace(/[^\w.-]+/g, "-").replace(/^-/, "");
}
