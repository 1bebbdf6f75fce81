import type { ReactElement, ReactNode } from "react";
import { ApprovalLink } from "@/approvals/approval-link";
import { useApprovalsQuery } from "@/approvals/live-inbox";
import { describeAssignees, describeProgress } from "@/approvals/wording";
import { AwaitedApprovalDocument, type AwaitedApprovalQuery, type WaitFragment } from "@/generated/graphql";
import { nameOf } from "@/steering/action";
import { formatDateTime } from "@/time/format";
import { Notice } from "@/ui/notice";

type Awaited = AwaitedApprovalQuery["approval"];
type PausedRun = NonNullable<WaitFragment["taskRun"]>;

interface PauseNoticeProps {
  taskRun: PausedRun;
  /** The button for a plain resume. */
  resume: ReactNode;
  /** A sentence on the pauses that have no notice of their own. */
  more: string;
}

export function PauseNotice(props: PauseNoticeProps): ReactElement {
  const { taskRun, resume, more } = props;
  // A pause that an earlier release began has no approval.
  if (!taskRun.approvalId) return <Waiting taskRun={taskRun} more={more} what="to be resumed" actions={resume} />;
  return <ApprovalNotice {...props} id={taskRun.approvalId} />;
}

function ApprovalNotice({ id, taskRun, resume, more }: PauseNoticeProps & { id: string }): ReactElement {
  const approval = useApprovalsQuery(AwaitedApprovalDocument, { id }).latest?.approval;
  const whom = approval && describeAssignees(approval);
  const progress = approval && describeProgress(approval);
  return (
    <Waiting
      taskRun={taskRun}
      more={more}
      what={`for ${whom ?? "an answer"}${progress ? ` (${progress})` : ""}`}
      actions={
        <>
          {approval && isResumable(taskRun, approval) && resume}
          <ApprovalLink id={id} waiting />
        </>
      }
    />
  );
}

/** A plain resume carries neither a decision nor a comment, and promises that the execution goes on. */
function isResumable({ type }: PausedRun, { refusal, commentRequired, requiredApprovals }: Awaited): boolean {
  return !type.endsWith(".Approval") && refusal === null && commentRequired === "NEVER" && requiredApprovals === 1;
}

function Waiting(props: { taskRun: PausedRun; what: string; more: string; actions: ReactNode }): ReactElement {
  const { taskRun, what, more, actions } = props;
  return (
    <Notice tone="halted" actions={actions}>
      Task <strong className="font-semibold">{nameOf(taskRun)}</strong> is waiting {what}
      {taskRun.wakeAt && `, until ${formatDateTime(taskRun.wakeAt)}`}.{more}
    </Notice>
  );
}
