import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import { createInterface } from "node:readline";
import { defineRealtimeTrigger } from "@millrace/core";
import * as services from "@millrace/services";
import { createCatalog } from "@millrace/services/catalog";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { newInstance, openApp, SETTINGS, source } from "../../services/test/instance.ts";
import { startWatching } from "../src/index.ts";
import { eventually } from "./installation.ts";

const KEY = { namespace: "tests", flowId: "test", triggerId: "lines" };

const lines = defineRealtimeTrigger({
  ...{ type: "test.Lines", summary: "", examples: [] },
  properties: z.strictObject({ port: z.int(), name: z.string() }),
  outputs: z.object({ text: z.string() }),
  async listen({ port, name }, { tcp, signal, cursor, emit, connected }) {
    const socket = (await tcp.connect({ host: "127.0.0.1", port, connectTimeout: 5000, signal })) as Socket;
    try {
      await connected();
      socket.write(`hello ${name} ${cursor ?? "-"}\n`);
      for await (const line of createInterface(socket).on("error", () => undefined)) {
        const [offset, text] = line.split(" ");
        await emit({ variables: { text }, key: offset, cursor: BigInt(offset) });
        socket.write(`ack ${offset}\n`);
      }
    } finally {
      socket.destroy();
    }
  },
});

async function scene(settings = {}) {
  const catalog = createCatalog([{ name: "test", tasks: [], triggers: [lines], runners: [] }]);
  const parts = { catalog, now: Date.now, settings: { ...SETTINGS, pollTime: 20, ...settings } };
  const { app, actor, url, faults } = await newInstance(parts);
  const [sockets, heard] = [new Set<Socket>(), []];
  const server = createServer((socket) => {
    sockets.add(socket.on("close", () => sockets.delete(socket)));
    createInterface(socket)
      .on("line", (line) => heard.push(line))
      .on("error", () => undefined);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const { port } = server.address() as { port: number };
  return {
    ...{ app, actor, faults, sockets, heard },
    save: (name: string) =>
      services.saveFlow(
        app,
        actor,
        source(`variables: { name: ${name} }
inputs: [{ id: text, type: STRING, validator: "[a-z]+" }]
tasks: [{ id: t, type: core.debug.Return }]
triggers: [{ id: lines, type: test.Lines, port: ${port}, name: "{{ vars.name }}", inputs: { text: "{{ trigger.text }}" } }]`),
      ),
    async scheduler(live = app.live) {
      const { app: own } = await openApp(url, { ...parts, live });
      const loop = startWatching(own, "realtime");
      onTestFinished(() => loop.stop());
      return { ...loop, database: own.database };
    },
    send: (...messages: string[]) => sockets.forEach((socket) => socket.write(`${messages.join("\n")}\n`)),
    hears: (line: string) => eventually(() => heard.at(-1)).toBe(line),
    started: async () =>
      (await services.listExecutions(app, actor, {}, {})).nodes.map(({ inputs }) => inputs.get("text")).reverse(),
    async shown() {
      const trigger = await services.getTrigger(app, actor, KEY);
      return { ...services.describeWatch(app, trigger), problem: trigger.problem };
    },
  };
}

test("one of two schedulers listens, hands over as it stops, and follows saves and the switch", async () => {
  // No lease runs out in this test, so each handover is a release.
  const { app, actor, faults, sockets, heard, save, scheduler, send, hears, started, shown } = await scene({
    leaseTime: 600_000,
  });
  await save("one");
  const first = await scheduler();
  await hears("hello one -");
  await scheduler();
  send("1 a", "2 b");
  await hears("ack 2");
  expect([await started(), sockets.size, (await shown()).listening]).toEqual([["a", "b"], 1, true]);

  await first.stop();
  await hears("hello one 2");
  send("2 b", "3 c");
  await hears("ack 3");
  await save("two");
  await hears("hello two 3");
  send("4 BAD", "5 e");
  await eventually(shown).toMatchObject({ failures: 1, listening: false, problem: expect.stringContaining('"text"') });
  expect([heard.filter((line) => line.startsWith("ack")).at(-1), await started()]).toEqual(["ack 3", ["a", "b", "c"]]);

  await save("three");
  await hears("hello three 3");
  await services.switchTrigger(app, actor, { ...KEY, on: false });
  await eventually(() => sockets.size).toBe(0);
  expect([await shown(), faults]).toMatchObject([{ listening: false, problem: null }, []]);
});

test("a scheduler that is cut off from the database lets go, and another takes over from the cursor", async () => {
  const { sockets, save, scheduler, send, hears, started } = await scene({ leaseTime: 1500 });
  await save("one");
  const { database } = await scheduler();
  await hears("hello one -");
  send("1 a");
  await hears("ack 1");
  await scheduler();
  await database.close();
  database.close = async () => undefined;
  await hears("hello one 1");
  await eventually(() => sockets.size).toBe(1);
  send("2 b");
  await hears("ack 2");
  expect(await started()).toEqual(["a", "b"]);
});
