import { once } from "node:events";
import { createServer } from "node:https";
import type { AddressInfo } from "node:net";
import { gzipSync } from "node:zlib";
import { type DataMap, TaskFailure } from "@millrace/core";
import { expect, onTestFinished, test } from "vitest";
import { createHttpClient } from "../../src/index.ts";
import { serveSocks } from "../http/socks-server.ts";
import { selfSigned } from "../notifications/certificate.ts";
import { type Received, serve } from "../servers.ts";
import { attempt, OUTPUT_LIMIT } from "./attempt.ts";

function request(properties: object): Promise<DataMap> {
  return attempt("core.http.Request", properties).outputs;
}

async function sent(properties: object): Promise<Received | undefined> {
  const server = await serve();
  await request({ uri: server.url, ...properties });
  return server.received[0];
}

test("a response becomes outputs, and params join the address's own query", async () => {
  const server = await serve((response) => response.setHeader("Set-Cookie", ["a=1", "b=2"]).end("héllo"));
  const outputs = await request({ uri: `${server.url}/my file?q=a+b`, params: { q: ["x y", "&+"], é: "1" } });

  const path = "/my%20file?q=a+b&q=x%20y&q=%26%2B&%C3%A9=1";
  expect(server.received).toMatchObject([{ method: "GET", url: path }]);
  expect(Object.fromEntries(outputs)).toMatchObject({ uri: server.url + path, code: 200n, body: "héllo" });
  expect((outputs.get("headers") as DataMap).get("set-cookie")).toEqual(["a=1", "b=2"]);
});

test.each([
  [{ body: '"é"' }, "application/json; charset=UTF-8", Buffer.from('"é"')],
  [{ body: "é", headers: { "Content-Type": "text/csv\n" } }, "text/csv", Buffer.from("é")],
  [{ body: "é", contentType: "text/plain; charset=iso-8859-1" }, "text/plain; charset=iso-8859-1", Buffer.of(0xe9)],
  [{ body: "é", options: { defaultCharset: "ISO-8859-1" } }, "application/json; charset=ISO-8859-1", Buffer.of(0xe9)],
  [{ formData: { user: "a b", pin: "007&" } }, "application/x-www-form-urlencoded", Buffer.from("user=a+b&pin=007%26")],
])("%j is sent as %s", async (properties, type, body) => {
  const received = await sent({ method: "post", ...properties });
  expect([received?.method, received?.headers["content-type"], received?.body]).toEqual(["POST", type, body]);
});

test.each([
  [{ body: "€", options: { defaultCharset: "ISO-8859-1" } }, 'contains "€", which ISO-8859-1 does not have'],
  [{ headers: { "X-Note": "one\r\nX-Other: two" } }, "invalid X-Note header"],
])("%j is refused", async (properties, message) => {
  await expect(sent({ method: "POST", ...properties })).rejects.toThrow(message);
});

test.each([
  [{ auth: { type: "BASIC", username: "ann", password: "pw" } }, "Basic YW5uOnB3"],
  [{ basicAuthUser: "ann", basicAuthPassword: "pw" }, "Basic YW5uOnB3"],
  [{ auth: { type: "BEARER", token: "t0ken" } }, "Bearer t0ken"],
])("%j authenticates", async (options, header) => {
  expect((await sent({ options }))?.headers.authorization).toBe(header);
});

test("a failing status quotes the server, and not the address's credentials", async () => {
  const server = await serve((response) => response.writeHead(404).end("no such order\n"));
  const failed = request({ uri: `${server.url.replace("//", "//ann:pw@")}/orders/7?key=hidden` });
  await expect(failed).rejects.toBeInstanceOf(TaskFailure);
  await expect(failed).rejects.toHaveProperty(
    "message",
    `GET ${server.url}/orders/7 answered 404 Not Found: no such order`,
  );
});

test.each([
  [500, { allowFailed: true }, 500n],
  [500, { options: { allowFailed: true } }, 500n],
  [404, { options: { allowedResponseCodes: [404] } }, 404n],
  [200, { options: { allowedResponseCodes: [404], allowFailed: true } }, "failed"],
  [302, { options: { followRedirects: false } }, 302n],
])("status %i with %j", async (status, properties, expected) => {
  const server = await serve((response) => response.writeHead(status, { location: "/" }).end());
  const outcome = request({ uri: server.url, ...properties }).then((outputs) => outputs.get("code"));
  expect(await outcome.catch(() => "failed")).toBe(expected);
});

test("a body is read in its own charset, and 204 has none", async () => {
  const server = await serve((response, { url }) =>
    response.writeHead(Number(url.slice(1)), { "content-type": "text/plain; charset=ISO-8859-1" }).end(Buffer.of(0xe9)),
  );
  expect((await request({ uri: `${server.url}/200` })).get("body")).toBe("é");
  expect((await request({ uri: `${server.url}/204` })).has("body")).toBe(false);
});

test("a body past the limit is refused without waiting for its end, compressed or not", async () => {
  let hungUp = 0;
  const large = "x".repeat(OUTPUT_LIMIT.bytes + 1);
  const server = await serve((response, { url }) => {
    response.on("close", () => hungUp++);
    if (url === "/gzip") response.setHeader("content-encoding", "gzip").write(gzipSync(large));
    else response.write(large);
  });
  for (const path of ["/plain", "/gzip"]) {
    await expect(request({ uri: server.url + path })).rejects.toThrow(`too large: ${OUTPUT_LIMIT.description}`);
  }
  await expect.poll(() => hungUp).toBe(2);
});

test("a silent server times out", async () => {
  const server = await serve(() => undefined);
  await expect(request({ uri: server.url, options: { timeout: { readIdleTimeout: "PT0.1S" } } })).rejects.toThrow(
    "did not answer within the idle timeout",
  );
});

test("where addresses are checked a proxy is refused, even one at an allowed address", async () => {
  const proxy = await serve();
  const http = createHttpClient({ allowPrivateAddresses: false, allowedRanges: ["127.0.0.1"] });
  const options = { proxy: { address: proxy.url } };
  const { outputs } = attempt("core.http.Request", { uri: proxy.url, options }, { http });
  await expect(outputs).rejects.toThrow("an untrusted tenant can't use a proxy");
  expect(proxy.connections()).toBe(0);
});

test("a SOCKS proxy is logged in to, looks up the name, and carries HTTP and HTTPS", async () => {
  const plain = await serve((response) => response.end("plain"));
  const secure = createServer(selfSigned("localhost"), (_, response) => response.end("secure"));
  await once(secure.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => secure.close().closeAllConnections());
  const socks = await serveSocks("ann", "pw");
  const proxy = { type: "SOCKS", address: "127.0.0.1", port: socks.port, username: "ann", password: "pw" };
  const [http, https] = [`localhost:${new URL(plain.url).port}`, `localhost:${(secure.address() as AddressInfo).port}`];
  const ssl = { insecureTrustAllCertificates: true };

  expect((await request({ uri: `http://${http}`, options: { proxy } })).get("body")).toBe("plain");
  expect((await request({ uri: `https://${https}`, options: { proxy, ssl } })).get("body")).toBe("secure");
  expect(socks.targets).toEqual([http, https]);
  await expect(request({ uri: `https://${https}`, options: { proxy } })).rejects.toThrow(/self.signed/);
  await expect(request({ uri: plain.url, options: { proxy: { ...proxy, password: "no" } } })).rejects.toThrow(
    "the SOCKS proxy: Socks5 Authentication failed",
  );

  const guarded = createHttpClient({ allowPrivateAddresses: false, allowedRanges: ["127.0.0.1"] });
  const { outputs } = attempt("core.http.Request", { uri: plain.url, options: { proxy } }, { http: guarded });
  await expect(outputs).rejects.toThrow("an untrusted tenant can't use a proxy");
  expect(socks.connections()).toBe(4);
});

test.for([
  ["GET", 503, {}, 3],
  ["GET", 500, {}, 1],
  ["GET", 500, { retryOnStatusCodes: [500] }, 3],
  ["GET", 503, { retry: undefined }, 1],
  ["GET", 503, { allowFailed: true }, 1],
  ["GET", 503, { retry: { type: "constant", interval: "PT1H", maxDuration: "PT1M" } }, 1],
  ["POST", 503, {}, 1],
  ["POST", 429, { retryOnStatusCodesByMethod: { post: [429] } }, 3],
  ["GET", "cut", {}, 3],
  ["POST", "cut", {}, 1],
  ["POST", "cut", { retryableTransportFailureMethods: ["POST"] }, 3],
] as const)("a %s that meets %s with the options %j is sent %i times", async ([method, answer, more, count]) => {
  const server = await serve((response) => (answer === "cut" ? response.destroy() : response.writeHead(answer).end()));
  const options = { retry: { type: "exponential", interval: "PT0.001S", maxAttempts: 3 }, ...more };
  const outcome = await request({ uri: server.url, method, options }).then((outputs) => outputs.get("code"), String);
  expect(String(outcome)).toContain(answer === "cut" ? "closed the connection" : String(answer));
  expect(server.received).toHaveLength(count);
});
