import {
  authenticate,
  Claim,
  deleteBinding,
  listBindings,
  removeMember,
  startExecution,
  saveFlow,
} from "@millrace/services";
import { expect, test } from "vitest";
import { addMember, ENTRANCE, SETTINGS, source } from "../../services/test/instance.ts";
import { ADA, BASIC, codeOf, serve } from "./served.ts";

const FLOW =
  "tasks: [{ id: first, type: core.log.Log, message: one }, { id: w, type: scripts.shell.Commands, commands: [x] }]";
const changes = (id: string) => ({
  query: `subscription { executionChanged(id: "${id}") { state taskRuns { nodes { state } } } }`,
});
const logs = (id: string, after?: string) => ({
  query: `subscription($after: String) { logsAppended(executionId: "${id}", after: $after) { nodes { message } pageInfo { endCursor } } }`,
  variables: { after },
});
const line = (message: string) => ({ at: 0, level: "INFO", message }) as const;

// With no polling to fall back on, only a live event can make these tests pass.
const serveLive = () => serve({ settings: { ...SETTINGS, pollTime: 3_600_000 } });

test("executionChanged gives the current state, then each change, then completes", async () => {
  const { app, start, socket, delivered } = await serveLive();
  const events = socket(BASIC).iterate(changes(await start(FLOW)));
  const next = async () => {
    const { state, taskRuns } = (await events.next()).value.data.executionChanged;
    return [state, taskRuns.nodes[1].state];
  };
  expect(await next()).toEqual(["RUNNING", "CREATED"]);
  const claim = await Claim.take(app, delivered[0]);
  expect(await next()).toEqual(["RUNNING", "RUNNING"]);
  await claim.end({ outcome: "SUCCESS" }, [], "leave");
  expect(await next()).toEqual(["SUCCESS", "SUCCESS"]);
  expect((await events.next()).done).toBe(true);
});

test("logsAppended follows, and goes on from a cursor with no gap or repeat", async () => {
  const { app, start, socket, delivered } = await serveLive();
  const id = await start(FLOW);
  const claim = await Claim.take(app, delivered[0]);
  const before = socket({}, { Authorization: BASIC.authorization }).iterate(logs(id));
  expect((await before.next()).value.data.logsAppended.nodes).toEqual([{ message: "one" }]);
  await claim.appendLogs([line("two")]);
  const { nodes, pageInfo } = (await before.next()).value.data.logsAppended;
  expect(nodes).toEqual([{ message: "two" }]);
  await before.return();

  await claim.end({ outcome: "SUCCESS" }, [line("three")], "leave");
  const rest = [];
  for await (const { data } of socket(BASIC).iterate(logs(id, pageInfo.endCursor)))
    rest.push(...data.logsAppended.nodes);
  expect(rest).toEqual([{ message: "three" }]);
});

test("a refusal ends one subscription with its code, and the socket goes on", async () => {
  const { start, socket, cookie, origin, faults } = await serveLive();
  const id = await start(FLOW);
  const first = async (client, operation) => codeOf((await client.iterate(operation).next()).value);
  const own = socket({ cookie: await cookie(), origin });
  expect(await first(own, changes("none"))).toBe("NOT_FOUND");
  expect(await first(own, logs(id, "?"))).toBe("BAD_USER_INPUT");
  expect(await first(own, changes(id))).toBeUndefined();
  expect(await first(socket(), changes(id))).toBe("UNAUTHENTICATED");
  expect(await first(socket({ cookie: await cookie(), origin: "http://127.0.0.1:1" }), logs(id))).toBe("FORBIDDEN");
  expect(faults).toEqual([]);
});

test("revoking a token ends its subscriptions", async () => {
  const { app, ask, start, socket, delivered } = await serveLive();
  const { id, token } = (await ask('mutation { createApiToken(name: "ci") { id token } }')).data.createApiToken;
  const events = socket({ authorization: `Bearer ${token}` }).iterate(logs(await start(FLOW)));
  await events.next();
  await ask(`mutation { revokeApiToken(id: "${id}") }`);
  await (await Claim.take(app, delivered[0])).appendLogs([line("private")]);
  expect([codeOf((await events.next()).value), (await events.next()).done]).toEqual(["UNAUTHENTICATED", true]);
});

test("losing a role or the membership ends a subscription, even one that has nothing to say", async () => {
  const { app, start, socket } = await serve({ settings: { ...SETTINGS, pollTime: 50 } });
  const [id, admin] = [await start(FLOW), await authenticate(app, ADA, ENTRANCE)];
  async function follow(name: string) {
    const { secret } = await addMember(app, admin, name, { viewer: "tests" });
    const events = socket({ authorization: `Bearer ${secret}` }).iterate(changes(id));
    expect(codeOf((await events.next()).value)).toBeUndefined();
    return async () => [codeOf((await events.next()).value), (await events.next()).done];
  }
  const [demoted, removed] = [await follow("bob"), await follow("eve")];
  await deleteBinding(app, admin, (await listBindings(app, admin)).find(({ userId }) => userId === "bob").id);
  await removeMember(app, admin, "eve");
  expect([await demoted(), await removed()]).toEqual([
    ["NOT_FOUND", true],
    ["UNAUTHENTICATED", true],
  ]);
});

test("tenantChanged tells of edits, and of executions only in namespaces that the caller can see", async () => {
  const { app, socket } = await serveLive();
  const actor = await authenticate(app, ADA, ENTRANCE);
  const { secret } = await addMember(app, actor, "bo", { viewer: "seen" });
  for (const namespace of ["seen.below", "hidden"]) await saveFlow(app, actor, source(FLOW, "f", namespace));
  const events = socket({ authorization: `Bearer ${secret}` }).iterate({ query: "subscription { tenantChanged }" });
  const next = async () => (await events.next()).value.data.tenantChanged;
  expect(await next()).toEqual(["EXECUTIONS", "EDITS"]);

  await startExecution(app, actor, { namespace: "hidden", flowId: "f" });
  await saveFlow(app, actor, source(FLOW, "other", "seen"));
  expect(await next()).toEqual(["EDITS"]);
  await startExecution(app, actor, { namespace: "seen.below", flowId: "f" });
  expect(await next()).toEqual(["EXECUTIONS"]);
});
