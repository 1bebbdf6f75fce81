import { PrismaPg } from "@prisma/adapter-pg";
import type pg from "pg";
import { AuditChains } from "./audit/chains.ts";
import { Tallies } from "./accounts/tallies.ts";
import { BackfillHolds } from "./backfills/holds.ts";
import { transactionConnection } from "./connection.ts";
import { Deliveries } from "./executions/deliveries.ts";
import { FileCleaning } from "./files/cleaning.ts";
import { PrismaClient } from "./generated/client.ts";
import { migrate } from "./migrate.ts";
import { Expiry } from "./operations/expiry.ts";
import { Gauges } from "./operations/gauges.ts";
import { Processes } from "./operations/processes.ts";
import { Resealing } from "./operations/resealing.ts";
import { openPool } from "./pool.ts";
import { ReadBatcher } from "./read-batcher.ts";
import { SlackWork } from "./slack/work.ts";
import type { Queryable } from "./sql.ts";
import { Stores } from "./stores.ts";
import { TriggerHolds } from "./triggers/holds.ts";
import { StateChangeHolds } from "./triggers/state-change-holds.ts";

const PATIENCE = 30_000;

export class Database extends Stores {
  readonly deliveries: Deliveries;
  readonly triggerHolds: TriggerHolds;
  readonly backfillHolds: BackfillHolds;
  readonly stateChangeHolds: StateChangeHolds;
  readonly gauges: Gauges;
  readonly processes: Processes;
  readonly expiry: Expiry;
  readonly fileCleaning: FileCleaning;
  readonly tallies: Tallies;
  readonly auditChains: AuditChains;
  readonly resealing: Resealing;
  readonly slackWork: SlackWork;

  private constructor(
    private readonly pool: pg.Pool,
    private readonly prisma: PrismaClient,
    sealKeys: readonly string[],
    on: Queryable = pool,
  ) {
    super({ prisma, on }, sealKeys);
    this.deliveries = new Deliveries(pool);
    this.triggerHolds = new TriggerHolds(pool, sealKeys);
    this.backfillHolds = new BackfillHolds(pool);
    this.stateChangeHolds = new StateChangeHolds(pool);
    this.gauges = new Gauges(pool);
    this.processes = new Processes(pool);
    this.expiry = new Expiry(pool);
    this.fileCleaning = new FileCleaning(pool);
    this.tallies = new Tallies(pool);
    this.auditChains = new AuditChains(pool);
    this.resealing = new Resealing(pool, sealKeys);
    this.slackWork = new SlackWork(pool);
  }

  /** Connects and migrates. */
  static async open(
    url: string,
    sealKeys: readonly string[],
    onError: (error: Error) => void,
    name = "millrace",
  ): Promise<Database> {
    // A frozen process must not keep an execution's row locked.
    const config = {
      connectionString: url,
      application_name: name,
      max: 20,
      idle_in_transaction_session_timeout: PATIENCE,
    };
    const pool = openPool(config, onError);
    try {
      await migrate(pool);
    } catch (error) {
      await pool.end();
      throw error;
    }
    return new Database(pool, new PrismaClient({ adapter: new PrismaPg(pool) }), sealKeys);
  }

  /** The same database, for one request: reads that differ only in their values, and are asked together, go as one. */
  batchingReads(): Database {
    return new Database(this.pool, this.prisma, this.sealKeys, new ReadBatcher(this.pool));
  }

  /** `work` must use only the stores that it is given: waiting for a second connection could exhaust the pool. */
  transaction<T>(work: (stores: Stores) => Promise<T>): Promise<T> {
    return this.prisma.$transaction((prisma) => work(new Stores(transactionConnection(prisma), this.sealKeys)), {
      maxWait: PATIENCE,
      timeout: PATIENCE,
    });
  }

  async installationId(): Promise<string> {
    return (await this.prisma.installation.findFirstOrThrow()).id;
  }

  /** Whether anything that was opened with this name is connected. */
  async hasClient(name: string): Promise<boolean> {
    const text = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND application_name = $1";
    return (await this.pool.query(text, [name])).rowCount !== 0;
  }

  async ping(): Promise<void> {
    await this.pool.query("SELECT 1");
  }

  async close(): Promise<void> {
    await this.prisma.$disconnect();
    await this.pool.end();
  }
}
