import { join } from "node:path";
import * as services from "@millrace/services";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { needs } from "../../plugins/test/needs.ts";
import { scratch } from "../../plugins/test/processes.ts";
import { fakesnowDatabase, hasFakesnow, stopFakesnow } from "../../plugins/test/sql/fakesnow.ts";
import { hasMariadb, mariadbDatabase } from "../../plugins/test/sql/mariadb.ts";
import { json, postgresDatabase, runSql, sqlAbilities } from "../../plugins/test/sql/run.ts";
import { sqlTriggers } from "../../plugins/src/tasks/sql/index.ts";
import { sql } from "../../prisma/test/databases.ts";
import { newInstance, source } from "../../services/test/instance.ts";
import { triggerWorkshop } from "../src/trigger-workshop.ts";

const TAKE = { sql: "SELECT n FROM t WHERE NOT done ORDER BY n", afterSQL: "UPDATE t SET done = true WHERE NOT done" };
const TABLE = "CREATE TABLE t (n INT, done BOOLEAN DEFAULT false); INSERT INTO t (n) VALUES (1), (2)";

afterAll(stopFakesnow);

async function watching(name: string, connection: object) {
  const { app, actor, clock, url } = await newInstance();
  const workshop = triggerWorkshop(app);
  onTestFinished(() => workshop.close());
  async function poll(more: object) {
    const trigger = { id: "watch", type: `io.kestra.plugin.jdbc.${name}.Trigger`, ...connection, ...TAKE, ...more };
    const task = `{ id: t, type: core.debug.Return, format: "{{ trigger.rows ?? trigger.row ?? read(trigger.uri) }}" }`;
    await services.saveFlow(app, actor, source(`tasks: [${task}]\ntriggers: [${JSON.stringify(trigger)}]`));
    clock.advance("PT1H");
    const watchers = new services.Watchers(app, "polling", undefined, workshop.open);
    await watchers.pass();
    await watchers.settled();
    const [{ problem }] = await sql(url, "SELECT problem FROM triggers");
    const rows = await sql(url, "SELECT outputs FROM task_runs ORDER BY execution_id");
    return problem ?? rows.map(({ outputs }) => JSON.parse(outputs).value);
  }
  return { poll, url };
}

test("rows are marked only with a stored execution, and none starts without rows", async () => {
  const connection = await postgresDatabase();
  const { poll } = await watching("postgresql", connection);
  await runSql("postgresql.Query", { ...connection, sql: TABLE });
  expect(await poll({ conditions: [{ type: "core.condition.Expression", expression: "{{ false }}" }] })).toEqual([]);
  expect(await poll({ labels: { x: "{{ nothing }}" } })).toContain("nothing");
  expect(await poll({ afterSQL: "UPDATE absent SET n = 1" })).toContain("statement 1 of afterSQL");
  expect(await poll({ afterSQL: "DELETE FROM t; COMMIT" })).toContain("Remove BEGIN");
  const stored = "{n:1}\n{n:2}\n";
  expect([await poll({}), await poll({})]).toEqual([[stored], [stored]]);
  await runSql("postgresql.Query", { ...connection, sql: "INSERT INTO t VALUES (3)" });
  expect(await poll({ fetchType: "FETCH_ONE", afterSQL: "TRUNCATE t" })).toEqual([stored, '{"n":3}']);
  expect(await poll({ fetchType: "FETCH" })).toHaveLength(2);
});

test.for(["postgresql", "mariadb"])(
  "in %s, a row that comes during a poll is left for the next",
  async (name, { skip }) => {
    skip(name === "mariadb" && !hasMariadb());
    const connection = await (name === "mariadb" ? mariadbDatabase() : postgresDatabase());
    const query = (sql: string) => runSql(`${name}.Query`, { ...connection, sql, fetch: true });
    await query(TABLE);
    let inserted;
    async function save() {
      let isDone = false;
      inserted = query("INSERT INTO t (n) VALUES (3)").finally(() => (isDone = true));
      // MariaDB makes it wait for the poll.
      const waits = `SELECT 1 FROM information_schema.processlist WHERE db = DATABASE() AND info LIKE 'INSERT%'`;
      await vi.waitFor(
        async () => expect(isDone || (name === "mariadb" && (await query(waits)).size > 0)).toBe(true),
        20_000,
      );
    }
    const files = {
      async save(_: string, content: AsyncIterable<Uint8Array>) {
        for await (const chunk of content) expect(chunk.length).toBeGreaterThan(0);
        await save();
        return { uri: "kestra:///rows.ion" };
      },
    };
    const trigger = sqlTriggers.find(({ type }) => type === `jdbc.${name}.Trigger`);
    const properties = { ...connection, ...TAKE, fetchType: "STORE", timeZoneId: "UTC", fetchSize: 10 };
    await trigger.poll(properties, { ...sqlAbilities(), files, render: (text) => text, offer: () => true });
    await inserted;
    expect(json((await query(TAKE.sql)).rows)).toBe('[{"n":3}]');
  },
);

test("a DuckDB trigger has a runner and a folder", async () => {
  const connection = { url: `jdbc:duckdb:${join(scratch(), "test.db")}` };
  const [{ poll }] = await Promise.all([
    watching("duckdb", connection),
    runSql("duckdb.Query", { ...connection, sql: TABLE }),
  ]);
  for (let polls = 0; polls < 2; polls++) expect(await poll({ fetch: true })).toEqual(['[{"n":1},{"n":2}]']);
});

test("an untrusted tenant's SQLite trigger sees only its folder", async (context) => {
  needs(["bwrap"], context);
  const { poll, url } = await watching("sqlite", {});
  await sql(url, "UPDATE tenants SET trusted = false");
  const outside = join(scratch(), "outside.db");
  expect(await poll({ sql: `ATTACH '${outside}' AS o; SELECT 1` })).toContain("unable to open");
  expect(await poll({ sql: `${TABLE}; ${TAKE.sql}` })).toEqual(["{n:1}\n{n:2}\n"]);
});

test.skipIf(!hasFakesnow())("a Snowflake trigger gives its rows to one execution", async () => {
  const connection = await fakesnowDatabase();
  const { poll } = await watching("snowflake", connection);
  await runSql("snowflake.Queries", { ...connection, sql: TABLE });
  for (let polls = 0; polls < 2; polls++) expect(await poll({ fetch: true })).toEqual(['[{"N":1},{"N":2}]']);
});
