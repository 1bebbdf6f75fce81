import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { connect, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { TLSSocket } from "node:tls";
import { afterAll, describe, expect, inject, onTestFinished, test, vi } from "vitest";
import { sql as askPostgres } from "../../../prisma/test/databases.ts";
import { cellOf } from "../../src/tasks/sql/cells.ts";
import { sqlDrivers } from "../../src/tasks/sql/index.ts";
import { withSession } from "../../src/tasks/sql/session.ts";
import { needs } from "../needs.ts";
import { selfSigned } from "../notifications/certificate.ts";
import { scratch } from "../processes.ts";
import { realFiles } from "../tasks/files.ts";
import { fakesnowDatabase, hasFakesnow, stopFakesnow } from "./fakesnow.ts";
import { freePort } from "./mariadb-setup.ts";
import { askMariadb, hasMariadb, mariadbDatabase, sharedMariadb } from "./mariadb.ts";
import { filesInMemory, json, postgresDatabase, runSql, sqlAbilities } from "./run.ts";

const hasMaria = hasMariadb();
const hasSnow = hasFakesnow();
afterAll(stopFakesnow);

const onDisk = (name: string) => () => Promise.resolve({ url: `jdbc:${name}:${join(scratch(), "test.db")}` });
const DATABASES = [
  {
    name: "postgresql",
    create: postgresDatabase,
    numbers: (count) => `SELECT generate_series(1, ${count}) AS n`,
    endless: "SELECT pg_sleep(600)",
    running: () =>
      askPostgres(
        inject("postgresUrl"),
        "SELECT 1 FROM pg_stat_activity WHERE query = 'SELECT pg_sleep(600)' AND state = 'active'",
      ),
    zoned: "TIMESTAMPTZ",
  },
  {
    name: "mariadb",
    create: () => mariadbDatabase(),
    numbers: (count) => `SELECT seq AS n FROM seq_1_to_${count}`,
    // Unlike SLEEP, this does not notice that its client has gone.
    endless: "SELECT BENCHMARK(100000000000, MD5(1))",
    running: () => askMariadb("SELECT 1 FROM information_schema.processlist WHERE info LIKE 'SELECT BENCHMARK%'"),
    zoned: "TIMESTAMP(6) NULL",
  },
  {
    name: "sqlite",
    create: onDisk("sqlite"),
    numbers: (count) =>
      `WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < ${count}) SELECT n FROM s`,
    zoned: "TEXT",
  },
  {
    name: "duckdb",
    create: onDisk("duckdb"),
    numbers: (count) => `SELECT range AS n FROM range(1, ${count} + 1)`,
    zoned: "TIMESTAMPTZ",
  },
  {
    name: "snowflake",
    create: fakesnowDatabase,
    numbers: (count) => `SELECT "range" AS "n" FROM range(1, ${count} + 1)`,
    zoned: "TIMESTAMP_TZ",
  },
].filter(({ name }) => (hasMaria || name !== "mariadb") && (hasSnow || name !== "snowflake"));
const SERVERS = DATABASES.filter(({ running }) => running);

describe.each(DATABASES)("$name", ({ name, create, numbers, zoned }) => {
  const open = async () => {
    const connection = await create();
    return (task: string, properties: object, abilities = {}) =>
      runSql(`${name}.${task}`, { ...connection, ...properties }, abilities);
  };

  test("Queries binds parameters and gives an output for each result set", async () => {
    const metric = vi.fn();
    const sql = `CREATE TABLE t (n BIGINT, note TEXT); -- a comment; with :nothing
      INSERT INTO t VALUES (:big, :text), (2, 'a;b :text');
      SELECT n AS "n", note AS "note" FROM t WHERE :none IS NULL ORDER BY n LIMIT :two; SELECT n FROM t WHERE n = :big - 1;`;
    const parameters = { big: 4_000_000_000, text: "é'); DROP TABLE t; --\\", none: null, two: 2 };
    const run = await open();
    const { outputs, affectedRows } = await run("Queries", { sql, parameters, fetchType: "FETCH" }, { metric });
    expect(JSON.parse(json(outputs))).toEqual([
      {
        rows: [
          { n: 2, note: "a;b :text" },
          { n: 4_000_000_000, note: parameters.text },
        ],
        size: 2,
      },
      { rows: [], size: 0 },
    ]);
    expect(affectedRows).toEqual([0, 2]);
    expect(metric).toHaveBeenCalledWith({
      name: "fetch.size",
      type: "counter",
      value: 2,
      tags: { fetch: "true", store: "false" },
    });
  });

  test("a failure names its statement, and rolls back unless there is no transaction", async () => {
    const run = await open();
    const failing = (n: number) => `INSERT INTO t VALUES (${n}); SELECT 'hunter2' FROM missing`;
    const message = /^statement \d \(SELECT …\) failed: .*missing/is;
    await expect(run("Queries", { sql: `CREATE TABLE t (n INT); ${failing(1)}`, transaction: false })).rejects.toThrow(
      message,
    );
    await expect(run("Queries", { sql: `CREATE TABLE u (n INT); COMMIT; ${failing(2)}` })).rejects.toThrow(message);
    await expect(run("Query", { sql: "INSERT INTO t VALUES (3)", afterSQL: failing(4) })).rejects.toThrow(
      "2 of afterSQL",
    );
    const { outputs } = await run("Queries", { sql: 'BEGIN; SELECT n AS "n" FROM t; COMMIT', fetch: true });
    expect(json(outputs)).toBe('[{"rows":[{"n":1}],"size":1}]');
  });

  test("many rows are stored, or one is fetched, but all are too many to fetch", async () => {
    const [run, { abilities, text }] = [await open(), filesInMemory()];
    const { uri, size } = await run("Query", { sql: numbers(12_000), fetchType: "STORE" }, abilities);
    expect(size).toBe(12_000);
    expect(text(uri)).toBe(Array.from({ length: 12_000 }, (_, index) => `{n:${index + 1}}\n`).join(""));
    const { outputs } = await run("Queries", { sql: `${numbers(12_000)}; SELECT 7 AS "n"`, fetchOne: true });
    expect(json(outputs)).toBe('[{"row":{"n":1},"size":1},{"row":{"n":7},"size":1}]');
    await expect(run("Queries", { sql: numbers(100_000), fetch: true })).rejects.toThrow("Use fetchType: STORE");
  });

  test("a value that was read finds its own row, and not the nearest other", async () => {
    const driver = sqlDrivers.find((one) => one.name === name);
    const pairs = [
      ["BIGINT", "9007199254740993", "9007199254740992"],
      ["DECIMAL(30, 10)", "12345.0000000001", "12345.0000000002"],
      ["FLOAT4", "0.1", "0.2"],
      ["DATE", "'2024-02-29'", "'2024-03-01'"],
      [zoned, "'2024-07-01 10:00:00.000001'", "'2024-07-01 10:00:00.000002'"],
    ];
    const properties = driver.properties.parse({ ...(await create()), timeZoneId: "Asia/Kolkata" });
    await withSession(driver, properties, sqlAbilities(), async (session) => {
      const { quote, typed, placeholder } = session.dialect;
      const select = async (text: string, values = []) => {
        const found = { columns: [], rows: [] };
        const read = async ({ columns, batches }) => {
          found.columns = columns;
          for await (const batch of batches) found.rows.push(...batch);
        };
        await session.run({ text, values }, { read });
        return found;
      };
      await select(`CREATE TABLE t (${pairs.map(([type], index) => `${quote(`a"\`${index}`)} ${type}`).join()})`);
      await select(
        `INSERT INTO t VALUES (${pairs.map((pair) => pair[1]).join()}), (${pairs.map((pair) => pair[2]).join()})`,
      );
      const { columns, rows } = await select("SELECT * FROM t");
      expect(columns).toHaveLength(pairs.length);
      for (const [index, column] of columns.entries()) {
        const where = `${quote(column.name)} = ${typed(placeholder(1), column)}`;
        const found = await select(`SELECT * FROM t WHERE ${where}`, [cellOf(column.kind, rows[0][index])]);
        expect(found.rows, where).toEqual([rows[0]]);
      }
      return {};
    });
  });
});

describe.each(SERVERS)("the server of $name", ({ name, create, endless, running }) => {
  const query = (properties: object, abilities = {}, trusted = true) =>
    runSql(`${name}.Query`, { sql: "SELECT 1 AS n", fetchOne: true, ...properties }, abilities, trusted);

  test("stops a query that is killed", async () => {
    const kill = new AbortController();
    const outcome = query({ ...(await create()), sql: endless }, { signal: kill.signal }).catch(String);
    await vi.waitFor(async () => expect(await running()).toHaveLength(1), 20_000);
    kill.abort(new Error("killed"));
    expect(await outcome).toBe("Error: killed");
    await vi.waitFor(async () => expect(await running()).toHaveLength(0), 20_000);
  });

  test("is found by a URL alone, whatever the environment says, and only through the guard", async () => {
    const { url, username, password } = await create();
    const closed = `127.0.0.1:${await freePort()}`;
    const variables = { PGPASSWORD: password, PGOPTIONS: "-c no_such=1", PGSSLMODE: "require", PGREPLICATION: "true" };
    for (const [key, value] of Object.entries(variables)) vi.stubEnv(key, value);
    const whole = `${url.replace("//", `//${closed},`)}?user=${username}&password=${encodeURIComponent(password)}&odd=1`;
    const log = vi.fn();
    expect(json(await query({ url: whole }, { log }))).toBe('{"row":{"n":1},"size":1}');
    expect(log.mock.calls).toEqual([["WARN", expect.stringContaining('"odd"')]]);
    await expect(query({ url, username })).rejects.toThrow(/logging in to .* failed: .*password/);
    await expect(query({ url, username, password: "wr0ng" })).rejects.toThrow(/logging in to (?!.*wr0ng)/);
    await expect(query({ url, username, password }, {}, false)).rejects.toThrow(/connecting to .*(loopback|private)/);
    await expect(query({ url: whole, sql: `SELECT * FROM "${password}"` })).rejects.toThrow(/failed: .*\*{3}/);
  });
});

describe("PostgreSQL", () => {
  test("gives values exactly, fetched or stored", async () => {
    const [connection, { abilities, text }] = [await postgresDatabase(), filesInMemory()];
    const sql = `SELECT 9007199254740993 AS big, 12345678901234567890.120 AS long, 'NaN'::numeric AS odd, 2::float8 AS f,
      true AS yes, DATE '2024-02-29' AS day, 'infinity'::date AS never, TIMESTAMP '2024-01-02 03:04:05.123456' AS plain,
      TIMESTAMPTZ '2024-07-01 10:00:00.000001Z' AS zoned, TIMESTAMPTZ '1900-01-01 00:00Z' AS old, 'hi'::bytea AS bytes,
      INTERVAL '1 year 3 days -04:05:06.5' AS span, ARRAY[['a"b', NULL], ['NULL', '']] AS list, :ids::int[] AS ids,
      '{"b": [9007199254740993, 0.10, "}"]}'::jsonb AS doc, concat(:word, '!') AS said`;
    const properties = { ...connection, sql, parameters: { ids: [1, null], word: "hi" }, timeZoneId: "Europe/Paris" };
    const { uri } = await runSql("postgresql.Query", { ...properties, store: true }, abilities);
    expect(text(uri)).toBe(
      '{big:9007199254740993,long:12345678901234567890.120,odd:nan,f:2e0,yes:true,day:2024-02-29,never:"infinity",' +
        'plain:"2024-01-02T03:04:05.123456",zoned:2024-07-01T12:00:00.000001+02:00,old:1900-01-01T00:00:00Z,bytes:{{aGk=}},' +
        'span:"P1Y0M3DT-4H-5M-6.5S",list:[["a\\"b",null],["NULL",""]],ids:[1,null],doc:{b:[9007199254740993,0.10,"}"]},said:"hi!"}\n',
    );
    const { row } = await runSql("postgresql.Query", { ...properties, fetchOne: true });
    expect(json(row)).toContain('{"big":9007199254740993,"long":"12345678901234567890.120","odd":"NaN","f":2.0,');
  });

  test("commits a transaction that a script leaves open", async () => {
    const connection = await postgresDatabase();
    await runSql("postgresql.Query", { ...connection, sql: "BEGIN; CREATE TABLE t AS SELECT 1 AS n" });
    expect(await runSql("postgresql.Query", { ...connection, sql: "TABLE t", fetch: true })).toMatchObject({ size: 1 });
  });

  test("binds text to a TIMESTAMP, in the URL's schema", async () => {
    const { url, ...login } = await postgresDatabase();
    const sql = `CREATE SCHEMA s; CREATE TABLE t (at TIMESTAMP); INSERT INTO t VALUES (:at); SELECT at FROM s.t`;
    const properties = { ...login, url: `${url}?currentSchema=s`, sql, parameters: { at: "2024-01-02T03:04:05.678Z" } };
    const { outputs } = await runSql("postgresql.Queries", { ...properties, fetchOne: true });
    expect(json(outputs)).toBe('[{"row":{"at":"2024-01-02T03:04:05.678"},"size":1}]');
  });

  async function listen(onRequest: (socket: Socket) => void) {
    const server = createServer((socket) => socket.on("error", Boolean).once("data", () => onRequest(socket)));
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    return server.address().port;
  }

  test("checks certificates as its SSL mode says, and shows its own", async () => {
    const { url, ...login } = await postgresDatabase();
    const real = new URL(url.slice("jdbc:".length));
    const [server, client] = [selfSigned("localhost"), selfSigned("client")];
    const shown: unknown[] = [];
    // The tests' PostgreSQL has no TLS, so this ends it in front of the server, as a pooler would.
    const port = await listen((socket) => {
      socket.write("S");
      const secure = new TLSSocket(socket, { isServer: true, requestCert: true, ...server }).on("error", Boolean);
      secure.once("secure", () => {
        shown.push(secure.getPeerCertificate()?.subject?.CN);
        secure.pipe(connect(Number(real.port), real.hostname).on("error", Boolean)).pipe(secure);
      });
    });
    const query = (host: string, ssl: object) =>
      runSql("postgresql.Query", {
        ...login,
        url: `jdbc:postgresql://${host}:${port}${real.pathname}`,
        sql: "SELECT 1",
        ...ssl,
      });
    await query("127.0.0.1", {});
    await query("localhost", { ssl: true, sslRootCert: server.cert, sslCert: client.cert, sslKey: client.key });
    expect(shown).toEqual([undefined, "client"]);
    await expect(query("localhost", { sslMode: "REQUIRE", sslRootCert: client.cert })).rejects.toThrow("self-signed");
    await expect(query("127.0.0.1", { ssl: true, sslRootCert: server.cert })).rejects.toThrow("is not in the cert");
  });

  test("fails the task, and not the worker, if the server answers nonsense", async () => {
    const port = await listen((socket) => socket.end(Buffer.from("520000000800000063", "hex")));
    const properties = { url: `jdbc:postgresql://127.0.0.1:${port}/?sslmode=disable`, username: "u", sql: "SELECT 1" };
    await expect(runSql("postgresql.Query", properties)).rejects.toThrow("the server's answer can't be read");
  });

  test("says why it can't go on", async () => {
    const [connection, { abilities }] = [await postgresDatabase(), filesInMemory()];
    for (const [properties, message] of [
      [{ sql: "SELECT 1 / (50000 - n) FROM generate_series(1, 50000) n", store: true }, "failed: division by zero"],
      [{ sql: "CREATE TEMP TABLE t (n int); COPY t FROM STDIN" }, "no input to copy from"],
      [{ sql: "SELECT pg_terminate_backend(pg_backend_pid())" }, "terminating connection"],
      [{ ssl: true }, "the server has no TLS"],
      [{ url: `${connection.url}?sslrootcert=root.crt` }, "files are not read"],
      [{ url: `${connection.url}?targetServerType=secondary` }, "not of the targetServerType"],
    ]) {
      const outcome = runSql("postgresql.Queries", { ...connection, sql: "SELECT 1", ...properties }, abilities);
      await expect(outcome).rejects.toThrow(message);
    }
  });
});

describe.skipIf(!hasMaria)("MariaDB", () => {
  test("gives values exactly, with parameters or without, and each result set of a procedure", async () => {
    const { abilities, text } = filesInMemory();
    const sql = `CREATE TABLE t (big BIGINT UNSIGNED, price DECIMAL(25, 3) ZEROFILL, f DOUBLE, yes BOOLEAN, bits BIT(9), day DATE,
        plain DATETIME(6), zoned TIMESTAMP(6) NULL, bytes BLOB, doc JSON, none TEXT);
      INSERT INTO t VALUES (18446744073709551615, 12345678901234567890.120, 1.7976931348623157e308, true, 257, '2024-02-29',
        '2024-01-02 03:04:05.12', '2024-07-01 18:00:00.000001', 'hi', '{"é": 1}', NULL);
      CREATE PROCEDURE p() BEGIN SELECT * FROM t; SELECT * FROM t; END; CALL p(); SELECT * FROM t WHERE 1 = :one`;
    const { url, ...login } = await mariadbDatabase("mysql");
    const properties = {
      ...login,
      url: `${url}?serverTimezone=GMT%2B8`,
      timeZoneId: "Europe/Paris",
      parameters: { one: 1 },
    };
    const { outputs } = await runSql("mysql.Queries", { ...properties, sql, store: true }, abilities);
    const stored = outputs.map(({ uri }) => text(uri));
    const line =
      "{big:18446744073709551615,price:12345678901234567890.120,f:1.7976931348623157e308,yes:true,bits:257,day:2024-02-29," +
      'plain:"2024-01-02T03:04:05.12",zoned:2024-07-01T12:00:00.000001+02:00,bytes:{{aGk=}},doc:"{\\"é\\": 1}",none:null}\n';
    expect(stored.map((one) => one.replace("e+", "e"))).toEqual([line, line, line]);
  });

  test("loads the task's file, and no other", async () => {
    const { abilities, save } = await realFiles();
    const properties = { ...(await mariadbDatabase()), inputFile: await save("in.csv", "1\n2\n") };
    const load = (path: string) => {
      const sql = `CREATE OR REPLACE TABLE t (n INT); LOAD DATA LOCAL INFILE '${path}' INTO TABLE t`;
      return runSql("mariadb.Queries", { ...properties, sql }, abilities);
    };
    expect((await load("{{ inputFile }}")).affectedRows).toEqual([0, 2]);
    const outside = join(scratch(), "other.csv");
    writeFileSync(outside, "3\n");
    await expect(load(outside)).rejects.toThrow("leads out of the working directory");
  });

  test("uses TLS as the URL asks", async () => {
    const { url, ...login } = await mariadbDatabase("mysql");
    const { cert } = await sharedMariadb();
    const cipher = async (query: string, sslRootCert?: string) => {
      const properties = {
        ...login,
        url: url + query,
        sslRootCert,
        sql: "SHOW STATUS LIKE 'Ssl_cipher'",
        fetchOne: true,
      };
      return (await runSql("mysql.Query", properties)).row.get("Value");
    };
    expect(await cipher("?useSSL=false")).toBe("");
    expect(await cipher("")).not.toBe("");
    expect(await cipher("?sslMode=VERIFY_CA", cert)).not.toBe("");
    await expect(cipher("?sslMode=VERIFY_CA")).rejects.toThrow("self-signed");
    await expect(cipher("?sslMode=VERIFY_IDENTITY", cert)).rejects.toThrow("127.0.0.1 is not in the cert");
  });
});

describe.skipIf(!hasSnow)("Snowflake", () => {
  test("loads a file that was uploaded to a stage, and gives its values exactly", async () => {
    const [connection, { abilities, save, text }] = await Promise.all([fakesnowDatabase(), realFiles()]);
    const create = "CREATE STAGE incoming; CREATE TABLE t (big NUMBER(38, 1), price NUMBER(25, 3), day DATE)";
    await runSql("snowflake.Queries", { ...connection, sql: create });
    const from = await save("in.csv", `${"9".repeat(37)}.9,12345678901234567890.120,2024-02-29\n`);
    const place = { stageName: "@incoming", prefix: "raw", fileName: "data.csv" };
    await runSql("snowflake.Upload", { ...connection, from, ...place }, abilities);
    const sql = `COPY INTO t FROM @incoming/raw/; SELECT *, PARSE_JSON('{"a": [1]}'):a AS doc FROM t`;
    const { uri } = await runSql("snowflake.Query", { ...connection, sql, store: true }, abilities);
    expect(await text(uri)).toBe(`{BIG:${"9".repeat(37)}.9,PRICE:12345678901234567890.120,DAY:2024-02-29,DOC:[1]}\n`);
  });
});

describe("SQLite", () => {
  test("passes its database to a later task, with every value as it was", async () => {
    const { abilities, text } = await realFiles();
    const sql = `CREATE TABLE t (a, "1", b, c); CREATE TABLE seen (n);
      CREATE TRIGGER g AFTER INSERT ON t BEGIN INSERT INTO seen VALUES (1); INSERT INTO seen VALUES (2); END;
      INSERT INTO t VALUES (9007199254740993, 2.0, x'6869', :list)`;
    const first = { url: "jdbc:sqlite:my.db", sql, parameters: { list: [1, "a"] }, outputDbFile: true };
    const { databaseUri } = await runSql("sqlite.Queries", first, abilities);
    const later = { url: first.url, sqliteFile: databaseUri, sql: "SELECT *, (SELECT sum(n) FROM seen) AS n FROM t" };
    const { uri } = await runSql("sqlite.Query", { ...later, store: true }, abilities);
    expect(await text(uri)).toBe('{a:9007199254740993,"1":2e0,b:{{aGk=}},c:"[1,\\"a\\"]",n:3}\n');
  });

  test("leaves a file whole and unlocked when it is killed as it writes", async () => {
    const path = join(scratch(), "test.db");
    const url = `jdbc:sqlite:${path}`;
    const { numbers } = DATABASES.find(({ name }) => name === "sqlite");
    await runSql("sqlite.Query", { url, sql: `CREATE TABLE t AS ${numbers(20_000)}` });
    const kill = new AbortController();
    const sql = `PRAGMA cache_size = 1; UPDATE t SET n = 0; SELECT 1; SELECT count(*) FROM (${numbers(1e15)})`;
    const files = { save: () => Promise.resolve(kill.abort(new Error("killed")) ?? {}) };
    await expect(runSql("sqlite.Queries", { url, sql, store: true }, { signal: kill.signal, files })).rejects.toThrow(
      "killed",
    );
    expect(existsSync(`${path}-journal`)).toBe(true);
    const { row } = await runSql("sqlite.Query", { url, sql: "SELECT min(n) AS n FROM t", fetchOne: true });
    expect(json(row)).toBe('{"n":1}');
  });

  test("gives an untrusted tenant its folder and nothing else", async (context) => {
    needs(["bwrap"], context);
    const query = (properties: object) => runSql("sqlite.Query", properties, {}, false);
    const sql = "VACUUM INTO 'copy.db'; ATTACH 'copy.db' AS copy; SELECT count(*) AS n FROM copy.sqlite_schema";
    expect(json((await query({ sql, fetchOne: true })).row)).toBe('{"n":0}');
    await expect(query({ sql: "ATTACH '../other.db' AS other" })).rejects.toThrow("unable to open");
    await expect(query({ sql: `VACUUM INTO '${join(scratch(), "other.db")}'` })).rejects.toThrow("unable to open");
    await expect(query({ sql, url: `jdbc:sqlite:${join(scratch(), "other.db")}` })).rejects.toThrow(
      "leads out of the working directory",
    );
  });
});

test.skipIf(!hasSnow)("Snowflake takes a Batch", async () => {
  const [connection, { abilities, save, text }] = [await fakesnowDatabase(), filesInMemory()];
  const run = (task: string, properties: object) =>
    runSql(`snowflake.${task}`, { ...connection, ...properties }, abilities);
  await run("Query", { sql: "CREATE TABLE t (n BIGINT, note TEXT)" });
  const from = save('{n:9007199254740993,note:"a"}\n{n:2,note:null}\n');
  expect(await run("Batch", { from, table: "t" })).toEqual({ rowCount: 2, updatedCount: 2 });
  const { uri } = await run("Query", { sql: "SELECT * FROM t ORDER BY n", store: true });
  expect(text(uri)).toBe('{N:2,NOTE:null}\n{N:9007199254740993,NOTE:"a"}\n');
});
