import type { ApprovalKey, SlackTargets } from "@millrace/core";
import { isSealed } from "../seal.ts";
import { optionalTimestamp, query, storable, timestamp } from "../sql.ts";
import type { Tenancy } from "../tenancy.ts";

export interface PostedMessage {
  readonly teamId: string;
  readonly channel: string;
  readonly ts: string;
  /** A hash of what it shows. */
  readonly shows: string;
}

/** A notice that a courier has taken. Once the hold has passed to another, its writes do nothing. */
export interface HeldNotice extends ApprovalKey {
  readonly tenant: string;
  readonly holder: string;
  readonly version: number;
  readonly failures: number;
  /** As it is stored. `targetsOf` opens it. */
  readonly targets: string;
  /** By the target's place in the list, because its name may be a secret. */
  readonly messages: Readonly<Record<string, PostedMessage>>;
  /** The last problem that was put in the execution's log. */
  readonly warned: string | null;
}

export interface NoticeOutcome {
  /** When to try again. Without it, the notice rests until its approval changes. */
  readonly retryAt?: number;
  readonly failures: number;
  readonly problem?: string;
  readonly warned?: string;
}

const HELD = "tenant_id = $1 AND execution_id = $2 AND task_run = $3 AND attempt = $4 AND holder = $5";

export class SlackNotices {
  constructor(private readonly tenancy: Tenancy) {}

  targetsOf({ targets }: HeldNotice): SlackTargets & { readonly areSecret: boolean } {
    return { ...(JSON.parse(this.tenancy.seal.open(targets)) as SlackTargets), areSecret: isSealed(targets) };
  }

  /** False if the hold has been lost. */
  renew(notice: HeldNotice, until: number): Promise<boolean> {
    return this.set(notice, "held_until = $6", [timestamp(until)]);
  }

  async record(notice: HeldNotice, place: string, message: PostedMessage): Promise<void> {
    await this.set(notice, "messages = messages || $6::jsonb", [JSON.stringify({ [place]: message })]);
  }

  /** Lets it go. If its approval has changed meanwhile, it stays due. */
  async release(notice: HeldNotice, { retryAt, failures, problem, warned }: NoticeOutcome): Promise<void> {
    await this.set(
      notice,
      `holder = NULL, held_until = NULL, due_at = CASE WHEN version = $6 THEN $7::timestamptz ELSE due_at END,
        failures = $8, problem = $9, warned = coalesce($10, warned)`,
      [notice.version, optionalTimestamp(retryAt), failures, problem && storable(problem), warned && storable(warned)],
    );
  }

  /** Makes due all that are behind, or whose approval still waits. */
  async wake(now: number): Promise<void> {
    const text = `UPDATE slack_notices notice SET version = version + 1, due_at = $2, failures = 0 FROM approvals approval
      WHERE approval.tenant_id = $1 AND (status = 'WAITING' OR problem IS NOT NULL OR due_at IS NOT NULL)
        AND (notice.execution_id, notice.task_run, notice.attempt) = (approval.execution_id, approval.task_run, approval.attempt)`;
    await query(this.tenancy.on, text, [this.tenancy.tenant, timestamp(now)]);
  }

  private async set(notice: HeldNotice, changes: string, values: readonly unknown[]): Promise<boolean> {
    const key = [this.tenancy.tenant, notice.executionId, notice.taskRun, notice.attempt, notice.holder];
    const text = `UPDATE slack_notices SET ${changes} WHERE ${HELD} RETURNING 1`;
    return (await query(this.tenancy.on, text, [...key, ...values])).length > 0;
  }
}
