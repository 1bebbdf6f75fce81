import { useApolloClient } from "@apollo/client/react";
import { Check, X } from "lucide-react";
import { useRef, useState, type ReactElement } from "react";
import {
  AnswerApprovalDocument,
  type CommentRule,
  type Decision,
  type FormFieldFragment,
  type WholeApprovalFragment,
} from "@/generated/graphql";
import { InputFields } from "@/inputs/input-fields";
import { useInputForm, type Resolution } from "@/inputs/use-input-form";
import { useSending } from "@/inputs/use-sending";
import { Button } from "@/ui/button";
import { Field } from "@/ui/field";
import { Notice } from "@/ui/notice";
import { findQuestions } from "./questions";
import { UncountedAnswer } from "./uncounted-answer";

const COMMENT_RULES: Record<CommentRule, { note: string; neededFor: Decision[] }> = {
  NEVER: { note: "Optional", neededFor: [] },
  ALWAYS: { note: "required", neededFor: ["APPROVED", "DENIED"] },
  ON_APPROVE: { note: "required to approve", neededFor: ["APPROVED"] },
  ON_DENY: { note: "required to deny", neededFor: ["DENIED"] },
};

/** The labels are the flow's, and may be long. */
const DECISION_BUTTON =
  "h-auto! min-h-11 max-w-full grow py-1.5 whitespace-normal! wrap-anywhere sm:min-h-9 sm:min-w-28 sm:grow-0";

interface AnswerFormProps {
  approval: WholeApprovalFragment;
  questions: FormFieldFragment[];
  onChanged: () => void;
}

export function AnswerForm({ approval, questions, onChanged }: AnswerFormProps): ReactElement | null {
  const client = useApolloClient();
  const element = useRef<HTMLElement>(null);
  const commentBox = useRef<HTMLTextAreaElement>(null);
  const form = useInputForm(questions, resolve, { uploadTo: approval.namespace });
  const sending = useSending(form, element);
  const [comment, setComment] = useState("");
  const [pressed, setPressed] = useState<Decision>();
  const rule = COMMENT_RULES[approval.commentRequired];
  const lacksComment = (decision: Decision): boolean => rule.neededFor.includes(decision) && !comment.trim();

  async function resolve(inputs: Record<string, string>): Promise<Resolution | undefined> {
    const fields = await findQuestions(client, approval, inputs);
    return fields.length > 0 ? { fields, checks: [] } : undefined;
  }

  function answer(decision: Decision): void {
    setPressed(decision);
    if (lacksComment(decision)) return commentBox.current?.focus();
    sending.send((inputs) =>
      client
        .mutate({ mutation: AnswerApprovalDocument, variables: { id: approval.id, decision, comment, inputs } })
        .finally(onChanged),
    );
  }

  if (approval.refusal !== null) {
    return sending.busy ? null : <UncountedAnswer form={form} comment={comment} error={sending.error} />;
  }
  const buttonFor = (decision: Decision): Parameters<typeof Button>[0] => ({
    busy: sending.busy && pressed === decision,
    disabled: sending.busy || form.uploading,
    className: DECISION_BUTTON,
    onClick: () => answer(decision),
  });
  // Not a form element, where Enter in a field would decide.
  return (
    <section ref={element} aria-label="Your answer" className="panel flex flex-col gap-4 p-4">
      <h2 className="eyebrow">Your answer</h2>
      <InputFields form={form} sending={sending} />
      <Field
        label="Comment"
        note={rule.note}
        error={pressed && lacksComment(pressed) ? "Say why, in a comment" : undefined}
      >
        {(control) => (
          <textarea
            {...control}
            ref={commentBox}
            rows={3}
            aria-required={approval.commentRequired === "ALWAYS"}
            value={comment}
            onChange={(event) => setComment(event.target.value)}
            className="control h-auto py-2"
          />
        )}
      </Field>
      {sending.notices.map((message) => (
        <Notice key={message} tone="bad">
          {message}
        </Notice>
      ))}
      <div className="flex flex-wrap justify-end gap-2">
        <Button variant="danger" icon={X} {...buttonFor("DENIED")}>
          {approval.denyLabel}
        </Button>
        <Button variant="primary" icon={Check} {...buttonFor("APPROVED")}>
          {approval.approveLabel}
        </Button>
      </div>
    </section>
  );
}
