import { beforeEach, describe, expect, test } from "vitest";
import { needs } from "../needs.ts";
import { serve } from "../servers.ts";
import { SERVERS, startJob } from "./jobs.ts";

// Every address here is a loopback server of the test's own. The sandbox leaves loopback out of its proxy's work, so
// curl is told not to.
const CURL = "curl -sS --noproxy ''";

describe.for(SERVERS)("the network of a sandbox whose server is $who", ({ uid }) => {
  beforeEach((context) => needs(["bwrap", "socat", "curl"], context));
  const run = (script: string, allowedRanges: string[] = []): Promise<readonly string[]> =>
    startJob({ script, options: { allowedRanges } }, uid).ended;

  test("has no way to the server's loopback, straight or through the proxy", async () => {
    const server = await serve();
    const script = `curl -s ${server.url}; echo $?
      ${CURL} ${server.url}; ${CURL} ${server.url.replace("127.0.0.1", "localhost")}
      ${CURL} -p -w '%{http_connect}\\n' ${server.url} 2>/dev/null`;
    const refusal = "Millrace's proxy: connections to loopback addresses are not allowed";
    expect(await run(script)).toEqual(["7", refusal, refusal, "403", "exit 56"]);
    expect(server.connections()).toBe(0);
  });

  test("reaches an allowed address, by forwarding and by a tunnel, and not where that redirects", async () => {
    const inner = await serve(undefined, "127.0.0.2");
    const server = await serve((response, { url, body }) =>
      url === "/away" ? response.writeHead(302, { location: inner.url }).end() : response.end(body),
    );
    const script = `head -c 3000000 /dev/urandom >sent
      for mode in '' -p; do ${CURL} $mode --data-binary @sent "${server.url}/a?b" | cmp - sent && echo same; done
      ${CURL} -L -o /dev/null -w '%{http_code}\\n' ${server.url}/away`;
    expect(await run(script, ["127.0.0.1"])).toEqual(["same", "same", "403", "exit 0"]);
    expect(server.received[0]).toMatchObject({ url: "/a?b", headers: { host: new URL(server.url).host } });
    expect([server.received[0]?.headers["proxy-connection"], inner.connections()]).toEqual([undefined, 0]);
  });
});
