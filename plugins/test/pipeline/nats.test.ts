import type { Socket } from "node:net";
import { buffer } from "node:stream/consumers";
import type { Abilities, Content, TcpClient } from "@millrace/core";
import type { AckPolicy } from "nats";
import { describe, expect, test, vi } from "vitest";
import { createTcpClient } from "../../src/index.ts";
import { Connections, type Nats } from "../../src/tasks/pipeline/nats/connection.ts";
import { durableName } from "../../src/tasks/pipeline/nats/names.ts";
import type { Delivery } from "../../src/tasks/pipeline/stage.ts";
import { ORIGIN } from "../tasks/attempt.ts";
import { collecting, counting, numbers, processor, sorted, start, textsOf } from "./memory.ts";
import { hasNats, shareNats, type startNats } from "./nats-server.ts";

const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 20_000, interval: 20 });

test("no two stages share a name in NATS", () => {
  const others = [
    {},
    { tenant: "other" },
    { namespace: "other" },
    { flowId: "other" },
    { taskId: "other" },
    { value: "1" },
  ];
  const names = others.flatMap((other) => ["a.b", "a-b"].map((stage) => durableName({ ...ORIGIN, ...other }, stage)));
  expect(new Set(names).size).toBe(12);
  expect(durableName({ ...ORIGIN, executionId: "next", attempt: 2 }, "a.b")).toBe(names[0]);
});

describe.skipIf(!hasNats()).concurrent("on a NATS server", { timeout: 30_000 }, () => {
  const tcp = createTcpClient({ allowPrivateAddresses: true });
  let server: Awaited<ReturnType<typeof startNats>>;
  let nats: Nats;
  shareNats((...started) => ([server, nats] = started));
  const stored = async (stream: string) => (await nats.manager.streams.info(stream)).state.messages;
  const reading = (topics: string, more: object = {}) => [
    { id: "read", type: "nats-source", ...server.access, topics, out: ["log"], ...more },
    { id: "log", type: "print" },
  ];

  test("a stream that is stopped midway goes on in the next attempt, and loses nothing", async () => {
    const kept: string[] = [];
    let read = 0;
    const source = counting(1000, 5, (count) => (read = count));
    const pass = processor("pass", "transform", (lane) => ({
      push: (delivery) => lane.ack([{ delivery }], [delivery.batch]),
    }));
    const stuck = processor("keep", "sink", (lane) => ({
      async push(delivery) {
        if (kept.length >= 50) await new Promise(() => undefined);
        kept.push(...(await textsOf(delivery.batch)));
        await lane.ack([{ delivery }]);
      },
    }));
    const dag = [
      { id: "read", type: "numbers", out: ["pass"] },
      { id: "pass", type: "pass", out: ["keep"] },
      { id: "keep", type: "keep" },
    ];
    const pipeline = { mode: "stream", globalConfig: { nats: server.access }, dag };
    const edges = ["pass", "keep"].map((id) => durableName(ORIGIN, id));

    const first = start(pipeline, [source, pass, stuck]);
    await eventually(() => expect(read).toBeGreaterThan(300));
    await first.kill();
    expect(kept).toHaveLength(50);
    expect(read).toBeLessThan(600);

    const second = start(pipeline, [source, pass, collecting("keep", kept)]);
    await eventually(() => expect(sorted(new Set(kept))).toEqual(numbers(0, 1000)));
    await eventually(async () => expect(await Promise.all(edges.map(stored))).toEqual([0, 0]));
    await second.kill();
    expect(kept.filter((text) => text === "0")).toHaveLength(1);
  });

  test("a batch leaves a message with NATS until its error record is stored", async () => {
    await nats.manager.streams.add({ name: "unsafe", subjects: ["unsafe"] });
    await nats.client.publish("unsafe", Buffer.from("not JSON"));
    const pipeline = { dag: reading("unsafe", { groupId: "unsafe" }) };
    async function save(_name: string, content: Content) {
      await buffer(content as AsyncIterable<Uint8Array>);
      throw new Error("the disk is full");
    }
    const files = { save } as unknown as Abilities["files"];
    await expect(start(pipeline, [], { files }).outputs).rejects.toThrow("the disk is full");
    const next = start(pipeline, []);
    await next.outputs;
    expect(next.errors()).toMatchObject([{ payload: "not JSON" }]);
    await eventually(async () =>
      expect((await nats.manager.consumers.info("unsafe", "unsafe")).num_ack_pending).toBe(0),
    );
  });

  test("a batch waits for the messages that a lost worker had in hand", async () => {
    await nats.manager.streams.add({ name: "orphans", subjects: ["orphans"] });
    const config = { durable_name: "orphans", ack_policy: "explicit" as AckPolicy, ack_wait: 1e9 };
    await nats.manager.consumers.add("orphans", config);
    for (const text of ["1", "2"]) await nats.client.publish("orphans", Buffer.from(text));
    await (await nats.client.consumers.get("orphans", "orphans")).next();
    const run = start({ dag: reading("orphans", { groupId: "orphans" }) }, []);
    await run.outputs;
    expect(run.logs.toSorted()).toEqual(["INFO [log] 1", "INFO [log] 2"]);
  });

  test("a batch that a consumer's limit cuts short says so", async () => {
    await nats.manager.streams.add({ name: "capped", subjects: ["capped"] });
    const config = { durable_name: "capped", ack_policy: "explicit" as AckPolicy, max_ack_pending: 2 };
    await nats.manager.consumers.add("capped", config);
    for (const text of ["1", "2", "3"]) await nats.client.publish("capped", Buffer.from(text));
    const [read] = reading("capped", { groupId: "capped" });
    const run = start({ dag: [read, { id: "log", type: "file-sink" }] }, []);
    expect((await run.outputs).stages.log.sent).toBe(2);
    expect(run.logs).toContainEqual(expect.stringMatching(/^WARN .* left for the next execution: 1, .* only 2 /));
  });

  test("in a stream a stage may hold more than the backlog, and error records are stored as it runs", async () => {
    const held: Delivery[] = [];
    const bulk = processor("bulk", "sink", (lane) => ({
      async push(delivery) {
        lane.hold(delivery);
        if (held.push(delivery) === 80) await lane.fail({ delivery }, { error: "the last", ack: true });
      },
    }));
    const dag = [
      { id: "read", type: "numbers", out: ["bulk"] },
      { id: "bulk", type: "bulk" },
    ];
    const origin = { ...ORIGIN, taskId: "holding" };
    const run = start({ mode: "stream", globalConfig: { nats: server.access }, dag }, [counting(80, 1), bulk], {
      origin,
    });
    await eventually(() => expect(run.errors()).toMatchObject([{ error: "the last", payload: '"79"' }]));
    await eventually(async () => expect(await stored(durableName(origin, "bulk"))).toBe(79));
    await run.kill();
  });

  test("a batch reads what is waiting, once, and a message that is not JSON goes to the side stream", async () => {
    await nats.manager.streams.add({ name: "orders", subjects: ["orders.*"] });
    const send = (text: string) => nats.client.publish("orders.new", Buffer.from(text));
    for (const text of ['{"id":12345678901234567890}', "{oops"]) await send(text);
    const sideStream = { enabled: true, ...server.access, errorTopics: "failed.orders", create: true };
    const pipeline = { globalConfig: { sideStream }, dag: reading("orders.new") };

    const first = start(pipeline, []);
    expect((await first.outputs).stages.read).toMatchObject({ received: 2, sent: 1, failed: 1 });
    expect(first.logs).toContain('INFO [log] {"id":12345678901234567890}');
    expect(first.errors()).toMatchObject([{ payload: "{oops", functionId: "read" }]);
    expect((await nats.manager.streams.getMessage("failed", { seq: 1 })).json()).toEqual(first.errors()[0]);

    await send('{"id":2}');
    const second = start(pipeline, []);
    await second.outputs;
    expect(second.logs).toEqual(['INFO [log] {"id":2}']);
  });

  test("a lost connection is made again, through the guard", async () => {
    await nats.manager.streams.add({ name: "texts", subjects: ["texts"] });
    const sockets: Socket[] = [];
    const watched: TcpClient = {
      connect: (target) => tcp.connect(target).then((socket) => (sockets.push(socket as Socket), socket)),
    };
    const own = new Connections({ tcp: watched, signal: new AbortController().signal });
    const { client, connection } = await own.to(server.access);
    const changes = connection.status();
    sockets[0]?.destroy();
    for await (const { type } of changes) if (String(type) === "reconnect") break;
    expect(await client.publish("texts", Buffer.from("again"))).toMatchObject({ seq: 1 });
    await own.close();
    expect(sockets.map(({ destroyed }) => destroyed)).toEqual([true, true]);
  });

  test("what can't be reached or found is said plainly", async () => {
    const untrusted = { tcp: createTcpClient({ allowPrivateAddresses: false }) };
    await expect(start({ dag: reading("none") }, [], untrusted).outputs).rejects.toThrow(
      /connecting to 127.0.0.1:\d+ failed/,
    );
    await expect(start({ dag: reading("none", { password: "wrong" }) }, []).outputs).rejects.toThrow(/Authorization/i);
    await expect(start({ dag: reading("none") }, []).outputs).rejects.toThrow("no NATS stream has the subject none");
  });
});
