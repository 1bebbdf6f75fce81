import * as services from "@millrace/services";
import { expect, test } from "vitest";
import { ENTRANCE, source } from "../../services/test/instance.ts";
import { ADA, BASIC, codeOf, serve } from "./served.ts";

const TASKS = "tasks: [{ id: say, type: core.log.Log, message: hi }]";

async function open() {
  const served = await serve();
  const admin = await services.authenticate(served.app, ADA, ENTRANCE);
  return { ...served, as: (service: string, ...given: unknown[]) => services[service](served.app, admin, ...given) };
}

test("flows are filtered by labels and by whether they are disabled, in pages and in an export", async () => {
  const { as, ask, origin } = await open();
  const heads = {
    a: "labels: { team: red, tier: 1 }",
    b: "labels: { team: blue }",
    c: "labels: { team: red }\ndisabled: true",
  };
  for (const [id, head] of Object.entries(heads)) await as("saveFlow", source(`${head}\n${TASKS}`, id));
  const query = `query($filter: FlowFilter, $first: Int, $after: String) {
    flows(filter: $filter, first: $first, after: $after) { totalCount nodes { flowId } pageInfo { endCursor hasNextPage } } }`;
  const ids = async (filter, page = {}) =>
    (await ask(query, { filter, ...page })).data.flows.nodes.map(({ flowId }) => flowId);
  const red = { labels: { team: "red" } };

  expect(await ids({ labels: { team: "red", tier: 1 } })).toEqual(["a"]);
  expect(await ids({ disabled: false })).toEqual(["a", "b"]);
  expect(await ids({ ...red, disabled: true })).toEqual(["c"]);
  const { totalCount, pageInfo } = (await ask(query, { filter: red, first: 1 })).data.flows;
  expect([totalCount, pageInfo.hasNextPage]).toEqual([2, true]);
  expect(await ids(red, { after: pageInfo.endCursor })).toEqual(["c"]);
  expect(codeOf(await ask(query, { filter: { labels: 5 } }))).toBe("BAD_USER_INPUT");
  const zip = await (await fetch(`${origin}/exports/flows?label.team=red&disabled=false`, { headers: BASIC })).text();
  expect(new Set(zip.match(/tests\/\w\.yaml/g))).toEqual(new Set(["tests/a.yaml"]));
});

test("a deleted template frees its namespace, and an execution that began with it keeps it", async () => {
  const { app, as, ask, start } = await open();
  const template = source(TASKS, "part", "shared");
  await as("saveTemplate", template);
  const calling = "tasks: [{ id: use, type: core.flow.Template, namespace: shared, templateId: part }]";
  const id = await start(calling);
  const remove = 'mutation { deleteTemplate(namespace: "shared", templateId: "part") }';

  expect(await ask(remove)).toEqual({ data: { deleteTemplate: true } });
  expect(codeOf(await ask(remove))).toBe("NOT_FOUND");
  expect((await as("listTemplates", "shared", {})).nodes).toEqual([]);
  expect((await as("getExecution", id)).templates).toEqual({ "shared/part": 1 });
  expect(await app.database.of("main").templates.find("shared", "part", 1)).toMatchObject({ source: template });
  expect((await as("getExecution", await start(calling))).state).toBe("FAILED");
  await as("deleteNamespace", "shared");
  expect((await as("saveTemplate", template, 0)).revision).toBe(2);
});

test("an execution can be started for later", async () => {
  const { app, as, ask, clock } = await open();
  await as("saveFlow", source(TASKS));
  const startAt = (at: string) =>
    ask(
      `mutation { startExecution(input: { namespace: "tests", flowId: "test", scheduledAt: "${at}" }) { state waitingFor { kind until } } }`,
    );
  const until = new Date(app.now() + 3_600_000).toISOString();

  expect((await startAt(until)).data.startExecution).toEqual({
    state: "CREATED",
    waitingFor: [{ kind: "START", until }],
  });
  clock.advance("PT2H");
  expect((await startAt(until)).data.startExecution.state).toBe("SUCCESS");
  expect(codeOf(await startAt("soon"))).toBe("BAD_USER_INPUT");
});

test("pages of a directory miss nothing when an item goes between two of them", async () => {
  const { as, ask } = await open();
  for (const id of ["c", "a", "d", "b"]) await as("createGroup", id);
  const query =
    "query($after: String) { page: groupsConnection(first: 2, after: $after) { totalCount nodes { id } pageInfo { hasNextPage endCursor } } }";

  const { page } = (await ask(query)).data;
  expect(page).toMatchObject({ totalCount: 4, nodes: [{ id: "a" }, { id: "b" }], pageInfo: { hasNextPage: true } });
  await as("deleteGroup", "b");
  const next = (await ask(query, { after: page.pageInfo.endCursor })).data.page;
  expect(next).toMatchObject({ nodes: [{ id: "c" }, { id: "d" }], pageInfo: { hasNextPage: false } });
  expect(codeOf(await ask(query, { after: "not a cursor" }))).toBe("BAD_USER_INPUT");
});
