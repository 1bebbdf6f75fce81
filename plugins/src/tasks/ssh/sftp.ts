import type { EventEmitter } from "node:events";
import { posix } from "node:path";
import { promisify } from "node:util";
import { type Abilities, refused, TaskFailure } from "@millrace/core";
import type { SFTPWrapper } from "ssh2";
import { z } from "zod";
import { unlessAborted } from "../../http/unless-aborted.ts";
import { serverProperties, withSsh } from "./connection.ts";

const NO_SUCH_FILE = 2;
const NO_PROXY = "tasks connect directly, so that each address can be checked";

export const sftpProperties = serverProperties.extend({
  keyfile: z.string().optional().describe("The text of a private key, in OpenSSH's form or as PEM."),
  passphrase: z.string().optional().describe("Its passphrase."),
  rootDir: z
    .boolean()
    .default(true)
    .describe("Take every path, even with a leading slash, from the user's own folder."),
  proxyHost: refused(NO_PROXY),
  proxyAddress: refused(NO_PROXY),
});

export type SftpProperties = z.output<typeof sftpProperties>;

/** `work` is given the path as the server is to see it. */
export function withSftp<T>(
  properties: SftpProperties,
  written: string,
  abilities: Abilities,
  work: (sftp: SFTPWrapper, path: string) => Promise<T>,
): Promise<T> {
  const path = posix.join(properties.rootDir ? "." : "/", written);
  return withSsh({ ...properties, privateKey: properties.keyfile }, abilities, (client, lost) => {
    const done = promisify(client.sftp.bind(client))()
      .then((sftp) => work(sftp, path))
      .catch((cause: Error) => {
        if (cause instanceof TaskFailure) throw cause;
        const isRelative = isMissing(cause) && properties.rootDir && written.startsWith("/");
        const hint = isRelative ? `. Paths start in the user's own folder, unless "rootDir" is false` : "";
        throw new TaskFailure(`SFTP failed for ${written}: ${cause.message}${hint}`, { cause });
      });
    return unlessAborted(Promise.race([done, lost]), abilities.signal);
  });
}

/** A stream closes its file after its user has stopped listening. If the connection goes first, that must not end the worker. */
export function quiet<Stream extends EventEmitter>(stream: Stream): Stream {
  return stream.on("error", () => undefined);
}

export function isMissing(error: unknown): boolean {
  return (error as { code?: unknown }).code === NO_SUCH_FILE;
}

export function addressOf({ host, port }: SftpProperties, path: string): string {
  return `sftp://${host}:${port}${posix.join("/", path).split("/").map(encodeURIComponent).join("/")}`;
}

export async function makeFolder(sftp: SFTPWrapper, path: string): Promise<void> {
  const exists = (): Promise<boolean> => new Promise((resolve) => sftp.stat(path, (error) => resolve(!error)));
  if (path === posix.dirname(path) || (await exists())) return;
  await makeFolder(sftp, posix.dirname(path));
  const error = await new Promise<Error | null | undefined>((resolve) => sftp.mkdir(path, resolve));
  // Another task may have made it meanwhile.
  if (error && !(await exists())) throw error;
}
