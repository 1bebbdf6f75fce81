import { expect, onTestFinished, test, vi } from "vitest";
import { openPool } from "../src/pool.ts";
import { ReadBatcher } from "../src/read-batcher.ts";
import { inTransaction, query } from "../src/sql.ts";
import { migratedDatabase } from "./empty-database.ts";

test("reads go together and each gets its own answer, while writes and transactions are left alone", async () => {
  const pool = openPool({ connectionString: await migratedDatabase() }, () => undefined);
  onTestFinished(() => pool.end());
  const [batcher, sent] = [new ReadBatcher(pool), vi.spyOn(pool, "query")];
  const countDown = (from: unknown) =>
    query(batcher, "SELECT n FROM generate_series(1, $1::int) n ORDER BY n DESC LIMIT $2", [from, 2]);

  const starts = Array.from({ length: 150 }, (_, n) => n);
  expect(await Promise.all(starts.map(countDown))).toEqual(
    starts.map((from) => [from, from - 1].filter((n) => n > 0).map((n) => ({ n }))),
  );
  expect(sent).toHaveBeenCalledTimes(2);

  const mixed = await Promise.allSettled([countDown("no number"), countDown(1)]);
  expect(mixed).toMatchObject([{ status: "rejected" }, { value: [{ n: 1 }] }]);

  await pool.query("CREATE TABLE marks (n int)");
  const mark = (on, n) => query(on, "WITH one AS (INSERT INTO marks VALUES ($1) RETURNING n) SELECT n FROM one", [n]);
  sent.mockClear();
  await Promise.all([mark(batcher, 1), mark(batcher, 2)]);
  expect(sent).toHaveBeenCalledTimes(2);
  await expect(
    inTransaction(batcher, (client) => mark(client, 3).then(() => Promise.reject(new Error("undo")))),
  ).rejects.toThrow("undo");
  expect(await query(batcher, "SELECT n FROM marks ORDER BY n", [])).toEqual([{ n: 1 }, { n: 2 }]);
});
