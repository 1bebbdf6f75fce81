import { approvalId, type ApprovalStatus, approvalUrl, parseApprovalId } from "@millrace/core";
import type { ApprovalFilter, Approver, StoredApproval } from "@millrace/prisma";
import { type Actor, may, reachOf } from "../access/actor.ts";
import type { App } from "../app.ts";
import { notFound } from "../errors.ts";
import { topics } from "../live/live-events.ts";
import { Watch } from "../live/watch.ts";
import { checkCursor, type CountedPage, type PageRequest, readPage } from "../pages.ts";
import { approverOf, refusalToAnswer } from "./eligibility.ts";

/** Every open page follows the inbox, so it is looked at no more often than this, and unprompted only rarely. */
const [PACE, POLLS_BETWEEN_LOOKS] = [250, 10];

export interface ShownApproval extends StoredApproval {
  readonly id: string;
  readonly url: string;
  /** Why the reader can't answer it. Absent if they can. */
  readonly refusal?: string;
}

export interface ApprovalSearch {
  /** Only those that the caller can answer now. */
  readonly mine?: boolean;
  readonly statuses?: readonly ApprovalStatus[];
  readonly executionId?: string;
}

/** As it is stored, if the caller may see its execution. */
export async function loadApproval(app: App, actor: Actor, id: string): Promise<StoredApproval> {
  const key = parseApprovalId(id);
  const approval = key && (await app.database.of(actor.tenant).approvals.find(key));
  return approval && may(actor, "execution:read", approval.namespace) ? approval : notFound(`approval "${id}"`);
}

export async function getApproval(app: App, actor: Actor, id: string): Promise<ShownApproval> {
  return show(app, actor, await loadApproval(app, actor, id), await approverOf(app, actor));
}

/** Newest first. */
export async function listApprovals(
  app: App,
  actor: Actor,
  { mine, ...search }: ApprovalSearch,
  request: PageRequest,
): Promise<CountedPage<ShownApproval>> {
  const { approvals } = app.database.of(actor.tenant);
  const approver = await approverOf(app, actor);
  const filter: ApprovalFilter = {
    ...search,
    openTo: mine ? approver : undefined,
    within: reachOf(actor, mine ? "execution:resume" : "execution:read"),
  };
  const [at, id = ""] = checkCursor(request, /^\d{1,14}\/\w+-[1-9]\d{0,8}-[1-9]\d{0,8}$/)?.split("/") ?? [];
  const key = parseApprovalId(id);
  const page = await readPage(
    request,
    (limit) => approvals.list(filter, limit, key && { ...key, askedAt: Number(at) }),
    (approval) => `${approval.askedAt}/${approvalId(approval)}`,
  );
  const nodes = page.nodes.map((approval) => show(app, actor, approval, approver));
  return { ...page, nodes, totalCount: () => approvals.count(filter) };
}

/**
 * How many approvals are waiting for the caller: at once, and again whenever that or any approval that they can
 * see changes. `caller` is asked each time, so that a new role or group counts.
 */
export async function* followInbox(
  app: App,
  caller: () => Promise<Actor>,
  signal: AbortSignal,
): AsyncGenerator<{ waiting: number }> {
  const watch = new Watch(app.live, [topics.approvals((await caller()).tenant)], signal);
  let seen: string | undefined;
  yield* watch.follow(PACE, app.settings.pollTime * POLLS_BETWEEN_LOOKS, async () => {
    const actor = await caller();
    const waiting = await (await listApprovals(app, actor, { mine: true }, { first: 0 })).totalCount();
    const mark = await app.database.of(actor.tenant).approvals.mark(reachOf(actor, "execution:read"));
    return seen === (seen = `${waiting} ${mark}`) ? undefined : { waiting };
  });
}

function show(app: App, actor: Actor, approval: StoredApproval, approver: Approver): ShownApproval {
  return {
    ...approval,
    id: approvalId(approval),
    url: approvalUrl(app.settings.baseUrl, actor.tenant, approval),
    refusal: refusalToAnswer(approval, actor, approver)?.message,
  };
}
