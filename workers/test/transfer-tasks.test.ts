import { execFile, execFileSync } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { createServer } from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import { brotliCompressSync, gzipSync, inflateSync } from "node:zlib";
import { DEFAULT_LIMITS } from "@millrace/core";
import { getExecution, listTaskRuns } from "@millrace/services";
import { expect, onTestFinished, test } from "vitest";
import { writeTar } from "../../plugins/src/files/tar.ts";
import { needs } from "../../plugins/test/needs.ts";
import { selfSigned } from "../../plugins/test/notifications/certificate.ts";
import { serveMail } from "../../plugins/test/notifications/smtp-server.ts";
import { scratch } from "../../plugins/test/processes.ts";
import { serve } from "../../plugins/test/servers.ts";
import { openForFiles, step } from "./file-tasks.ts";

const has = (text: string) => expect.stringContaining(text);
const request = (id: string, uri: string, more = {}) => step(id, "core.http.Request", { uri, ...more });
const download = (id: string, uri: string, more = {}) => step(id, "core.http.Download", { uri, ...more });

async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return server.address().port as number;
}

test("files are downloaded, posted as forms and mailed", async (context) => {
  const { run, bytes, put } = await openForFiles(context);
  const content = randomBytes(300_000);
  const [file, mail] = [await put("data.bin", content), await serveMail({ disabledCommands: ["STARTTLS"] })];
  const { url, received } = await serve((response, { url }) => {
    if (url === "/moved") return response.writeHead(307, { location: "/form" }).end();
    if (url === "/cut") return response.writeHead(200, { "content-length": 9 }).write("a", () => response.destroy());
    if (url === "/named") response.setHeader("content-disposition", "attachment; filename*=UTF-8''..%2Fr%C3%A9.csv");
    response.end(url === "/empty" ? "" : content.subarray(0, url === "/form" ? 1 : undefined));
  });
  const formData = { plain: file, 'a"b': { name: "é.bin", content: file }, text: "file:///x", map: { n: 1 } };
  const { out, errors } = await run([
    step("get", "io.kestra.plugin.fs.http.Download", { uri: `${url}/d/products.json?x=1` }),
    ...[download("named", `${url}/named`), download("saveAs", `${url}/named`, { saveAs: "mine.txt" })],
    ...[download("empty", `${url}/empty`), download("allowed", `${url}/empty`, { failOnEmptyResponse: false })],
    download("cut", `${url}/cut`),
    request("form", `${url}/moved`, { method: "POST", headers: { "Content-Type": "multipart/form-data" }, formData }),
    step("mail", "email.MailSend", {
      ...{ host: "127.0.0.1", port: mail.port, transportStrategy: "SMTP", from: "a@example.com", to: "b@example.com" },
      htmlTextContent: '<img src="cid:logo.png">',
      attachments: [{ uri: file }],
      embeddedImages: [{ uri: await put("x", "png"), name: "logo.png" }],
    }),
  ]);
  expect(errors).toEqual({ empty: has("empty body"), cut: has("closed the connection") });
  expect(out).toMatchObject({ get: { code: 200, length: content.length }, allowed: { length: 0 } });
  expect((await bytes(out.get.uri)).equals(content)).toBe(true);
  const names = [out.get, out.named, out.saveAs].map(({ uri }) => decodeURIComponent(uri.split("/").at(-1)));
  expect(names).toEqual(["products.json", "ré.csv", "mine.txt"]);

  const { body, headers } = received.find(({ url }) => url === "/form");
  expect(headers["content-length"]).toBe(String(body.length));
  const form = await new Response(body, { headers: { "content-type": headers["content-type"] } }).formData();
  expect([form.get("plain").name, form.get('a"b').name]).toEqual(["data.bin", "é.bin"]);
  expect([form.get("text"), form.get("map")]).toEqual(["file:///x", '{"n":1}']);
  expect(content.equals(Buffer.from(await form.get('a"b').arrayBuffer()))).toBe(true);

  const { source } = mail.mails[0];
  expect(source).toMatch(/image\/png.*Content-ID: <logo.png>.*cG5n.*attachment; filename=data.bin/s);
  expect(source.replaceAll("\r\n", "").includes(content.toString("base64"))).toBe(true);
});

test("a request answers a digest challenge, trusts a certificate and uses a proxy, each only where it may", async (context) => {
  needs("curl", context);
  const { run } = await openForFiles(context);
  const digest = await serve((response, { method, url, headers }) => {
    const hash = (...parts) =>
      createHash(url.includes("MD5") ? "md5" : "sha256")
        .update(parts.join(":"))
        .digest("hex");
    const given = (name: string) => new RegExp(`\\b${name}="?([^",]*)`).exec(headers.authorization ?? "")?.[1];
    const right = hash(hash("ann", "a, b", "pé"), "n", given("nc"), given("cnonce"), "auth", hash(method, url));
    if (given("response") === right && given("opaque") === "o") return response.end("in");
    const challenge = `Digest realm="a, b", qop="auth,auth-int", nonce="n", opaque="o", algorithm=${url.split("?")[1]}`;
    response.writeHead(401, { "www-authenticate": `Basic realm="x", ${challenge}` }).end();
  });
  // The server is this test's own reading of the standard, so another client must agree with it.
  const curl = await promisify(execFile)("curl", [
    "-s",
    "--noproxy",
    "*",
    "--digest",
    "-u",
    "ann:pé",
    `${digest.url}/?MD5`,
  ]);
  expect(curl.stdout).toBe("in");
  const away = await serve((response) => response.writeHead(302, { location: `${digest.url}/?MD5` }).end());
  const tlsPort = await listening(createServer(selfSigned("localhost"), (_, response) => response.end("secure")));
  const proxied: string[] = [];
  const proxy = createHttpServer(({ url, headers }, response) =>
    response.end(`${url} ${headers["proxy-authorization"]}`),
  );
  proxy.on("connect", ({ url }, socket) => {
    proxied.push(url);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    const upstream = connect(tlsPort, "127.0.0.1");
    for (const end of [socket, upstream]) onTestFinished(() => void end.on("error", () => undefined).destroy());
    socket.pipe(upstream).pipe(socket);
  });
  const through = { address: "127.0.0.1", port: await listening(proxy), username: "ann", password: "pw" };
  const [secure, ssl] = [`https://127.0.0.1:${tlsPort}`, { insecureTrustAllCertificates: true }];
  const auth = { type: "DIGEST", username: "ann", password: "pé" };
  const logged = { auth: { type: "BEARER", token: "t0ken" }, logs: ["REQUEST_HEADERS", "RESPONSE_BODY"] };
  const { out, errors, logs } = await run([
    request("md5", `${digest.url}/?MD5`, { method: "POST", body: "{}", options: { auth } }),
    request("sha", `${digest.url}/?SHA-256`, { options: { auth } }),
    request("wrong", `${digest.url}/?MD5`, { options: { auth: { ...auth, password: "no" } } }),
    request("away", away.url, { options: { auth } }),
    ...[request("any", secure, { sslOptions: ssl, options: logged }), request("strict", secure)],
    request("plain", `${away.url}/a`, { options: { proxy: through } }),
    request("tunnel", secure, { options: { ssl, proxyAddress: "127.0.0.1", proxyPort: through.port } }),
  ]);
  expect(errors).toEqual({ wrong: has("401"), away: has("401"), strict: expect.stringMatching(/self.signed/) });
  expect([out.md5, out.sha, out.any, out.tunnel].map(({ body }) => body)).toEqual(["in", "in", "secure", "secure"]);
  expect([out.plain.body, proxied]).toEqual([`${away.url}/a Basic YW5uOnB3`, [`127.0.0.1:${tlsPort}`]]);
  expect(logs.filter((line) => line.startsWith("any"))).toEqual([
    "any DEBUG REQUEST_HEADERS:\nauthorization: [hidden]",
    "any DEBUG RESPONSE_BODY:\nsecure",
  ]);
});

test("archives agree with tar, zip and unzip, and bad ones leave nothing behind", async (context) => {
  needs("zip", context);
  const limits = { ...DEFAULT_LIMITS, unpackedBytes: 1_000_000 };
  const { run, text, bytes, put, saveTasks } = await openForFiles(context, { limits });
  const folder = scratch();
  const tool = (program: string, args: string[], input?: Buffer) => execFileSync(program, args, { cwd: folder, input });
  mkdirSync(join(folder, "d"));
  writeFileSync(join(folder, "d/é.txt"), "one");
  writeFileSync(join(folder, "big"), Buffer.alloc(2_000_000));
  symlinkSync("../big", join(folder, "d/link"));
  const zipOf = (...args: string[]) => {
    tool("zip", ["-qry", "-FS", "made.zip", ...args]);
    return readFileSync(join(folder, "made.zip"));
  };
  const outward = await buffer(writeTar(Readable.from([{ path: "../x", kind: "file", size: 0, body: [] }])));
  const flipped = Buffer.from(zipOf("-0", "d").toString("latin1").replace("one", "two"), "latin1");
  const unpack = async (id: string, content: Buffer, algorithm: string, compression?: string) =>
    step(id, "compress.ArchiveDecompress", { from: await put("a", content), algorithm, compression });
  const inflate = async (id: string, content: Buffer, compression: string) =>
    step(id, "compress.FileDecompress", { from: await put("a", content), compression });
  const from = { "a/b.txt": await put("b", "bee"), empty: await put("e", "") };

  const { out, errors } = await run([
    step("tgz", "compress.ArchiveCompress", { from, algorithm: "TAR", compression: "GZIP" }),
    step("zip", "compress.ArchiveCompress", { from, algorithm: "ZIP" }),
    step("up", "compress.ArchiveCompress", { from: { "../b": from.empty }, algorithm: "ZIP" }),
    step("deflate", "compress.FileCompress", { from: from["a/b.txt"], compression: "DEFLATE" }),
    await unpack("untar", tool("tar", ["cz", "d"]), "TAR", "GZIP"),
    await unpack("unzip", zipOf("d"), "ZIP"),
    await unpack("bomb", zipOf("d", "big"), "ZIP"),
    await unpack("outward", outward, "TAR"),
    await unpack("flipped", flipped, "ZIP"),
    await unpack("notZip", Buffer.from("text"), "ZIP"),
    await unpack("notTar", Buffer.from("text"), "TAR"),
    await inflate("brotli", brotliCompressSync("bee"), "BROTLI"),
    await inflate("notBrotli", Buffer.from("some text"), "BROTLI"),
    await inflate("gzipBomb", gzipSync(Buffer.alloc(2_000_000)), "GZIP"),
    await inflate("cut", gzipSync("bee").subarray(0, 15), "GZIP"),
  ]);
  const [tooLarge, outside] = [has("MILLRACE_LIMIT_UNPACKED_BYTES"), has("stay inside it")];
  expect(errors).toEqual({
    ...{ up: outside, outward: outside, bomb: tooLarge, gzipBomb: tooLarge, flipped: has("checksum") },
    ...{ notZip: has("as a ZIP"), notTar: has("as a TAR"), notBrotli: has("as BROTLI"), cut: has("as GZIP") },
  });
  expect(String(tool("tar", ["xzO", "a/b.txt", "empty"], await bytes(out.tgz.uri)))).toBe("bee");
  writeFileSync(join(folder, "ours.zip"), await bytes(out.zip.uri));
  expect(String(tool("unzip", ["-p", "ours.zip", "a/b.txt", "empty"]))).toBe("bee");
  expect([String(inflateSync(await bytes(out.deflate.uri))), await text(out.brotli.uri)]).toEqual(["bee", "bee"]);
  for (const { files } of [out.untar, out.unzip]) {
    expect([Object.keys(files), await text(files["d/é.txt"])]).toEqual([["d/é.txt"], "one"]);
  }

  const failed = await run([
    await unpack("bomb", zipOf("d", "big"), "ZIP"),
    step("left", "core.storage.PurgeExecution"),
  ]);
  expect(failed.out.left.uris).toEqual([]);
  const unpacked = await run([
    step("xz", "compress.ArchiveDecompress", {
      from: await put("d.tar.xz", tool("tar", ["-cJ", "d"])),
      ...{ algorithm: "TAR", compression: "XZ" },
    }),
    step("bomb", "compress.FileDecompress", {
      from: await put("big.xz", tool("xz", ["-1c", "big"])),
      compression: "XZ",
    }),
  ]);
  expect(await text(unpacked.out.xz.files["d/é.txt"])).toBe("one");
  expect(unpacked.errors).toEqual({ bomb: has("too large once unpacked") });
  const xz = step("xz", "compress.FileCompress", { from: from.empty, compression: "XZ" });
  await expect(saveTasks([xz])).rejects.toThrow(/GZIP, DEFLATE.*BROTLI.*XZ/);
});

test("an encrypted body reaches later tasks, and no reader or log", async (context) => {
  const { app, actor, run } = await openForFiles(context);
  const server = await serve((response, { url }) => {
    response.statusCode = url === "/fail" ? 500 : 200;
    response.end(url === "/large" ? "x".repeat(70_000) : url === "/fail" ? "private" : '{"token":"s3cret-t0ken"}');
  });
  const retry = { type: "constant", interval: "PT0.001S", maxAttempts: 2 };
  const encrypted = { encryptBody: true, options: { logs: ["RESPONSE_BODY"], retry, retryOnStatusCodes: [500] } };
  const token = "{{ fromJson(outputs.login.encryptedBody).token }}";
  const { id, errors, logs } = await run([
    request("login", server.url, encrypted),
    step("say", "core.log.Log", { message: token }),
    request("use", server.url, { headers: { token } }),
    ...[request("large", `${server.url}/large`, encrypted), request("fail", `${server.url}/fail`, encrypted)],
  ]);
  expect(server.received[1].headers.token).toBe("s3cret-t0ken");
  expect(errors).toEqual({ large: has("MILLRACE_LIMIT_SECRET_BYTES"), fail: expect.stringMatching(/500 [\w ]+$/) });
  expect(logs).toContain("say INFO ******");
  expect(logs).toContain("fail INFO The server answered 500. Sending the request again in PT0.001S.");
  expect(logs.join()).not.toMatch(/s3cret|private|xxx/);
  const [login] = (await listTaskRuns(app, actor, await getExecution(app, actor, id), {})).nodes;
  expect([login.outputs.get("encryptedBody"), login.outputs.get("body"), login.sealed]).toEqual([
    "******",
    undefined,
    true,
  ]);
});
