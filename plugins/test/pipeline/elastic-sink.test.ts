import type { ServerResponse } from "node:http";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { createHttpClient } from "../../src/index.ts";
import { type Received, serve } from "../servers.ts";
import { type Elastic, hasElastic, startElastic } from "./elastic/server.ts";
import { start } from "./memory.ts";
import { bulk, into, orders, records, thenNothing } from "./records.ts";

function write(sink: object, batches: Parameters<typeof records>[0], allowPrivateAddresses = true) {
  const { type, seen } = records(batches);
  const http = createHttpClient({ allowPrivateAddresses });
  onTestFinished(() => http.close());
  return { ...start(into({ type: "elastic-sink", topics: "orders", ...sink }), [type], { http }), seen };
}

describe.skipIf(!hasElastic())("with Elasticsearch", () => {
  let elastic: Elastic;
  beforeAll(async () => void (elastic = await startElastic()));
  afterAll(() => elastic?.stop());

  const to = (topics: string) => ({ ...elastic.server, ...elastic.admin, topics });
  async function documents(index: string) {
    await elastic.ask("POST", `/${index}/_refresh`);
    const { hits } = await elastic.ask("GET", `/${index}/_search?size=100`);
    return Object.fromEntries(hits.hits.map(({ _id, _source }: Record<string, unknown>) => [_id, _source]));
  }

  test("a record that does not fit the mapping fails alone", async () => {
    const mappings = { properties: { id: { type: "long" }, at: { type: "date" } } };
    await elastic.ask("PUT", "/typed", { mappings });
    const run = write(to("typed"), [['{id:1,at:2026-01-02T03:04:05Z,note:"a\\nb"}', '{id:"two"}', "3", "{id:4}"]]);
    expect((await run.outputs).stages.sink).toMatchObject({ sent: 2, failed: 2, redelivered: 0 });
    expect(Object.values(await documents("typed"))).toEqual([
      { id: 1, at: "2026-01-02T03:04:05Z", note: "a\nb" },
      { id: 4 },
    ]);
    expect(run.errors()).toMatchObject([
      { payload: "3", error: "the record has no fields, so it can't be a document" },
      { payload: '{"id":"two"}', error: expect.stringMatching(/400: document_parsing_exception.*field \[id\]/) },
    ]);
  });

  test("with idField a record is stored once, and one without a usable id fails alone", async () => {
    const sink = { ...to("keyed"), idField: "_id" };
    const odd = ['{_id:""}', "{n:0}", `{_id:"${"é".repeat(257)}"}`, "{_id:[1]}"];
    const first = write(sink, [["{_id:1,n:1}", ...odd, '{_id:"a\\"}\\n",n:1}'], ["{_id:1,n:2}"]]);
    expect((await first.outputs).stages.sink).toMatchObject({ sent: 3, failed: 4 });
    const second = write({ ...sink, action: "create" }, [["{_id:1,n:3}", "{_id:2,n:3}"]]);
    expect((await second.outputs).stages.sink).toMatchObject({ sent: 2, failed: 0 });
    expect(await documents("keyed")).toEqual({ 1: { n: 2 }, 2: { n: 3 }, 'a"}\n': { n: 1 } });
  });

  test("a request that is too large is halved, down to the record that is", async () => {
    const sized = (id: number, size: number) => `{id:${id},text:"${"x".repeat(size)}"}`;
    const run = write({ ...to("large"), idField: "id" }, [[sized(1, 60_000), sized(2, 60_000), sized(3, 110_000)]]);
    expect((await run.outputs).stages.sink).toMatchObject({ sent: 2, failed: 1, redelivered: 0 });
    expect(Object.keys(await documents("large"))).toEqual(["1", "2"]);
  });

  test.each([
    [{ password: "wrong" }, /401: security_exception.*Check "user" and "password"/],
    [{ user: "reader" }, /403: security_exception/],
    [{ user: undefined, password: undefined, apiKey: btoa("id:key") }, /401: security_exception/],
    [{ topics: "Upper" }, /invalid_index_name_exception.*must be lowercase/],
    [{ ssl: undefined }, /self.signed certificate/],
  ])("%j fails the task, and nothing is acknowledged", async (change, message) => {
    const run = write({ ...to("typed"), ...change }, [orders(0, 1)]);
    await expect(run.outputs).rejects.toThrow(message);
    expect([run.seen.acknowledged, run.errors()]).toEqual([0, []]);
  });

  test("any certificate can be trusted", async () => {
    const run = write({ ...to("typed"), ssl: { insecureTrustAllCertificates: true } }, [orders(6, 7)]);
    expect((await run.outputs).stages.sink).toMatchObject({ sent: 1 });
  });
});

describe("with a stand-in, for faults on demand", () => {
  const idsOf = ({ body }: Received) => [...String(body).matchAll(/"id":(\d+)/g)].map(([, id]) => Number(id));
  const answer = (response: ServerResponse, statuses: number[]) =>
    response.end(JSON.stringify({ items: statuses.map((status) => ({ index: { status } })) }));
  const taking = (response: ServerResponse, request: Received) =>
    answer(
      response,
      idsOf(request).map(() => 201),
    );

  test("only the records that were turned away are delivered again", async () => {
    let asked = 0;
    const server = await serve((response, request) =>
      asked++ === 0 ? answer(response, [201, 429, 429, 400, 503, 201]) : taking(response, request),
    );
    const run = write({ addr: server.url, meta: bulk(6) }, [orders(0, 4), orders(4, 6)]);
    expect((await run.outputs).stages.sink).toMatchObject({ sent: 5, failed: 1, redelivered: 3 });
    expect(server.received.flatMap(idsOf)).toEqual([0, 1, 2, 3, 4, 5, 1, 2, 4]);
  });

  test.each([429, 503, "a lost connection"])("a request that meets %s is delivered again", async (fault) => {
    let asked = 0;
    const server = await serve((response, request) => {
      if (asked++ > 0) return taking(response, request);
      return typeof fault === "number" ? response.writeHead(fault).end("busy") : response.destroy();
    });
    const run = write({ addr: server.url }, [orders(0, 2)]);
    expect((await run.outputs).stages.sink).toMatchObject({ sent: 2, failed: 0, redelivered: 2 });
    expect(server.received.flatMap(idsOf)).toEqual([0, 1, 0, 1]);
  });

  test.each([
    [503, "busy", "2 records were delivered 3 times and not acknowledged: Elasticsearch answered 503: busy"],
    [200, "<html>", "did not answer as Elasticsearch does"],
    [200, '{"items":[{"index":{"status":201}}]}', "did not answer as Elasticsearch does"],
  ])("an answer of %i %s acknowledges nothing", async (status, body, message) => {
    const server = await serve((response) => response.writeHead(status).end(body));
    const run = write({ addr: server.url }, [orders(0, 2)]);
    await expect(run.outputs).rejects.toThrow(message);
    expect(run.seen.acknowledged).toBe(0);
  });

  test("each batch is a request, unless bulk mode gathers them by size or time", async () => {
    const server = await serve(taking);
    const sink = { addr: `${server.url}/search/`, topics: "<logs-{now/d}>" };
    await write(sink, [orders(0, 1), orders(1, 2)]).outputs;
    await write({ ...sink, meta: bulk(3) }, [orders(2, 4), orders(4, 6)]).outputs;
    const waiting = write({ ...sink, meta: bulk(3, 1) }, thenNothing(orders(6, 7)));
    await vi.waitFor(() => expect(waiting.seen.acknowledged).toBe(1), { timeout: 30_000, interval: 5 });
    await waiting.kill();
    expect(server.received.map(idsOf)).toEqual([[0], [1], [2, 3, 4], [5], [6]]);
    expect(server.received[0]?.url).toMatch(/^\/search\/%3Clogs-%7Bnow%2Fd%7D%3E\/_bulk\?/);
  });

  test("an API key is sent as such, and a bare host and port mean HTTP", async () => {
    const server = await serve(taking);
    await write({ addr: new URL(server.url).host, apiKey: "aWQ6a2V5\n" }, [orders(0, 1)]).outputs;
    expect(server.received.map(({ headers }) => headers.authorization)).toEqual(["ApiKey aWQ6a2V5"]);
  });

  test("the rule on private addresses holds", async () => {
    const server = await serve(taking);
    await expect(write({ addr: server.url }, [orders(0, 1)], false).outputs).rejects.toThrow(/private|loopback/);
    expect(server.connections()).toBe(0);
  });

  test("settings that contradict each other are refused before anything is sent", async () => {
    const { url: addr, connections } = await serve(taking);
    const refusal = (sink: object) => expect(write({ addr, ...sink }, [orders(0, 1)]).outputs).rejects;
    await refusal({ user: "a" }).toThrow('needs both "user" and "password"');
    await refusal({ user: "a", apiKey: "b" }).toThrow('either "apiKey"');
    await refusal({ apiKey: "a\r\nb" }).toThrow('"encoded" value');
    await refusal({ ssl: { insecureTrustAllCertificates: true } }).toThrow("starts with https://");
    await refusal({ addr: addr.replace("//", "//a:b@") }).toThrow("without a user or a password");
    expect(connections()).toBe(0);
  });
});
