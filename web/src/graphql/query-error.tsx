import { CloudOff, SearchX } from "lucide-react";
import type { ReactElement } from "react";
import { HOME_PATH } from "@/navigation/paths";
import { Button, ButtonLink } from "@/ui/button";
import { EmptyState } from "@/ui/empty-state";
import { NotAllowed } from "@/ui/not-allowed";
import { asSentence, describeError, errorCode } from "./errors";

interface QueryErrorProps {
  error: unknown;
  retry: () => unknown;
}

/** Stands in for whatever could not be loaded. */
export function QueryError({ error, retry }: QueryErrorProps): ReactElement {
  if (errorCode(error) === "NOT_FOUND") {
    return (
      <EmptyState icon={SearchX} title="Not found" action={<ButtonLink href={HOME_PATH}>Go to flows</ButtonLink>}>
        {asSentence(describeError(error))}
      </EmptyState>
    );
  }
  if (errorCode(error) === "FORBIDDEN") {
    return <NotAllowed>{asSentence(describeError(error))}</NotAllowed>;
  }
  return (
    <EmptyState
      icon={CloudOff}
      title="This could not be loaded"
      action={<Button onClick={() => void retry()}>Try again</Button>}
    >
      {describeError(error)}
    </EmptyState>
  );
}
