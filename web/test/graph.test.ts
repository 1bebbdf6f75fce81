import Elk from "elkjs";
import { expect, test } from "vitest";
import { layOut } from "../src/graph/canvas/layout.ts";
import { firstBox, fitted, revealing } from "../src/graph/canvas/viewport.ts";
import { dependencyDiagram } from "../src/graph/dependencies/dependency-diagram.ts";
import { countsInside, holdsOnlyParts, nodeAtLine, outlineOf } from "../src/graph/topology/outline.ts";
import { rowsOf } from "../src/grid/rows.ts";

const node = (key: string, parent: string = null, more = {}) => ({
  ...{ key, parent, kind: "TASK" as const, label: key, type: "test.Work", description: null, calls: null },
  ...{ loops: false, generated: false, line: 1, endLine: 9, ...more },
});

test("a group holds its boxes below its heading, and an arrow inside it joins them", async () => {
  const box = (key: string, parent: string = null) => ({ key, parent, width: 200, height: 48 });
  const { boxes, routes } = await layOut(new Elk(), {
    direction: "DOWN",
    boxes: [box("first"), box("group"), box("a", "group"), box("b", "group")],
    arrows: [
      { from: "first", to: "group" },
      { from: "a", to: "b" },
    ],
  });
  const [group, a, b] = ["group", "a", "b"].map((key) => boxes.get(key));
  expect(firstBox({ boxes: new Map(Object.entries({ group, b, a })) })).toBe(a);
  expect(a.y).toBe(group.y + 48);
  expect(b.y + b.height).toBeLessThan(group.y + group.height);
  expect(routes.find(({ from }) => from === "a").points.map(({ y }) => y)).toEqual([a.y + a.height, b.y]);
});

test("a long graph opens readable at its start, and moves only as far as it must to show a box", () => {
  const frame = { width: 424, height: 424 };
  const view = fitted({ width: 200, height: 10_000 }, frame, 0.5);
  expect(view).toEqual({ zoom: 0.5, x: 162, y: 12 });
  expect(revealing({ x: 0, y: 100, width: 200, height: 40 }, view, frame)).toEqual(view);
  expect(revealing({ x: 0, y: 1960, width: 200, height: 40 }, view, frame)).toEqual({ ...view, y: -588 });
});

test("a folded ForEachItem counts its batches, and the cursor never lands on a part", () => {
  const outline = outlineOf([
    node("each", null, { type: "core.flow.ForEachItem" }),
    node("split", "each", { generated: true }),
    node("items", "each", { generated: true, loops: true }),
    node("batch", "items", { generated: true }),
  ]);
  const outcomes = new Map<string, never>(
    outline.map(({ key }) => [key, { counts: [{ state: "SUCCESS", count: key === "batch" ? 7 : 1 }] } as never]),
  );
  expect(countsInside(outline[0], outcomes)).toEqual([{ state: "SUCCESS", count: 7 }]);
  expect(holdsOnlyParts(outline[0])).toBe(true);
  expect([nodeAtLine(outline, 9)?.key, nodeAtLine(outline, 10)]).toEqual(["each", undefined]);
});

test("the grid keeps a row for a task that the flow no longer has", () => {
  const rows = rowsOf([node("trigger:t", null, { kind: "TRIGGER" }), node("kept")], ["kept", "old", "old"]);
  expect(rows.map(({ label }) => label)).toEqual(["kept", "not in the latest source", "old"]);
});

test("several calls of one flow share an arrow", () => {
  const links = ["a", "b"].map((via) => ({ kind: "SUBFLOW" as const, from: "n/x", to: "n/y", via }));
  expect(dependencyDiagram({ flows: [], links }).arrows).toMatchObject([{ label: "subflow: a +1" }]);
});
