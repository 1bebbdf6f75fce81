import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";

/** As much of RFC 1928 and 1929 as a login and a connection by name take. Every name leads to loopback. */
export async function serveSocks(username: string, password: string) {
  const [targets, clients] = [[] as string[], [] as Socket[]];
  async function talk(client: Socket) {
    const ask = async (...answer: number[]): Promise<Buffer> => {
      client.write(Uint8Array.from(answer));
      return (await once(client, "data"))[0];
    };
    await once(client, "data");
    const login = await ask(5, 2);
    const right = [1, username.length, ...Buffer.from(username), password.length, ...Buffer.from(password)];
    if (!login.equals(Uint8Array.from(right))) return client.end(Uint8Array.of(1, 1));
    const wish = await ask(1, 0);
    const port = wish.readUInt16BE(wish.length - 2);
    targets.push(`${wish.toString("utf8", 5, wish.length - 2)}:${port}`);
    const upstream = connect(port, "127.0.0.1").on("error", () => client.destroy());
    client.on("close", () => upstream.destroy()).write(Uint8Array.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
    client.pipe(upstream).pipe(client);
  }
  const server = createServer((client) => {
    clients.push(client.on("error", () => undefined));
    talk(client).catch(() => client.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const client of clients) client.destroy();
  });
  return { port: (server.address() as AddressInfo).port, targets, connections: () => clients.length };
}
