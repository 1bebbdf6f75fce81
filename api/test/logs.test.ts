import { authenticate, Claim, saveFlow, searchLogs, setSecret, startExecution } from "@millrace/services";
import { expect, test } from "vitest";
import { addMember, ENTRANCE, source } from "../../services/test/instance.ts";
import { ADA, BASIC, codeOf, serve } from "./served.ts";

const WORK = "{ id: work, type: scripts.shell.Commands, commands: [x] }";
const FLOW = `tasks: [{ id: say, type: core.log.Log, message: hello }, ${WORK}]`;
const numbers = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

async function scene() {
  const served = await serve();
  const { app, ask, clock, delivered } = served;
  const actor = await authenticate(app, ADA, ENTRANCE);
  /** An execution that has said hello, and whose script the test speaks for. */
  async function run(namespace = "tests", flowId = "test", body = FLOW) {
    await saveFlow(app, actor, source(body, flowId, namespace));
    const { id } = await startExecution(app, actor, { namespace, flowId });
    const claim = await Claim.take(app, delivered.at(-1));
    const base = { at: clock.now, level: "INFO", taskId: "work", taskRun: 2, attempt: 1 };
    const write = (...lines) => claim.appendLogs(lines.map((line) => ({ ...base, ...line })));
    const read = (filter = {}, page = {}) =>
      ask(
        `query($id: ID!, $filter: LogFilter, $first: Int, $after: String, $newestFirst: Boolean) { execution(id: $id) {
          logs(filter: $filter, first: $first, after: $after, newestFirst: $newestFirst) {
            nodes { number } lineCount taskIds pageInfo { hasNextPage endCursor } } } }`,
        { id, filter, ...page },
      );
    const page = async (filter?, more?) => (await read(filter, more)).data.execution.logs;
    const found = async (filter?, more?) => (await page(filter, more)).nodes.map(({ number }) => number);
    return { id, claim, write, read, page, found };
  }
  const search = async (filter, as = actor) =>
    (await searchLogs(app, as, filter, {})).nodes.map(({ namespace, line }) => `${namespace} ${line.message}`);
  return { ...served, actor, run, search };
}

test("a log is read from either end, and under a filter across long stretches with no match", async () => {
  const { write, page, found } = await (await scene()).run();
  await write(...numbers(2, 3000).map((n) => ({ message: `row ${n}`, level: n % 1000 === 7 ? "ERROR" : "INFO" })));
  expect(await page({}, { first: 2, newestFirst: true })).toEqual({
    nodes: [{ number: 3000 }, { number: 2999 }],
    lineCount: 3000,
    taskIds: ["say", "work"],
    pageInfo: { hasNextPage: true, endCursor: "2999" },
  });
  expect(await found({}, { newestFirst: true, after: "3" })).toEqual([2, 1]);
  expect(await found({}, { after: "2998" })).toEqual([2999, 3000]);
  expect(await found({ level: "WARN" }, { first: 3 })).toEqual([7, 1007, 2007]);
  expect(await found({ level: "WARN" }, { first: 2, newestFirst: true })).toEqual([2007, 1007]);
  const rest = await page({ level: "WARN" }, { first: 2, newestFirst: true, after: "1007" });
  expect([rest.nodes, rest.pageInfo.hasNextPage]).toEqual([[{ number: 7 }], false]);
});

test("filters choose by task, task run, attempt and plain text in any case", async () => {
  const { id, write, read, found } = await (await scene()).run();
  await write(
    { message: "100% of C:\\a_b" },
    { message: "ÉCHEC à ΟΔΟΣ", attempt: 2 },
    { message: "\u001b[31mdisk\u001b[0m full, οδος" },
  );
  expect(await found({ taskId: "say" })).toEqual([1]);
  expect(await found({ taskRunId: `${id}-2` })).toEqual([2, 3, 4]);
  expect(await found({ taskId: "work", attempt: 1 })).toEqual([2, 4]);
  const texts = {
    HELLO: [1],
    "%": [2],
    "c:\\A_": [2],
    "h.llo": [],
    "échec À": [3],
    ΟΔΟΣ: [3, 4],
    "disk full": [4],
    "31m": [],
  };
  for (const [search, lines] of Object.entries(texts)) expect(await found({ search }), search).toEqual(lines);
  expect(codeOf(await read({ taskRunId: "another-1" }))).toBe("NOT_FOUND");
  expect(codeOf(await read({ search: "x".repeat(501) }))).toBe("BAD_USER_INPUT");
});

test("logsAppended sends only what matches, each line once", async () => {
  const { run, socket } = await scene();
  const { id, claim, write } = await run();
  await write({ message: "hit" }, { message: "miss" });
  const query = `subscription { logsAppended(executionId: "${id}", filter: { search: "HIT" }) { nodes { number } } }`;
  const events = socket(BASIC).iterate({ query });
  const next = async () => (await events.next()).value?.data.logsAppended.nodes;
  expect(await next()).toEqual([{ number: 2 }]);
  await write({ message: "hit" }, { message: "miss" });
  expect(await next()).toEqual([{ number: 4 }]);
  await claim.end({ outcome: "SUCCESS" }, [], "leave");
  expect(await next()).toBeUndefined();
});

test("a log downloads whole or filtered, as text or JSON Lines", async () => {
  const { run, origin, clock, faults } = await scene();
  const { id, write } = await run();
  await write(
    { message: "Traceback\n  at mill", level: "ERROR", attempt: 2 },
    ...numbers(3, 2500).map((n) => ({ message: `${n}` })),
  );
  const get = (query: string) => fetch(`${origin}/logs/download?execution=${id}${query}`, { headers: BASIC });
  const errors = await get("&level=ERROR");
  expect(errors.headers.get("content-disposition")).toBe(`attachment; filename="${id}.log"`);
  expect(await errors.text()).toBe(`${new Date(clock.now).toISOString()} ERROR [work #2] Traceback\n      at mill\n`);
  const lines = (await (await get("&format=jsonl")).text())
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(lines.map(({ number }) => number)).toEqual(numbers(1, 2500));
  expect(lines[1]).toMatchObject({ taskRunId: `${id}-2`, attempt: 2, message: "Traceback\n  at mill" });
  const statuses = {
    "&format=pdf": 400,
    "&level=LOUD": 400,
    "&attempt=x": 400,
    "%00": 400,
    x: 404,
    "&search=%00": 200,
  };
  for (const [query, status] of Object.entries(statuses)) expect((await get(query)).status, query).toBe(status);
  expect(faults).toEqual([]);
});

test("a search finds the newest first, by its filters, where the caller may read", async () => {
  const { app, actor, clock, run, search } = await scene();
  const later = clock.now + 3_600_000;
  await (await run("mill")).write({ message: "jam a" }, { message: "JAM b", level: "ERROR", at: later });
  await (await run("mill.east", "other")).write({ message: "jam c" });
  await (await run("miller")).write({ message: "jam d" });
  const all = ["miller jam d", "mill.east jam c", "mill JAM b", "mill jam a"];
  expect(await search({ search: "jam" })).toEqual(all);
  expect(await search({ search: "jam", namespace: "mill" })).toEqual(all.slice(1));
  expect(await search({ flowId: "other", taskId: "say" })).toEqual(["mill.east hello"]);
  expect(await search({ level: "WARN" })).toEqual(["mill JAM b"]);
  // Its execution was created long before the range began.
  expect(await search({ from: new Date(later).toISOString() })).toEqual(["mill JAM b"]);
  expect(await search({ search: "jam", to: new Date(later).toISOString() })).toEqual(all.toSpliced(2, 1));
  const viewer = await addMember(app, actor, "bo", { viewer: "mill.east" });
  expect(await search({ search: "jam" }, viewer)).toEqual(["mill.east jam c"]);
  expect(await search({ namespace: "miller" }, viewer)).toEqual([]);
  await expect(search({ from: "soon" })).rejects.toThrow('"from" must be a date');
});

test("a search stops at its budget, and goes on from there with no gap or repeat", async () => {
  const { app, actor, run } = await scene();
  const expected = [];
  for (const length of [9, 1, 1, 1, 14]) {
    const { id, write } = await run();
    await write(...numbers(2, length + 1).map((n) => ({ message: n % 3 === 0 ? "hit" : "miss" })));
    for (const n of numbers(2, length + 1)) if (n % 3 === 0) expected.unshift(`${id} ${n}`);
  }
  for (const first of [1, 2, 100]) {
    for (const linesPerRound of [1, 5, 100]) {
      const budget = { rounds: 1, time: 1000, executionsPerRound: 2, linesPerRound };
      const pages = [];
      while (pages.at(-1)?.hasNextPage ?? true)
        pages.push(await searchLogs(app, actor, { search: "hit" }, { first, after: pages.at(-1)?.endCursor }, budget));
      const found = pages.flatMap(({ nodes }) => nodes.map(({ line }) => `${line.executionId} ${line.number}`));
      expect(found).toEqual(expected);
      expect(pages.length).toBeGreaterThanOrEqual(Math.max(3, 31 / linesPerRound));
      expect(pages[0].searchedBackTo).toBeInstanceOf(Date);
    }
  }
});

test("no search tells a right guess at a secret from a wrong one", async () => {
  const { app, actor, run, search } = await scene();
  await setSecret(app, actor, { namespace: "tests", key: "KEY", value: "swordfish-42" });
  const { found } = await run("tests", "test", FLOW.replace("hello", `"key is {{ secret('KEY') }}"`));
  expect([await found({ search: "key is *" }), (await search({ search: "key is *" })).length]).toEqual([[1], 1]);
  for (const guess of ["swordfish-42", "key is s", "fish"])
    expect([await found({ search: guess }), await search({ search: guess })]).toEqual([[], []]);
});
