import { createReadStream, createWriteStream } from "node:fs";
import { mkdir, stat } from "node:fs/promises";
import { dirname } from "node:path";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { printJson, toDataMap } from "@millrace/core";
import { CommandFailure, EXIT, reasonOf } from "../failure.ts";
import type { Output } from "../terminal/output.ts";
import { TransferBar } from "../terminal/transfer-bar.ts";
import { writeWhole } from "../write-whole.ts";
import { readAnswer, send, type Target, unreachable } from "./http.ts";

export { exactValue } from "@millrace/api/exact-json";

export interface Connection<Node> {
  readonly nodes: readonly Node[];
  readonly pageInfo: { readonly hasNextPage: boolean; readonly endCursor: string | null };
}

export const PAGE_INFO = "pageInfo { hasNextPage endCursor }";

type Query = Readonly<Record<string, string>>;

/** Talks to one server as one caller. Whatever goes wrong is thrown as a `CommandFailure` with its exit code. */
export class Client {
  constructor(
    readonly target: Target,
    /** Where progress bars are drawn. */
    private readonly progress: Output,
  ) {}

  /** Variables may hold `Data`. `exactValue` gives any object or list of the result with its numbers as they were sent. */
  async query<Result>(query: string, variables: object = {}): Promise<Result> {
    const body = printJson(toDataMap({ query, variables }));
    const request = { method: "POST", path: "/graphql", headers: { "content-type": "application/json" }, body };
    const { data }: { data?: Result } = await readAnswer(this.target, await send(this.target, request));
    if (!data) throw new CommandFailure(`${this.target.url} does not answer as Millrace does`, EXIT.unreachable);
    return data;
  }

  /** Every node of a list. The query takes `$after: String`, and asks for `PAGE_INFO`. */
  async all<Result, Node>(
    query: string,
    variables: object,
    pick: (result: Result) => Connection<Node>,
  ): Promise<Node[]> {
    const nodes: Node[] = [];
    for (let asked = variables; ;) {
      const page = pick(await this.query<Result>(query, asked));
      nodes.push(...page.nodes);
      if (!page.pageInfo.hasNextPage) return nodes;
      asked = { ...variables, after: page.pageInfo.endCursor };
    }
  }

  /** Ends when the server ends it or the signal aborts. A broken connection is thrown, for the caller to resume. */
  async *subscribe<Result>(query: string, variables: object, signal?: AbortSignal): AsyncGenerator<Result> {
    yield* (await import("./subscribe.ts")).subscribe<Result>(
      this.target,
      { query, variables: { ...variables } },
      signal,
    );
  }

  /** Streams a file to a route such as `/files/namespace`. */
  async upload<Result>(route: string, query: Query, file: string): Promise<Result> {
    let bar: TransferBar | undefined;
    try {
      const found = await stat(file);
      // A pipe has no size.
      const size = found.isFile() ? found.size : undefined;
      bar = new TransferBar(this.progress, file, size);
      const headers = size === undefined ? undefined : { "content-length": size };
      const request = { method: "PUT", path: pathOf(route, query), headers, body: bar.count(contentOf(file, size)) };
      return (await readAnswer(this.target, await send(this.target, request))) as Result;
    } catch (error) {
      if (error instanceof CommandFailure) throw error;
      throw new CommandFailure(`can't read ${file}: ${reasonOf(error)}`, EXIT.invalid);
    } finally {
      bar?.clear();
    }
  }

  /** Saves a stored file or a namespace file, making its folder. What was there stays until all has come. */
  download(uri: string, file: string): Promise<void> {
    return this.receive(uri, file, async (chunks) => {
      await mkdir(dirname(file), { recursive: true });
      const mode = (await stat(file).catch(() => undefined))?.mode;
      await writeWhole(file, (draft) => pipeline(chunks, createWriteStream(draft, { flags: "wx", mode })));
    });
  }

  /** The same, into a stream, which is left open. */
  downloadTo(uri: string, stream: Writable): Promise<void> {
    return this.receive(uri, "the output", (chunks) => pipeline(chunks, stream, { end: false }));
  }

  private async receive(
    uri: string,
    name: string,
    keep: (chunks: AsyncIterable<Uint8Array>) => Promise<void>,
  ): Promise<void> {
    const { target } = this;
    const response = await send(target, { method: "GET", path: pathOf("/files/download", { uri }) });
    // A proxy's sign-in page also comes with 200.
    if (response.statusCode !== 200 || response.headers["content-type"] !== "application/octet-stream") {
      await readAnswer(target, response);
      throw new CommandFailure(`${target.url} did not send a file`, EXIT.unreachable);
    }
    const bar = new TransferBar(this.progress, name, Number(response.headers["content-length"]) || undefined);
    try {
      await keep(bar.count(response));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ECONNRESET") throw unreachable(target, error);
      throw new CommandFailure(`can't write ${name}: ${reasonOf(error)}`);
    } finally {
      bar.clear();
      response.destroy();
    }
  }
}

function pathOf(route: string, query: Query): string {
  return `${route}?${new URLSearchParams(query).toString()}`;
}

/** The server has been told the size, and would wait for what is missing, or keep a file that is cut short. */
async function* contentOf(file: string, size: number | undefined): AsyncGenerator<Uint8Array> {
  let length = 0;
  for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
    if ((length += chunk.length) > (size ?? Infinity)) break;
    yield chunk;
  }
  if (size !== undefined && length !== size) throw new Error("it changed while it was being sent");
}
