import pg from "pg";
import { expect, onTestFinished, test, vi } from "vitest";
import { deploy } from "../src/index.ts";
import { newInstance } from "./instance.ts";

test("a deployment of as many files as it may hold takes no more statements than one of a few", async () => {
  const { app, actor } = await newInstance();
  const sent = vi.spyOn(pg.Client.prototype, "query");
  onTestFinished(() => sent.mockRestore());
  const paths = Array.from({ length: 9999 }, (_, n) => `d${n % 50}/f${n}`);
  const plan = (all: string[]) => {
    const files = all.map((path) => ({ file: path, namespace: "shop", path, sha256: "0".repeat(64) }));
    return deploy(app, actor, { sources: [], files, namespaces: [], dryRun: true });
  };
  expect((await plan([...paths, "last"])).changes).toHaveLength(10_000);
  expect(sent.mock.calls.length).toBeLessThan(30);
  expect((await plan(["d/one", "d"])).problems).toMatchObject([{ message: "d can't be a file while d/one is one" }]);
});
