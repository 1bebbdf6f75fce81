import * as services from "@millrace/services";
import { onTestFinished } from "vitest";
import { migratedDatabase } from "../../../prisma/test/empty-database.ts";
import { addMember, ENTRANCE, source } from "../../../services/test/instance.ts";
import { BullQueue, startSweeper, startWorker } from "../../../workers/src/index.ts";
import { ADA, BASIC, serve } from "../served.ts";

/** The API with no worker. It takes what `serve` takes. */
export async function scene(...given: Parameters<typeof serve>) {
  const served = await serve(...given);
  const actor = await services.authenticate(served.app, ADA, ENTRANCE);
  async function call(method: string, path: string, init: RequestInit = {}) {
    const response = await fetch(`${served.origin}/api/v1/${path}`, { method, headers: BASIC, ...init });
    const text = await response.text();
    const isJson = response.headers.get("content-type")?.startsWith("application/json");
    return { status: response.status, text, json: isJson ? JSON.parse(text) : undefined };
  }
  const save = (body: string, id?: string, namespace?: string) =>
    services.saveFlow(served.app, actor, source(body, id, namespace));
  return { ...served, actor, call, save };
}

/** With a worker and the real clock, and an admin's token. */
export async function workingScene() {
  const url = await migratedDatabase();
  const queue = new BullQueue({ kind: "postgres", url, installation: "test" }, () => undefined);
  await queue.ready();
  onTestFinished(() => queue.close());
  const opened = await scene({ queue, now: Date.now }, {}, url);
  const worker = await startWorker(opened.app, queue, { groups: ["default"], concurrency: 4 });
  const sweeper = startSweeper(opened.app);
  onTestFinished(async () => void (await Promise.all([worker.stop(), sweeper.stop()])));
  return { ...opened, token: (await addMember(opened.app, opened.actor, "script", { admin: "" })).secret };
}

export function form(fields: Record<string, string | Blob>) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  return { body };
}
