import { expect, test } from "vitest";
import { sql } from "../../prisma/test/empty-database.ts";
import { listMetrics, listMetricSummaries } from "../src/index.ts";
import { newInstance } from "./instance.ts";

test("metrics are summed by name, in at most 40 bars, a page at a time", async () => {
  const { app, actor, url, start, get } = await newInstance();
  const execution = await get(await start("tasks: [{ id: t, type: core.log.Log, message: hi }]"));
  await sql(
    url,
    `INSERT INTO metrics (tenant_id, execution_id, task_run, attempt, number, task_id, name, type, value, tags, at)
     SELECT '${actor.tenant}', '${execution.id}', 1, 1, n, 't', name, 'counter', value, '{}', now() FROM (
       SELECT n, 'a:rows' AS name, n::float8 AS value FROM generate_series(1, 80) n
       UNION ALL SELECT n, 'huge', 1.5e308 FROM generate_series(81, 82) n) given`,
  );
  const first = await listMetricSummaries(app, actor, execution, { first: 1 });
  expect(first.nodes).toMatchObject([{ name: "a:rows", count: 80, sum: 3240, min: 1, max: 80 }]);
  expect(first.nodes[0].bars).toEqual(
    Array.from({ length: 40 }, (_, index) => ({ taskId: "t", count: 2, mean: 2 * index + 1.5 })),
  );
  expect(await listMetricSummaries(app, actor, execution, { after: first.endCursor })).toMatchObject({
    nodes: [{ name: "huge", sum: Number.MAX_VALUE }],
    hasNextPage: false,
  });
  expect((await listMetrics(app, actor, execution, { name: "huge" })).nodes).toHaveLength(2);
});
