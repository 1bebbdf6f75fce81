// Runs a function on each record of a `raw` stage. docs/pipeline-raw.md has the protocol that it speaks.
"use strict";
const { Buffer } = require("node:buffer");
const { randomUUID } = require("node:crypto");
const fs = require("node:fs");
const { Socket } = require("node:net");
const { dirname, join } = require("node:path");
const { performance } = require("node:perf_hooks");
const { env } = require("node:process");

const PROTOCOL = 1;
/** Marks the digits of a BigInt while they are a string, since JSON's functions know no such number. */
const BIG = randomUUID();
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** By default its record is done with, and is shown as JSON. That of any other error is delivered again. */
class AckError extends Error {
  constructor(message, { ack = true, payloadAsJson = true, ...options } = {}) {
    super(message, options);
    Object.assign(this, { ack, payloadAsJson });
  }
}

/** The record's object could not be downloaded. */
class DownloadError extends Error {}

const isOn = (name) => env[name]?.toLowerCase() === "true";

/** The downloaded objects. Each is in a folder of its own. */
class Files {
  folders = new Map();
  failure;

  append(name, data) {
    const path = join(env.MILLRACE_DOWNLOAD_DIR, name);
    try {
      if (!this.folders.has(path)) {
        this.folders.set(path, join(env.MILLRACE_DOWNLOAD_DIR, name.split("/")[0]));
        fs.mkdirSync(dirname(path), { recursive: true });
      }
      fs.appendFileSync(path, data, "base64");
    } catch (error) {
      this.failure ??= error.message;
    }
  }

  complete({ file, downloadError = this.failure }) {
    const path = file && join(env.MILLRACE_DOWNLOAD_DIR, file);
    this.failure = undefined;
    if (downloadError === undefined) return path;
    if (path) this.delete(path);
    if (isOn("KFLOW_SKIP_DOWNLOAD_ERROR")) return undefined;
    throw new DownloadError(downloadError);
  }

  delete(path) {
    fs.rmSync(this.folders.get(path) ?? path, { recursive: this.folders.has(path), force: true });
    this.folders.delete(path);
  }
}

/** Calls `process` with each record until there are no more. It and `finish` give a record, an array or nothing. */
async function run(process, { manual = false, start, finish } = {}) {
  if (!env.MILLRACE_CHANNEL_IN) throw new Error("this program must be started by a raw stage of a Millrace pipeline");
  const input = fs.openSync(env.MILLRACE_CHANNEL_IN, "r");
  const output = fs.openSync(env.MILLRACE_CHANNEL_OUT, "w");
  const files = new Files();
  // The stage hears nothing before `ready`, so side records of `start` wait for it.
  let early = [encode({ type: "ready", protocol: PROTOCOL, longRunning: isOn("KFLOW_LONG_RUNNING_PROCESSING") })];
  // Unbuffered: if the process dies, the stage takes the first record without an answer for the cause.
  const write = (line) => (early ? early.push(line) : fs.writeFileSync(output, line));
  let ack, sideOuts;
  const context = {
    requestAck: () => void (ack = true),
    flush: (...paths) => (paths.length > 0 ? paths : [...files.folders.keys()]).forEach((path) => files.delete(path)),
    toSideStream(to, value) {
      if (!Object.hasOwn(sideOuts, to)) throw new Error(`the stage has no side output "${to}" in its sideOuts`);
      write(encode({ type: "side", to, value: value ?? null }));
    },
  };

  async function answer(message) {
    const started = performance.now();
    const reply = (fields) => encode({ id: message.id, ms: performance.now() - started, ...fields });
    let line;
    try {
      Object.assign(context, { attempt: message.attempt, file: files.complete(message) });
      line = reply({ type: "result", output: recordsOf(await process(message.value, context)), ack });
    } catch (error) {
      const says = error instanceof AckError ? error : {};
      const payload = says.payloadAsJson ? "json" : "avro";
      line = reply({ type: "error", error: tracebackOf(error), ack: Boolean(says.ack), payload });
    }
    if (context.file && !manual) files.delete(context.file);
    write(line);
  }

  // It reads on after the end, because a container that ends at once may lose its last reply.
  for await (const line of linesOf(input)) {
    const message = decode(line);
    [ack, context.file] = [!manual, undefined];
    if (message.type === "open") {
      const { stage, instance, meta, inputSchema, schema } = message;
      ({ sideOuts } = message);
      await start?.(Object.assign(context, { stage, instance, meta, inputSchema, schema }));
      fs.writeFileSync(output, early.join(""));
      early = undefined;
    } else if (message.type === "file") files.append(message.path, message.data);
    else if (message.type === "record") await answer(message);
    else if (message.type === "end") write(encode({ type: "done", output: recordsOf(await finish?.(context)), ack }));
  }
  fs.closeSync(output);
}

async function* linesOf(fd) {
  // A file stream would wait for a pipe in a thread, which keeps a process that crashes from ending.
  const stream = fs.fstatSync(fd).isFIFO() ? new Socket({ fd, writable: false }) : fs.createReadStream("", { fd });
  let rest = "";
  for await (const chunk of stream.setEncoding("utf8")) {
    const lines = chunk.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop();
    yield* lines;
  }
}

function recordsOf(returned) {
  return Array.isArray(returned) ? returned : [returned ?? []].flat();
}

/** Its last line is the class and the message, as in Python. */
function tracebackOf(error) {
  if (!(error instanceof Error)) return `Error: ${String(error).replaceAll("\n", " ")}\n`;
  const name = error.name === "Error" ? error.constructor.name : error.name;
  const frames = String(error.stack).match(/^ +at .*\n?/gm) ?? [];
  return `${frames.join("").trimEnd()}\n${name}: ${error.message.replaceAll("\n", " ")}\n`;
}

/** An integer that a number would round becomes a BigInt. */
function decode(line) {
  if (!/[:,[]-?\d{16}/.test(line)) return JSON.parse(line);
  const isBig = (token) => /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  const marked = line.replace(STRING_OR_NUMBER, (token) => (isBig(token) ? `"${BIG}${token}"` : token));
  return JSON.parse(marked, (_, value) =>
    typeof value === "string" && value.startsWith(BIG) ? BigInt(value.slice(BIG.length)) : value,
  );
}

function encode(message) {
  const text = JSON.stringify(message, function (key, value) {
    if (this[key] instanceof Uint8Array) return Buffer.from(this[key]).toString("base64");
    if (typeof value === "bigint") return `${BIG}${value}`;
    return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
  });
  return `${text.includes(BIG) ? text.replace(new RegExp(`"${BIG}(-?\\d+)"`, "g"), "$1") : text}\n`;
}

module.exports = { run, AckError, DownloadError };
