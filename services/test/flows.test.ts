import { expect, test } from "vitest";
import {
  Claim,
  getFlow,
  listExampleFlows,
  listFlows,
  listNamespaces,
  listRevisions,
  listTemplates,
  saveFlow,
  saveTemplate,
} from "../src/index.ts";
import { addMember, newInstance, refusal, source } from "./instance.ts";

const saying = (message: string) => `tasks: [{ id: t, type: core.log.Log, message: ${message} }]`;
const KEY = { namespace: "tests", flowId: "test" };

test("each new source is a revision, and the same one again is not", async () => {
  const { app, actor } = await newInstance();
  const revisions = [];
  for (const message of ["a", "a", "b", "a"])
    revisions.push((await saveFlow(app, actor, source(saying(message)))).revision);
  expect(revisions).toEqual([1, 1, 2, 3]);
  expect((await getFlow(app, actor, KEY, 2)).source).toBe(source(saying("b")));
});

test("saves that race each get a revision, unless they name the one that they started from", async () => {
  const { app, actor } = await newInstance();
  await Promise.all([..."abcdef"].map((message) => saveFlow(app, actor, source(saying(message)))));
  expect((await listRevisions(app, actor, KEY)).map(({ revision }) => revision)).toEqual([6, 5, 4, 3, 2, 1]);
  expect((await getFlow(app, actor, KEY)).revision).toBe(6);
  const race = await Promise.allSettled([..."xz"].map((message) => saveFlow(app, actor, source(saying(message)), 6)));
  expect(race.map((result) => (result.status === "fulfilled" ? "saved" : result.reason.code)).sort()).toEqual([
    "CONFLICT",
    "saved",
  ]);
});

test("an invalid flow is refused with every problem, and nothing is stored", async () => {
  const { app, actor } = await newInstance();
  await expect(
    saveFlow(app, actor, source("tasks: [{ id: t, type: core.log.Log, mesage: a, levl: INFO }]")),
  ).rejects.toMatchObject({
    ...refusal("BAD_USER_INPUT"),
    message: expect.stringMatching(/mesage.*\n.*levl/),
    diagnostics: [
      { line: 3, column: 38 },
      { line: 3, column: 49 },
    ],
  });
  expect(await listNamespaces(app, actor)).toEqual([]);
});

test("flows are listed by namespace and text, a page at a time", async () => {
  const { app, actor } = await newInstance();
  for (const name of ["prod/a_b", "prod/axb", "prod.eu/c", "production/d"]) {
    await saveFlow(app, actor, source(saying("hi"), name.split("/")[1], name.split("/")[0]));
  }
  const ids = async (filter, page = {}) =>
    (await listFlows(app, actor, filter, page)).nodes.map(({ flowId }) => flowId);
  expect(await ids({ namespace: "prod" })).toEqual(["a_b", "axb", "c"]);
  expect(await ids({ search: "A_" })).toEqual(["a_b"]);
  const first = await listFlows(app, actor, {}, { first: 3 });
  expect([first.hasNextPage, await first.totalCount(), await ids({}, { after: first.endCursor })]).toEqual([
    true,
    4,
    ["d"],
  ]);
});

test("an execution keeps to the revision that it started on", async () => {
  const { app, actor, start, delivered, log } = await newInstance();
  const flow = (message: string) =>
    `tasks: [{ id: w, type: scripts.shell.Commands, commands: [x] }, { id: t, type: core.log.Log, message: ${message} }]`;
  const id = await start(flow("old"));
  await saveFlow(app, actor, source(flow("new")));
  await (await Claim.take(app, delivered[0])).end({ outcome: "SUCCESS" }, [], "leave");
  expect(await log(id)).toEqual(["old"]);
});

test("templates are listed at their latest revision, and a save can refuse to cover one unseen", async () => {
  const { app, actor } = await newInstance();
  for (const [id, message] of ["a1", "b1", "a2", "c1"]) await saveTemplate(app, actor, source(saying(message), id));
  const listed = async (request: object) =>
    (await listTemplates(app, actor, "tests", request)).nodes.map((one) => `${one.templateId}${one.revision}`);
  expect([await listed({ first: 2 }), await listed({ after: "b" }), await listed({ after: "c" })]).toEqual([
    ["a2", "b1"],
    ["c1"],
    [],
  ]);
  await expect(saveTemplate(app, actor, source(saying("3"), "a"), 1)).rejects.toThrow("is at revision 2");
  await expect(saveTemplate(app, actor, source(saying("3"), "a"), 0)).rejects.toThrow("already exists");
});

test("an example is offered in a namespace where the caller may save it", async () => {
  const { app, actor } = await newInstance({ examples: [source(saying("hi"), "hello", "examples")] });
  const editor = await addMember(app, actor, "editor", { editor: "shop" });
  const viewer = await addMember(app, actor, "viewer", { viewer: "shop" });
  const offered = [actor, editor, viewer].map((one) => listExampleFlows(app, one)[0]);
  expect(offered.map(({ flow }) => flow.namespace)).toEqual(["examples", "shop", "examples"]);
  expect(await saveFlow(app, editor, offered[1].source)).toMatchObject({ revision: 1 });
});
