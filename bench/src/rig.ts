import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { startEmbeddedPostgres } from "@millrace/prisma";
import pg from "pg";
import { ADMIN, JsonClient, MillraceClient } from "./clients.ts";
import { Airflow, type Chain } from "./peers/airflow/server.ts";
import { RUNNING_AT, type Started, startProgram } from "./processes.ts";

export type Backend = "postgres" | "redis";

export interface Server {
  readonly pid: number;
  readonly url: string;
  readonly client: MillraceClient;
}

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

/** Starts what a scenario asks for, and stops it all afterwards. Engines that are compared share one PostgreSQL. */
export class Rig {
  private readonly started: Pick<Started, "stop">[] = [];
  private stopped = Promise.resolve();
  private postgres?: string;
  private databases = 0;

  constructor(readonly backend: Backend) {}

  /** The address of a new database, on a PostgreSQL with its default durability. */
  async database(): Promise<string> {
    this.postgres ??= await this.startPostgres();
    const name = `bench_${++this.databases}`;
    await sql(this.postgres, `CREATE DATABASE ${name}`);
    return Object.assign(new URL(this.postgres), { pathname: name }).href;
  }

  /** With every role. Without a database it runs its own, as `millrace start` does by default. */
  async millrace(databaseUrl = "", more: Record<string, string> = {}): Promise<Server> {
    const settings = {
      ...ADMIN,
      ...more,
      MILLRACE_DATABASE_URL: databaseUrl,
      MILLRACE_REDIS_URL: this.backend === "redis" ? await this.redis() : "",
    };
    const profile = process.env.BENCH_PROFILE ? ["--cpu-prof", `--cpu-prof-dir=${process.env.BENCH_PROFILE}`] : [];
    const command = [beside("../../cli/bin/millrace.js"), "start", "--port", "0", "--data-dir", await this.folder()];
    const { pid, found: url } = this.keep(
      await startProgram([process.execPath, ...profile, ...command], RUNNING_AT, settings),
    );
    return { pid, url, client: await MillraceClient.signIn(url) };
  }

  /** The function that it returns runs a workflow to its end. */
  async dbos(target = ""): Promise<(workflow: string) => () => Promise<unknown>> {
    const { found: url } = this.keep(
      await startProgram([process.execPath, beside("dbos.js"), await this.database(), target], RUNNING_AT),
    );
    const client = new JsonClient(url);
    return (workflow) => () => client.post(`/${workflow}`, {});
  }

  /** Not yet started, so that `stop` reaches it however far its start has got. */
  async airflow(chain: Chain): Promise<Airflow> {
    const options = { databaseUrl: await this.database(), home: await this.folder(), port: await freePort() };
    return this.keep(new Airflow(options, chain));
  }

  async target(): Promise<string> {
    return this.keep(await startProgram([process.execPath, beside("target.js")], RUNNING_AT)).found;
  }

  /** A second call waits for the first. */
  stop(): Promise<void> {
    return (this.stopped = this.stopped.then(async () => {
      for (let part; (part = this.started.pop());) await part.stop();
    }));
  }

  /** Ctrl-C does not reach PostgreSQL, so it is kept from before it is ready. */
  private async startPostgres(): Promise<string> {
    const starting = startEmbeddedPostgres({ folder: await this.folder(), durable: true });
    this.keep({ stop: async () => (await starting.catch(() => undefined))?.stop() });
    return (await starting).url;
  }

  private async redis(): Promise<string> {
    const port = await freePort();
    this.keep(
      await startProgram(
        ["redis-server", "--port", String(port), "--bind", "127.0.0.1", "--save", ""],
        /Ready to accept/,
      ),
    );
    return `redis://127.0.0.1:${port}`;
  }

  async folder(): Promise<string> {
    const folder = await mkdtemp(join(tmpdir(), "millrace-bench-"));
    this.keep({ stop: () => rm(folder, { recursive: true, force: true }) });
    return folder;
  }

  private keep<Part extends Pick<Started, "stop">>(part: Part): Part {
    this.started.push(part);
    return part;
  }
}

export async function sql<Row extends pg.QueryResultRow>(
  url: string,
  text: string,
  values: unknown[] = [],
): Promise<Row[]> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query<Row>(text, values)).rows;
  } finally {
    await client.end();
  }
}
