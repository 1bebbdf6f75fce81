import { expect, test } from "vitest";
import { sql } from "../../prisma/test/empty-database.ts";
import { newInstance } from "../../services/test/instance.ts";
import { startHeartbeat } from "../src/index.ts";

const places = [{ group: "gpu", total: 2, taken: 1 }];
const OPTIONS = { version: "1.2.3", roles: ["worker"], backend: "postgres", places: () => places } as const;

test("a process is listed from its start to its clean stop", async () => {
  const { app, faults } = await newInstance();
  const listed = () => app.database.processes.list(app.now());
  const heartbeat = startHeartbeat(app, OPTIONS);
  await expect.poll(listed).toMatchObject([{ pid: process.pid, version: "1.2.3", roles: ["worker"], places }]);
  await heartbeat.stop();
  expect(await listed()).toEqual([]);
  expect(faults).toEqual([]);
});

test("a heartbeat that can't be written is reported once, and does not spoil the stop", async () => {
  const { app, url, faults } = await newInstance();
  await sql(url, "DROP TABLE processes");
  await startHeartbeat(app, OPTIONS).stop();
  expect(faults).toEqual([expect.stringContaining("writing a heartbeat")]);
});
