import { useApolloClient } from "@apollo/client/react";
import { useEffect, useState, type ReactElement } from "react";
import type { FormFieldFragment, WholeApprovalFragment } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { FormPlaceholder } from "@/ui/loading";
import { Notice } from "@/ui/notice";
import { AnswerForm } from "./answer-form";
import { findQuestions } from "./questions";

interface AnswerPanelProps {
  approval: WholeApprovalFragment;
  onChanged: () => void;
}

/** The form, or the reason why there is none. */
export function AnswerPanel({ approval, onChanged }: AnswerPanelProps): ReactElement {
  const { id, approveLabel, denyLabel, status, refusal } = approval;
  const client = useApolloClient();
  // Once they are here the form stays, whatever becomes of the approval: it holds what was typed.
  const [questions, setQuestions] = useState<FormFieldFragment[]>();
  const [error, setError] = useState<unknown>();
  const isDue = refusal === null && !questions && !error;

  useEffect(() => {
    if (isDue) findQuestions(client, { id, approveLabel, denyLabel }).then(setQuestions, setError);
  }, [isDue, client, id, approveLabel, denyLabel]);

  return (
    <>
      {refusal !== null && status === "WAITING" && <Notice tone="neutral">You can’t answer: {refusal}.</Notice>}
      {questions && <AnswerForm approval={approval} questions={questions} onChanged={onChanged} />}
      {isDue && <FormPlaceholder />}
      {refusal === null && error !== undefined && <QueryError error={error} retry={() => setError(undefined)} />}
    </>
  );
}
