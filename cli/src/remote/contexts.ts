import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { didYouMean } from "@millrace/core";
import { z } from "zod";
import { CommandFailure, EXIT, reasonOf } from "../failure.ts";
import { writeWhole } from "../write-whole.ts";

const CONTEXT = z.object({
  name: z.string(),
  url: z.url(),
  tenant: z.string(),
  user: z.string(),
  token: z.string(),
  /** Set if `login` made the token, which is then ours to revoke. */
  tokenId: z.string().optional(),
});
const FILE = z.object({ current: z.string().optional(), contexts: z.array(CONTEXT) });

/** A saved login. */
export type Context = z.infer<typeof CONTEXT>;
export type Contexts = z.infer<typeof FILE>;

export async function readContexts(file: string): Promise<Contexts> {
  const text = await readFile(file, "utf8").catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ENOENT") throw new CommandFailure(`can't read ${file}: ${reasonOf(error)}`);
  });
  if (text === undefined) return { contexts: [] };
  try {
    return FILE.parse(JSON.parse(text));
  } catch {
    // The parser's own message would quote the tokens.
    throw new CommandFailure(`${file} is damaged. Mend it, or remove it and log in again.`, EXIT.invalid);
  }
}

/** It holds tokens, so it is not open to others even for a moment. */
export async function writeContexts(file: string, contexts: Contexts): Promise<void> {
  const text = `${JSON.stringify(contexts, null, 2)}\n`;
  try {
    await mkdir(dirname(file), { recursive: true, mode: 0o700 });
    await writeWhole(file, (draft) => writeFile(draft, text, { mode: 0o600, flag: "wx" }));
  } catch (error) {
    throw new CommandFailure(`can't write ${file}: ${reasonOf(error)}`);
  }
}

/** By default, the current one. */
export function findContext({ contexts, current }: Contexts, name = current): Context {
  if (name === undefined) {
    const advice = contexts.length > 0 ? "millrace context use NAME" : "millrace login URL";
    throw new CommandFailure(`not signed in. Run ${advice}, or set MILLRACE_URL and MILLRACE_TOKEN.`, EXIT.denied);
  }
  const found = contexts.find((one) => one.name === name);
  if (found) return found;
  const names = contexts.map((one) => one.name);
  throw new CommandFailure(`there is no context "${name}".${didYouMean(name, names)}`, EXIT.notFound);
}

/** No other becomes the current one, or the next command would go to a server that nobody chose. */
export function withoutContext({ contexts, current }: Contexts, name: string): Contexts {
  return { current: current === name ? undefined : current, contexts: contexts.filter((one) => one.name !== name) };
}

export function shownContext({ name, url, tenant, user }: Context): Omit<Context, "token" | "tokenId"> {
  return { name, url, tenant, user };
}
