import { createHash } from "node:crypto";
import { once } from "node:events";
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { LRUCache } from "lru-cache";
import { withTimeLimit } from "../waiting.ts";

const TIME_LIMIT = 30_000;
const JKS_MARK = "feedfeed";

// The library files a PKCS #12 store's entries under their names, which they may lack or share.
const PROGRAM = `
const { parentPort, workerData: { jks, pkcs12, bytes, isJks, password, keyPassword } } = require("node:worker_threads");
const store = Buffer.from(bytes);
const parser = new (require(pkcs12))(store, password);
const named = (bag, index) => ({ ...bag, attributes: { friendlyName: [index] } });
const entries = isJks ? require(jks).toPem(store, password, keyPassword) : parser.toPem(parser.parse().map(named));
parentPort.postMessage(Object.values(entries).flatMap(Object.values).join("\\n"));`;

/** A polling trigger opens the same store each time. */
const opened = new LRUCache<string, string>({ maxSize: 8 * 2 ** 20, sizeCalculation: (pem) => pem.length + 1 });

/** The keys and certificates of a JKS or PKCS #12 store. A store says how slow it is to open, so a thread does that. */
export async function storeToPem(
  bytes: Buffer,
  passwords: { readonly password?: string; readonly keyPassword?: string },
  signal: AbortSignal,
): Promise<string> {
  const digest = createHash("sha256").update(JSON.stringify(passwords)).update(bytes).digest("hex");
  const known = opened.get(digest);
  if (known !== undefined) return known;
  const { resolve } = createRequire(import.meta.url);
  const libraries = { jks: resolve("jks-js"), pkcs12: resolve("jks-js/lib/keystore/PKCS12Parser.js") };
  const workerData = { ...libraries, ...passwords, bytes, isJks: bytes.toString("hex", 0, 4) === JKS_MARK };
  const resourceLimits = { maxOldGenerationSizeMb: 128 };
  const worker = new Worker(PROGRAM, { eval: true, execArgv: [], env: {}, workerData, resourceLimits });
  try {
    const [pem] = (await withTimeLimit(TIME_LIMIT, signal, (limited) =>
      once(worker, "message", { signal: limited }),
    )) as [string];
    opened.set(digest, pem);
    return pem;
  } finally {
    await worker.on("error", () => undefined).terminate();
  }
}
