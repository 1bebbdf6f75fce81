import { once } from "node:events";
import { isIP, type Socket } from "node:net";
import { checkServerIdentity, connect } from "node:tls";
import type { Client } from "pg";
import { containFaults } from "../../../http/contain-faults.ts";
import { dial, type ServerAbilities } from "../server/connect.ts";
import type { Host } from "../server/url.ts";
import type { Settings } from "./settings.ts";

const SSL_REQUEST = 80_877_103;
const CANCEL_REQUEST = 80_877_102;

export interface Link {
  readonly client: Client;
  readonly socket: Socket;
  readonly host: Host;
}

/** `pg` fills whatever it is not given from the environment and ~/.pgpass, so it is given everything. */
export async function logIn(host: Host, settings: Settings, abilities: ServerAbilities): Promise<Link> {
  const { default: pg } = await import("pg");
  return dial(host, settings.connectTimeout, abilities, async (plain) => {
    const socket = await encrypt(plain, host, settings);
    containFaults(socket);
    // `pg` expects to connect its socket itself.
    Object.assign(socket, { connect: () => process.nextTick(() => socket.emit("connect")) });
    const options = {
      ...{ ...host, user: settings.startup.user, database: settings.startup.database },
      ...{ ssl: false, sslnegotiation: "postgres" as const, client_encoding: "utf8", stream: () => socket },
      enableChannelBinding: socket !== plain,
      password(): string {
        if (!settings.password) throw new Error('the server asks for a "password", and there is none');
        return settings.password;
      },
    };
    const client = Object.assign(new pg.Client(options), { getStartupConf: () => settings.startup });
    // A statement that is running gets the error too, and the next one fails.
    client.on("error", () => undefined);
    await client.connect();
    return { client, socket, host };
  });
}

/** The server closes the connection once it has passed the request on. */
export async function cancel({ client, host }: Link, settings: Settings, abilities: ServerAbilities): Promise<void> {
  const { processID, secretKey } = client as Client & { processID: number; secretKey: number };
  const socket = await dial(host, settings.connectTimeout, abilities, (plain) => encrypt(plain, host, settings));
  socket.resume().write(packet(CANCEL_REQUEST, processID, secretKey));
  await new Promise((resolve) => socket.once("close", resolve));
  abilities.signal.throwIfAborted();
}

/** `pg` can't go on without TLS when the server has none, which is what JDBC does by default. */
async function encrypt(socket: Socket, { host }: Host, { mode, secureContext }: Settings): Promise<Socket> {
  if (mode === "disable") return socket;
  socket.write(packet(SSL_REQUEST));
  const answer = String((await once(socket, "data"))[0]);
  if (answer === "N" && mode === "prefer") return socket;
  if (answer === "N") throw new Error("the server has no TLS, which the SSL mode requires");
  if (answer !== "S") throw new Error("the server does not answer as PostgreSQL does");
  const secure = connect({
    ...{ socket, host, secureContext, servername: isIP(host) ? undefined : host },
    rejectUnauthorized: mode.startsWith("verify"),
    checkServerIdentity: mode === "verify-full" ? checkServerIdentity : () => undefined,
  });
  await once(
    secure.on("error", () => undefined),
    "secureConnect",
  );
  return secure;
}

function packet(...numbers: number[]): Buffer {
  const bytes = Buffer.alloc(4 + 4 * numbers.length);
  [bytes.length, ...numbers].forEach((number, index) => bytes.writeInt32BE(number, 4 * index));
  return bytes;
}
