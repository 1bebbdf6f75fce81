import { PostgresNotifications } from "@millrace/prisma";
import { LiveEvents } from "@millrace/services";
import { expect, onTestFinished, type TestContext } from "vitest";
import { migratedDatabase } from "../../prisma/test/empty-database.ts";
import { openApp, SETTINGS, withTenant } from "../../services/test/instance.ts";
import { BullQueue, RedisRelay, startSweeper, startWorker } from "../src/index.ts";
import { startRedis } from "./programs.ts";

export const shell = (id: string, command: string, more = "") =>
  `{ id: ${id}, type: scripts.shell.Commands, commands: [${JSON.stringify(command)}] ${more} }`;
export const eventually = <T>(read: () => T) => expect.poll(read, { timeout: 30_000, interval: 20 });

/** An API and scheduler, and workers that share nothing with them but the database and the backend. */
export async function openInstallation(kind: "postgres" | "redis", context: TestContext, tuning = {}) {
  const url = await migratedDatabase();
  const backend = { kind, url: kind === "redis" ? await startRedis(context) : url, installation: "test" };
  const ignore = () => undefined;
  async function openProcess() {
    const live = new LiveEvents(
      kind === "redis" ? new RedisRelay(backend.url, "test", ignore) : new PostgresNotifications(url, ignore),
    );
    const queue = new BullQueue(backend, ignore);
    await Promise.all([live.start(), queue.ready()]);
    onTestFinished(async () => void (await Promise.all([live.stop(), queue.close()])));
    return { ...(await openApp(url, { live, queue, now: Date.now, settings: { ...SETTINGS, ...tuning } })), queue };
  }
  const front = await withTenant(await openProcess());
  const sweeper = startSweeper(front.app);
  onTestFinished(() => sweeper.stop());
  return {
    ...front,
    async addWorker(options = {}) {
      const { app, queue } = await openProcess();
      const worker = await startWorker(app, queue, { groups: ["default"], concurrency: 4, ...options });
      onTestFinished(() => worker.stop());
      return worker;
    },
    async finished(id: string) {
      await eventually(async () => (await front.get(id)).finished).toBe(true);
      return front.get(id);
    },
  };
}
