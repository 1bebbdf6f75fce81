import type { Socket } from "node:net";
import type { SocksProxy } from "@millrace/core";
import type { buildConnector } from "undici";
import { networkReason } from "./network-failure.ts";

/** Connects through a proxy, which looks up the host. `secure` adds TLS to such a connection. */
export function socksConnector(
  proxy: SocksProxy,
  timeout: number,
  secure: buildConnector.connector,
): buildConnector.connector {
  return (target, callback) => {
    const isSecure = target.protocol === "https:";
    tunnel(proxy, target.hostname, Number(target.port) || (isSecure ? 443 : 80), timeout)
      .then((socket) => (isSecure ? secure({ ...target, httpSocket: socket }, callback) : callback(null, socket)))
      .catch((error: unknown) => callback(new Error(`the SOCKS proxy: ${networkReason(error)}`), null));
  };
}

async function tunnel(proxy: SocksProxy, host: string, port: number, timeout: number): Promise<Socket> {
  const { SocksClient } = await import("socks");
  const { socket } = await SocksClient.createConnection({
    proxy: { type: 5, host: proxy.host, port: proxy.port, userId: proxy.username, password: proxy.password },
    command: "connect",
    destination: { host, port },
    timeout,
  });
  return socket;
}
