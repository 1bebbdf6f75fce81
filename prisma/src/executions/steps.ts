import { BACKFILL_LABEL, type Changes, type Loaded, type Need } from "@millrace/core";
import { Approvals } from "../approvals/approvals.ts";
import { wakeBackfill } from "../backfills/rows.ts";
import { StoredFiles } from "../files/files.ts";
import { NamespaceFileStore } from "../files/namespace-files.ts";
import { lockName } from "../locks.ts";
import { Authors } from "../namespaces/authors.ts";
import { Namespaces } from "../namespaces/namespaces.ts";
import { Secrets } from "../namespaces/secrets.ts";
import { Usage } from "../operations/usage.ts";
import { inTransaction, query } from "../sql.ts";
import { KeyValueReader } from "../stores/key-values.ts";
import type { Tenancy } from "../tenancy.ts";
import { wake } from "../triggers/rows.ts";
import { commit, type CommitOptions } from "./commit.ts";
import { load } from "./load.ts";
import { Logs } from "./logs.ts";
import { EXECUTION_COLUMNS, type ExecutionRow, type StoredExecution, toExecution } from "./rows.ts";

/** What a step reads and writes. One that holds a lock does it all on that connection, and never waits for another. */
export class Steps {
  readonly keyValues: KeyValueReader;
  readonly logs: Logs;
  readonly secrets: Pick<Secrets, "reveal">;
  readonly namespaces: Pick<Namespaces, "lineage" | "matching">;
  readonly authors: Authors;
  readonly approvals: Pick<Approvals, "assignees">;
  readonly files: Pick<StoredFiles, "find">;
  readonly namespaceFiles: Pick<NamespaceFileStore, "find" | "list">;

  constructor(private readonly tenancy: Tenancy) {
    this.keyValues = new KeyValueReader(tenancy);
    this.logs = new Logs(tenancy.on, tenancy.tenant);
    this.secrets = new Secrets(tenancy);
    this.namespaces = new Namespaces(tenancy.on, tenancy.tenant);
    this.approvals = new Approvals(tenancy.on, tenancy.tenant);
    this.authors = new Authors(tenancy.on, tenancy.tenant);
    this.files = new StoredFiles(tenancy.on, tenancy.tenant);
    this.namespaceFiles = new NamespaceFileStore(tenancy.on, tenancy.tenant);
  }

  async isTrusted(): Promise<boolean> {
    const { on, tenant } = this.tenancy;
    return (await query(on, "SELECT FROM tenants WHERE id = $1 AND trusted", [tenant])).length > 0;
  }

  load(executionId: string, needs: readonly Need[]): Promise<Loaded> {
    return load(this.tenancy, executionId, needs);
  }

  commit(changes: Changes, options: CommitOptions): Promise<boolean> {
    return commit(this.tenancy, changes, options);
  }

  /** Commits a first step unless the tenant has this many unfinished executions. Such commits take turns. */
  commitWithin(limit: number, changes: Changes, options: CommitOptions): Promise<boolean | "full"> {
    const { tenant } = this.tenancy;
    return inTransaction(this.tenancy.on, async (on) => {
      await lockName(on, "runningExecutions", tenant);
      if ((await new Usage(on, tenant).unfinishedExecutions()) >= limit) return "full";
      return commit({ ...this.tenancy, on }, changes, options);
    });
  }

  /** Marks an unfinished execution as killed without opening it, and drops its slots and effects. False if there is none. */
  async abandon(executionId: string): Promise<boolean> {
    const backfill = `owner.labels ->> '${BACKFILL_LABEL}'`;
    const text = `WITH owner AS (
        UPDATE executions SET state = 'KILLED', finished = true, version = version + 1
        WHERE tenant_id = $1 AND id = $2 AND NOT finished RETURNING id, namespace, flow_id, trigger_id, trigger_date, labels
      ), runs AS (UPDATE task_runs SET state = 'KILLED', ended = true FROM owner WHERE execution_id = owner.id AND NOT ended)
      , closed AS (UPDATE approvals SET status = 'CANCELLED' FROM owner WHERE execution_id = owner.id AND status = 'WAITING')
      , noticed AS (
        UPDATE slack_notices SET version = version + 1, due_at = 'epoch' FROM owner WHERE execution_id = owner.id
      )
      , freed AS (DELETE FROM slots USING owner WHERE execution_id = owner.id)
      , settled AS (DELETE FROM effects USING owner WHERE execution_id = owner.id)
      , woken AS (
        UPDATE triggers SET ${wake("'epoch'")} FROM owner
        WHERE (tenant_id, triggers.namespace, triggers.flow_id, triggers.trigger_id)
          = ($1, owner.namespace, owner.flow_id, owner.trigger_id)
      )
      , dated AS (
        UPDATE backfill_dates SET status = 'FAILED' FROM owner WHERE backfill_id = ${backfill} AND date = trigger_date
          AND execution_id = owner.id
      )
      , moved AS (UPDATE backfills SET ${wakeBackfill("'epoch'")} FROM owner WHERE backfills.id = ${backfill})
      SELECT id FROM owner`;
    return (await query(this.tenancy.on, text, [this.tenancy.tenant, executionId])).length > 0;
  }

  /** Runs `work` in a transaction that holds the execution's row, so that its commit can't lose to another. */
  locked<T>(executionId: string, work: (steps: Steps, execution?: StoredExecution) => Promise<T>): Promise<T> {
    const { tenant, seal } = this.tenancy;
    return inTransaction(this.tenancy.on, async (on) => {
      const text = `SELECT ${EXECUTION_COLUMNS} FROM executions WHERE tenant_id = $1 AND id = $2 FOR NO KEY UPDATE`;
      const [row] = await query<ExecutionRow>(on, text, [tenant, executionId]);
      return work(new Steps({ on, tenant, seal }), row && toExecution(row, seal));
    });
  }
}
