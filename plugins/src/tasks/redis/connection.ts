import { once } from "node:events";
import { isIP, type Socket } from "node:net";
import { connect } from "node:tls";
import { type Abilities, TaskFailure } from "@millrace/core";
import type { Redis } from "ioredis";
import { z } from "zod";
import { containFaults } from "../../http/contain-faults.ts";
import { networkReason } from "../../http/network-failure.ts";
import { CONNECT_TIMEOUT, dial } from "../sql/server/connect.ts";
import { withoutSecrets } from "../sql/session.ts";

const FORM = "redis://USER:PASSWORD@HOST:PORT/DATABASE, or rediss:// for TLS, of which only the host is needed";
/** Room for the replies to the login, and for the framing of the rest. */
const OVERHEAD_BYTES = 4096;

export const url = z.string().describe(`The server: ${FORM}.`);

interface Address {
  readonly host: string;
  readonly port: number;
  readonly isSecure: boolean;
  readonly username: string;
  readonly password: string;
  readonly database: number;
}

function readAddress(written: string): Address {
  try {
    const { protocol, hostname, port, username, password, pathname, search } = new URL(written.trim());
    if (/^rediss?:$/.test(protocol) && hostname && /^\/?\d*$/.test(pathname) && !search) {
      // As for Kestra's client, one word before the @ is a password.
      const [user, secret] = password ? [username, password] : ["", username];
      return {
        ...{ host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || 6379), isSecure: protocol === "rediss:" },
        ...{ username: decodeURIComponent(user), password: decodeURIComponent(secret) },
        database: Number(pathname.slice(1)),
      };
    }
  } catch {
    // The parser's own message would show the password.
  }
  throw new TaskFailure(`"url" must be ${FORM}`);
}

/** Connects through the guard on addresses, logs in, and disconnects once the work is done. */
export async function withRedis<Result>(
  written: string,
  abilities: Abilities,
  work: (redis: Redis) => Promise<Result>,
): Promise<Result> {
  const address = readAddress(written);
  const { host, port, username, password, database } = address;
  const { outputLimit, signal } = abilities;
  let socket: Socket | undefined;
  let fault: unknown;
  try {
    const redis = await dial(address, CONNECT_TIMEOUT, abilities, async (plain) => {
      const stream = (socket = address.isSecure ? await encrypt(plain, host) : plain);
      containFaults(stream);
      const client = await clientOn(stream, (error) => (fault ??= error));
      stream.on("data", () => {
        if (stream.bytesRead > outputLimit.bytes + OVERHEAD_BYTES)
          stream.destroy(new Error(`its answer is too large for an output: ${outputLimit.description}`));
      });
      // Given these as options, the client would go on in database 0 after a refusal.
      if (password) await (username ? client.auth(username, password) : client.auth(password));
      if (database > 0) await client.select(database);
      return client;
    });
    return await work(redis);
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof TaskFailure) throw error;
    const reason = withoutSecrets(networkReason(fault ?? error), [password]);
    throw new TaskFailure(`Redis at ${host}:${port} failed: ${reason}`);
  } finally {
    socket?.destroy();
  }
}

async function encrypt(socket: Socket, host: string): Promise<Socket> {
  const secure = connect({ socket, host, servername: isIP(host) ? undefined : host }).on("error", () => undefined);
  await once(secure, "secureConnect");
  return secure;
}

/** A client that has this one connection, and never makes another. */
async function clientOn(socket: Socket, onFault: (error: unknown) => void): Promise<Redis> {
  const { AbstractConnector, Redis } = await import("ioredis");
  class Connector extends AbstractConnector {
    constructor() {
      super(0);
    }
    connect(): Promise<Socket> {
      return Promise.resolve(socket);
    }
  }
  const client = new Redis({
    ...{ Connector, lazyConnect: true, retryStrategy: () => null },
    ...{ protocol: 2, enableReadyCheck: false, disableClientInfo: true },
  });
  await client.on("error", onFault).connect();
  return client;
}
