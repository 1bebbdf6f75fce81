import { createHash } from "node:crypto";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DEFAULT_LIMITS, parseDuration } from "@millrace/core";
import { createDiskStore } from "@millrace/plugins";
import { Database } from "@millrace/prisma";
import { onTestFinished } from "vitest";
import { migratedDatabase } from "../../prisma/test/empty-database.ts";
import {
  type Actor,
  type App,
  type AppParts,
  authenticate,
  createApiToken,
  createApp,
  createBinding,
  createLocalActor,
  type Delivery,
  getExecution,
  listLogs,
  listTaskRuns,
  LiveEvents,
  NO_QUOTAS,
  saveFlow,
  startExecution,
} from "../src/index.ts";

export const SETTINGS = {
  limits: DEFAULT_LIMITS,
  leaseTime: 30_000,
  redeliveryTime: 30_000,
  stepBudget: 1000,
  exposed: new Map(),
  random: Math.random,
  pollTime: 1000,
  baseUrl: "https://millrace.example.com",
  passwordCost: { N: 1024, r: 8, p: 1 },
  signUp: false,
  providers: [],
  quotas: NO_QUOTAS,
  isolation: {},
  runners: {},
  // A test that calls Slack gives the address of a stand-in.
  slack: { apiUrl: "about:blank", answerTime: 30_000 },
};

/** The services on a database. Unless told otherwise, the test moves the clock and is the queue's only consumer. */
export async function openApp(url: string, parts: Partial<AppParts> = {}, sealKey = "the seal key") {
  const database = await Database.open(url, [sealKey], () => undefined);
  onTestFinished(() => database.close());
  const clock = { now: Date.now(), advance: (duration: string) => (clock.now += parseDuration(duration)) };
  const delivered: Delivery[] = [];
  const faults: string[] = [];
  // Those that share a database share its files.
  const folder = join(tmpdir(), `millrace-files-${createHash("sha256").update(url).digest("hex").slice(0, 16)}`);
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  const app = createApp({
    database,
    blobs: createDiskStore(folder),
    queue: { deliver: async (deliveries) => void delivered.push(...deliveries) },
    live: new LiveEvents(),
    settings: SETTINGS,
    now: () => clock.now,
    report: (doing, error) => faults.push(`${doing}: ${error}`),
    setupToken: "the-token",
    examples: [],
    ...parts,
  });
  onTestFinished(() => app.reach.close());
  return { app, clock, delivered, faults, url, folder };
}

export const source = (body: string, id = "test", namespace = "tests") => `id: ${id}\nnamespace: ${namespace}\n${body}`;

/** A tenant and its admin, with shorthands for what most tests do. */
export async function withTenant<Opened extends Awaited<ReturnType<typeof openApp>>>(opened: Opened) {
  const { app } = opened;
  const actor = await createLocalActor(app);
  const get = (id: string) => getExecution(app, actor, id);
  return {
    ...opened,
    actor,
    get,
    async start(body: string, request = {}) {
      const { namespace, flowId } = await saveFlow(app, actor, source(body));
      return (await startExecution(app, actor, { namespace, flowId, ...request })).id;
    },
    taskRuns: async (id: string) => (await listTaskRuns(app, actor, await get(id), { first: 1000 })).nodes,
    async log(id: string) {
      const messages: string[] = [];
      for (let after; ;) {
        const page = await listLogs(app, actor, await get(id), { first: 1000, after });
        messages.push(...page.nodes.map(({ message }) => message));
        if (!page.hasNextPage) return messages;
        after = page.endCursor;
      }
    },
  };
}

export const newInstance = async (parts?: Partial<AppParts>) =>
  withTenant(await openApp(await migratedDatabase(), parts));

export const ENTRANCE = { door: "api", address: "192.0.2.1" } as const;

/** A new member of the admin's tenant, with these roles: `{ editor: "prod", viewer: "" }`. Empty is the whole tenant. */
export async function addMember(app: App, admin: Actor, name: string, roles: Record<string, string> = {}) {
  const user = { id: name, email: `${name}@example.com`, passwordHash: "", operator: false, verified: true };
  await app.database.accounts.create(user, new Date());
  await app.database.of(admin.tenant).members.add(name, new Date());
  for (const [roleId, namespace] of Object.entries(roles))
    await createBinding(app, admin, { roleId, memberId: name, namespace: namespace || undefined });
  const { token } = await createApiToken(app, { ...admin, userId: name, email: user.email }, "test");
  const actor = await authenticate(app, { kind: "token", secret: token }, ENTRANCE);
  return { ...actor, token: undefined, secret: token };
}

export const refusal = (code: string) => ({ code });
