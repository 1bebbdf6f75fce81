import { createDecipheriv, createHash, generateKeyPairSync, randomBytes, verify } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Socket } from "node:net";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { createTcpClient } from "../../src/index.ts";
import { readStatements } from "../../src/tasks/sql/script/statements.ts";
import { snowflakeDialect } from "../../src/tasks/sql/snowflake/dialect.ts";
import { readPrivateKey } from "../../src/tasks/sql/snowflake/private-key.ts";
import { settingsOf, snowflakeProperties } from "../../src/tasks/sql/snowflake/settings.ts";
import { scratch } from "../processes.ts";
import { serve } from "../servers.ts";
import { json, runSql } from "./run.ts";
import { ok, refused, standIn, table } from "./snowflake-stand-in.ts";

const [LOGIN, QUERY] = ["/session/v1/login-request", "/queries/v1/query-request"];
const query = (properties: object, abilities = {}, trusted = true) =>
  runSql("snowflake.Query", { sql: "SELECT 1", ...properties }, abilities, trusted);

/** Files whose address is their name. */
function memory(kept: Record<string, Buffer> = {}) {
  const files = {
    save: async (uri, body) => ((kept[uri] = await buffer(body)), { uri }),
    open: (uri) => Promise.resolve({ body: Readable.from([kept[uri]]) }),
  };
  return { kept, abilities: { files, unpackLimit: { bytes: 1000, description: "the limit" } } };
}

/** A guard that lets only this server be reached. */
function onlyTo({ url }: { url: string }) {
  const { port } = new URL(url);
  const real = createTcpClient({ allowPrivateAddresses: true });
  const strict = createTcpClient({ allowPrivateAddresses: false });
  return { tcp: { connect: (target) => (String(target.port) === port ? real : strict).connect(target) } };
}

describe("a script", () => {
  const texts = (sql: string) =>
    readStatements(sql, new Map([["name", "x"]]), snowflakeDialect).map(({ text }) => text);

  test.each([
    "DECLARE n INT DEFAULT 0; c CURSOR FOR SELECT CASE WHEN a THEN 1 END FROM t; BEGIN n := 1; RETURN :n; END",
    "BEGIN IF (a) THEN BEGIN SELECT 1; END; ELSE DROP TABLE IF EXISTS t; END IF; FOR i IN 1 TO 2 DO x := i; END FOR; END",
    "BEGIN CASE (a) WHEN 1 THEN RETURN 1; END; CASE WHEN b THEN RETURN 2; END CASE; REPEAT a := 1; UNTIL (a) END REPEAT; END",
    "BEGIN BEGIN TRANSACTION; BEGIN; DECLARE a INT; BEGIN a := 1; END; COMMIT; EXCEPTION WHEN OTHER THEN RAISE; END",
    "BEGIN name := 1; WHILE (a) LOOP BREAK; END LOOP outer; END",
    "CREATE OR REPLACE PROCEDURE p() RETURNS INT LANGUAGE SQL AS DECLARE a INT; BEGIN RETURN a; END",
    "CREATE TASK t SCHEDULE = '1 minute' AS BEGIN CALL p(); CALL q(); END",
    "EXECUTE IMMEDIATE $$ BEGIN RETURN :name; END; $$",
    "BEGIN",
    "BEGIN NAME load",
    "SELECT a AS begin, v:name, $1:name::text, v[0]:name, \"v\":name, 'it\\'s; :name' // no; :name\nFROM t",
    "PUT file:///data/*.csv @stage/a--b//c",
  ])("keeps this whole: %s", (sql) => {
    expect(texts(`${sql}; SELECT :name; // the end`)).toEqual([sql, "SELECT ?"]);
  });
});

describe("logging in", () => {
  const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const locked = { cipher: "aes-256-cbc", passphrase: "open sesame" };
  const pem = (more = {}) => String(privateKey.export({ format: "pem", type: "pkcs8", ...more }));

  test("loads no part of the SDK that has its own way out, and makes no connection but by the guard", async () => {
    const server = await standIn();
    const tcp = createTcpClient({ allowPrivateAddresses: true });
    const [guarded, made] = [vi.spyOn(tcp, "connect"), vi.spyOn(Socket.prototype, "connect")];
    onTestFinished(() => made.mockRestore());
    const home = scratch();
    writeFileSync(join(home, "sf_client_config.json"), "not JSON");
    for (const [name, value] of Object.entries({ HOME: home, HTTP_PROXY: (await serve()).url }))
      vi.stubEnv(name, value);
    await query(server.login, { tcp });
    expect(server.paths()).toEqual([LOGIN, QUERY, "/session"]);
    expect(made).toHaveBeenCalledTimes(guarded.mock.calls.length);
    expect(readdirSync(home)).toEqual(["sf_client_config.json"]);
    const loaded = Object.keys(createRequire(import.meta.url).cache);
    expect(loaded).toContainEqual(expect.stringContaining("snowflake-sdk/dist/lib/services/sf.js"));
    expect(loaded.filter((path) => /ocsp|axios|@azure|google-auth|ec2-metadata|mini_core/.test(path))).toEqual([]);
    await expect(query(server.login, {}, false)).rejects.toThrow(/loopback|private/);
  });

  test("signs a token with the private key, and asks for the session that the properties and the URL describe", async () => {
    const server = await standIn();
    const url = `${server.login.url}&db=SHOP&role=OTHER&statement_timeout_in_seconds=5&odd=1`;
    const key = { privateKey: pem(locked), privateKeyPassword: locked.passphrase };
    const session = { warehouse: "WH", schema: "S", role: "R", queryTag: "nightly", timeZoneId: "Europe/Paris" };
    const log = vi.fn();
    await query({ ...server.login, url, ...key, ...session }, { log });
    const [{ json: sent, query: asked }] = server.sent(LOGIN);
    const [head, claims, signature] = sent.data.TOKEN.split(".");
    expect(verify("sha256", Buffer.from(`${head}.${claims}`), publicKey, Buffer.from(signature, "base64url"))).toBe(
      true,
    );
    const print = createHash("sha256")
      .update(publicKey.export({ format: "der", type: "spki" }))
      .digest("base64");
    expect(JSON.parse(String(Buffer.from(claims, "base64url")))).toMatchObject({
      iss: `ACME.REPORTS.SHA256:${print}`,
      sub: "ACME.REPORTS",
    });
    expect(JSON.stringify(sent)).not.toMatch(/s3cret|sesame/);
    expect(sent.data.SESSION_PARAMETERS).toMatchObject({
      QUERY_TAG: "nightly",
      TIMEZONE: "Europe/Paris",
      STATEMENT_TIMEOUT_IN_SECONDS: 5,
    });
    expect(Object.fromEntries(asked)).toMatchObject({
      warehouse: "WH",
      databaseName: "SHOP",
      schemaName: "S",
      roleName: "R",
    });
    expect(log.mock.calls).toEqual([["WARN", expect.stringContaining('"odd"')]]);
  });

  test("sends a token in place of a password if the URL says so", async () => {
    const server = await standIn();
    for (const AUTHENTICATOR of ["OAUTH", "PROGRAMMATIC_ACCESS_TOKEN"]) {
      await query({ ...server.login, url: `${server.login.url}&authenticator=${AUTHENTICATOR.toLowerCase()}` });
      expect(server.sent(LOGIN).at(-1).json.data).toMatchObject({ AUTHENTICATOR, TOKEN: "s3cret" });
    }
  });

  test("reads a key in each form that people have, and says what is wrong with one", () => {
    const formsOf = (text: string) => [
      text,
      text.replaceAll("\n", "\\n"),
      text.replaceAll("\n", " "),
      btoa(text),
      text.replace(/-----.*-----|\n/g, ""),
    ];
    for (const form of [pem(), pem(locked), pem({ type: "pkcs1" })]
      .flatMap(formsOf)
      .concat(pem({ type: "pkcs1", ...locked }))) {
      expect(readPrivateKey(form, locked.passphrase)).toBe(pem());
    }
    expect(() => readPrivateKey(pem(locked), undefined)).toThrow('needs "privateKeyPassword"');
    expect(() => readPrivateKey(pem(locked), "wrong")).toThrow('Check "privateKeyPassword"');
    for (const other of ["hello", String(publicKey.export({ format: "pem", type: "spki" }))]) {
      expect(() => readPrivateKey(other, undefined)).toThrow("must be a private RSA key");
    }
    // Two bytes of the salt make room for a longer count of rounds.
    const slow = privateKey
      .export({ format: "der", type: "pkcs8", ...locked })
      .toString("hex")
      .replace(
        /04(08|10)((?:..){6}|(?:..){14})....02020800/,
        (_, __, salt) => `040${(salt.length / 2).toString(16)}${salt}020401000000`,
      );
    expect(() => readPrivateKey(Buffer.from(slow, "hex").toString("base64"), "any")).toThrow("rounds");
  });

  test("reads URLs as users have them", () => {
    const read = (url: string, more = {}) =>
      settingsOf(snowflakeProperties.parse({ url: `jdbc:snowflake://${url}`, ...more }), () => undefined);
    const login = { username: "u", password: "p" };
    expect(read("xy1.us-east-2.aws.snowflakecomputing.com:443/?user=u&password=p%26")).toMatchObject({
      origin: "https://xy1.us-east-2.aws.snowflakecomputing.com",
      options: { account: "xy1", username: "u", password: "p&" },
    });
    expect(read("https://org-my_account.snowflakecomputing.com", login)).toMatchObject({
      origin: "https://org-my-account.snowflakecomputing.com",
      options: { account: "org-my_account" },
    });
    expect(() => read("a.example?private_key_file=key.p8", login)).toThrow("files are not read");
    expect(() => read("a.example?authenticator=externalbrowser", login)).toThrow("must be snowflake, ");
    expect(() => read("a.example", { username: "u" })).toThrow('needs a "privateKey" or a "password"');
  });

  test("says why it failed, without the password", async () => {
    for (const [handler, message] of [
      [() => refused("Incorrect password s3cret"), /logging in to .* failed: Incorrect password \*{3}/],
      [(_, response) => void response.end("<html>"), "not that of Snowflake"],
      [() => ({ success: true }), "logging in to"],
    ]) {
      await expect(query((await standIn({ [LOGIN]: handler })).login)).rejects.toThrow(message);
    }
  });
});

describe("a statement", () => {
  test("gives every type exactly, and binds without rounding", async () => {
    const cases = [
      ["fixed", "9".repeat(38), "9".repeat(38)],
      ["fixed", "-12345678901234567890.120", "-12345678901234567890.120", 3],
      ["real", "-inf", "-inf"],
      ["boolean", "1", "true"],
      ["date", "-719162", "0001-01-01"],
      ["time", "86399.000000001", '"23:59:59.000000001"'],
      ["timestamp_ntz", "-0.000000001", '"1969-12-31T23:59:59.999999999"'],
      ["timestamp_ltz", "1719828000.123456789", "2024-07-01T12:00:00.123456789+02:00"],
      ["timestamp_tz", "1719828000.000000001 1230", "2024-07-01T06:30:00.000000001-03:30"],
      ["binary", "6869", "{{aGk=}}"],
      ["variant", '{\n "a": [9007199254740993, 0.10, undefined, NaN]\n}', "{a:[9007199254740993,0.10,null,nan]}"],
      ["variant", "<a>1</a>", '"<a>1</a>"'],
      ["date", null, "null"],
    ];
    const rowtype = cases.map(([type, , , scale], index) => ({ name: `C${index}`, type, scale }));
    const server = await standIn({ [QUERY]: () => table(rowtype, [cases.map(([, raw]) => raw)]) });
    const { kept, abilities } = memory();
    const sql = { sql: "SELECT :big, :list", parameters: { big: "{{ 9007199254740993 }}", list: [true] } };
    const { uri } = await query({ ...server.login, ...sql, timeZoneId: "Europe/Paris", store: true }, abilities);
    expect(String(kept[uri])).toBe(`{${cases.map(([, , ion], index) => `C${index}:${ion}`).join()}}\n`);
    expect(server.sent(QUERY)[0].json.bindings).toMatchObject({
      1: { value: "9007199254740993" },
      2: { type: "TEXT", value: "[true]" },
    });
  });

  test("streams its chunks through the guard, past an expired token, an expired address and a broken connection", async () => {
    let cut: () => void;
    const storage = await serve((response, { url }) => {
      if (url === "/old") return response.writeHead(403).end();
      if (url === "/last") return response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync('["d"]'));
      if (cut) return response.end('["b\\"],["],\n["é"]');
      cut = () => response.destroy();
      response.write('["b\\"],["],\n["');
    });
    const result = (first: string) =>
      table([{ name: "T", type: "text" }], [["a"]], {
        qrmk: "key",
        chunks: [
          { url: storage.url + first, rowCount: 2 },
          { url: `${storage.url}/last`, rowCount: 1 },
        ],
      });
    const server = await standIn({
      [QUERY]: () => ok({ getResultUrl: "/later" }, "333333"),
      "/later": (_, __, { headers }) =>
        headers.authorization.includes("renewed") ? result("/old") : { success: false, code: "390112" },
      "/session/token-request": () => ok({ sessionToken: "renewed", masterToken: "master" }),
      "/queries/q1/result": () => result("/new"),
    });
    let text = "";
    const save = async (uri, body) => {
      // The connection breaks only once a row of its unfinished chunk has come through.
      for await (const part of body) if ((text += String(part)).endsWith('["}\n')) cut();
      return { uri };
    };
    await query({ ...server.login, store: true }, { files: { save } });
    expect(text).toBe('{T:"a"}\n{T:"b\\"],["}\n{T:"é"}\n{T:"d"}\n');
    expect(storage.received[0].headers["x-amz-server-side-encryption-customer-key"]).toBe("key");
    expect(json((await query({ ...server.login, fetchOne: true })).row)).toBe('{"T":"a"}');
    await expect(query({ ...server.login, fetch: true }, onlyTo(server))).rejects.toThrow(/loopback|private/);
    expect(storage.received).toHaveLength(4);
  });

  test("is cancelled when its task is killed", async () => {
    const kill = new AbortController();
    const server = await standIn({ [QUERY]: () => void kill.abort(new Error("killed")) });
    await expect(query(server.login, { signal: kill.signal })).rejects.toThrow("killed");
    expect(server.paths()).toEqual([LOGIN, QUERY, "/queries/v1/abort-request", "/session"]);
    expect(server.sent("abort-request")[0].json.requestId).toBe(server.sent(QUERY)[0].query.get("requestId"));
  });

  test("that fails is not cancelled", async () => {
    const server = await standIn({ [QUERY]: () => refused("SQL compilation error") });
    await expect(query(server.login)).rejects.toThrow("failed: SQL compilation error");
    expect(server.paths()).toEqual([LOGIN, QUERY, "/session"]);
  });
});

describe("a stage", () => {
  const master = randomBytes(16);
  const key = { queryStageMasterKey: master.toString("base64"), queryId: "q1", smkId: "92019678909185031" };

  async function stage(locationType: string, { encrypted = true } = {}) {
    const objects = new Map();
    const storage = await serve((response, request) => {
      const path = request.url.split("?")[0];
      if (request.method === "PUT") objects.set(path, request);
      const found = objects.get(path);
      const metadata = Object.entries(found?.headers ?? {}).filter(([name]) => name.includes("-meta-"));
      response
        .writeHead(found ? 200 : 404, Object.fromEntries(metadata))
        .end(request.method === "GET" ? found?.body : "");
    });
    const creds = { AWS_KEY_ID: "id", AWS_SECRET_KEY: "key", AZURE_SAS_TOKEN: "?sig=1", GCS_ACCESS_TOKEN: "token" };
    const stageInfo = { locationType, region: "us-east-1", endPoint: storage.url, creds };
    const server = await standIn({
      [QUERY]({ sqlText }) {
        const [local, path] = [/file:\/\/([^']*(?=')|\S*)/, /@\w+\/?([^' ]*)/].map(
          (pattern) => pattern.exec(sqlText)[1],
        );
        if (sqlText.startsWith("PUT")) {
          const options = {
            overwrite: sqlText.includes("OVERWRITE"),
            autoCompress: !sqlText.includes("AUTO_COMPRESS"),
          };
          const encryptionMaterial = encrypted ? key : null;
          return ok({
            stageInfo: { ...stageInfo, location: `bucket/${path}` },
            src_locations: [local],
            encryptionMaterial,
            ...options,
          });
        }
        const names = [...objects.keys()]
          .map((name) => name.slice("/bucket/".length))
          .filter((name) => name.startsWith(path));
        const encryptionMaterial = names.map(() => (encrypted ? key : null));
        return ok({
          stageInfo: { ...stageInfo, location: "bucket/" },
          src_locations: names,
          localLocation: local,
          encryptionMaterial,
        });
      },
    });
    return { server, objects, storage };
  }

  test.each([
    ["S3", "Credential=id/"],
    ["AZURE", "?sig=1"],
    ["GCS", "Bearer token"],
  ])("in %s takes an encrypted file, and gives it back", async (type, credential) => {
    const { server, objects } = await stage(type);
    const { kept, abilities } = memory({ in: Buffer.from("a,b\n") });
    const login = { ...server.login, stageName: "incoming" };
    const upload = { ...login, from: "in", prefix: "raw/", fileName: "data.csv" };
    expect(await runSql("snowflake.Upload", upload, abilities)).toEqual({ uri: "raw/data.csv.gz" });
    const { body, headers, url } = objects.get("/bucket/raw/data.csv.gz");
    expect(url + headers.authorization).toContain(credential);
    const meta = (end: string) =>
      Object.entries(headers).find(([name]) => name.includes("-meta-") && name.endsWith(end))?.[1];
    const data = JSON.parse(meta("encryptiondata") ?? "{}");
    const [wrapped, iv] = [
      meta("-key") ?? data.WrappedContentKey.EncryptedKey,
      meta("-iv") ?? data.ContentEncryptionIV,
    ].map((text) => Buffer.from(text, "base64"));
    const open = (cipher, bytes) => Buffer.concat([cipher.update(bytes), cipher.final()]);
    const plain = open(
      createDecipheriv("aes-128-cbc", open(createDecipheriv("aes-128-ecb", master, null), wrapped), iv),
      body,
    );
    expect(String(gunzipSync(plain))).toBe("a,b\n");
    expect(meta("digest")).toBe(createHash("sha256").update(plain).digest("base64"));
    expect(JSON.parse(meta("matdesc"))).toEqual({ smkId: key.smkId, queryId: "q1", keySize: "128" });

    const download = (fileName: string) => runSql("snowflake.Download", { ...login, fileName }, abilities);
    expect(String(kept[(await download("raw/data.csv.gz")).uri])).toBe("a,b\n");
    await expect(download("raw/data")).rejects.toThrow('has no file "raw/data"');
    await expect(runSql("snowflake.Upload", upload, { ...abilities, ...onlyTo(server) })).rejects.toThrow(
      /loopback|private/,
    );
  });

  test("Download refuses what is not gzip, and what unpacks to too much", async () => {
    const { server } = await stage("GCS", { encrypted: false });
    const { kept, abilities } = memory({ in: Buffer.alloc(2000, "a") });
    const run = (task: string, more: object) =>
      runSql(`snowflake.${task}`, { ...server.login, stageName: "@s", ...more }, abilities);
    await run("Upload", { from: "in", prefix: "p", fileName: "plain", compress: false });
    await run("Upload", { from: "in", prefix: "p", fileName: "large" });
    await expect(run("Download", { fileName: "p/plain" })).rejects.toThrow("Set compress: false");
    await expect(run("Download", { fileName: "p/large" })).rejects.toThrow("too large once unpacked");
    expect(kept[(await run("Download", { fileName: "p/plain", compress: false })).uri]).toEqual(kept.in);
  });

  test("PUT and GET reach the task's folder and nothing else", async () => {
    const { server, objects } = await stage("GCS");
    const outside = scratch();
    const folder = join(outside, "task");
    mkdirSync(folder);
    writeFileSync(join(folder, "a.csv"), "1\n");
    writeFileSync(join(outside, "other.csv"), "2\n");
    symlinkSync(outside, join(folder, "link"));
    const run = async (sql: string, login = server.login) =>
      JSON.parse(
        json((await query({ ...login, sql, fetch: true }, { workingDir: () => Promise.resolve(folder) })).rows),
      );
    expect(await run(`PUT 'file://${folder}/*.csv' @s`)).toMatchObject([{ target: "a.csv.gz", status: "UPLOADED" }]);
    expect(await run("PUT file://a.csv @s")).toMatchObject([{ status: "SKIPPED" }]);
    expect(await run("GET @s file://back")).toMatchObject([{ file: "a.csv.gz", status: "DOWNLOADED" }]);
    expect(String(gunzipSync(readFileSync(join(folder, "back/a.csv.gz"))))).toBe("1\n");
    for (const place of [outside, "..", "link"]) {
      await expect(run(`PUT 'file://${place}/other.csv' @s`)).rejects.toThrow("leads out of the working directory");
      await expect(run(`GET @s 'file://${place}'`)).rejects.toThrow("leads out of the working directory");
    }
    await expect(run("PUT file://a.csv @s", (await stage("LOCAL_FS")).server.login)).rejects.toThrow("must be in S3");
    expect([...objects.keys()]).toEqual(["/bucket/a.csv.gz"]);
    expect(readdirSync(outside).sort()).toEqual(["other.csv", "task"]);
    expect(readdirSync(folder).sort()).toEqual(["a.csv", "back", "link"]);
  });
});
