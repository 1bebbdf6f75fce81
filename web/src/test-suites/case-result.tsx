import { Check, ChevronRight, X } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import type { CaseResultFragment } from "@/generated/graphql";
import { executionPath } from "@/navigation/paths";
import { formatElapsed } from "@/time/format";
import { Verdict } from "./verdict";

type Assertion = CaseResultFragment["assertions"][number];

/** It starts open if something went wrong. */
export function CaseResult({ result }: { result: CaseResultFragment }): ReactElement {
  const { caseId, description, state, executionId, duration, errors, assertions } = result;
  return (
    <li aria-label={caseId}>
      <details open={state === "FAILED" || state === "ERROR"} className="group">
        <summary className="flex cursor-pointer list-none items-center gap-2.5 px-4 py-2.5 -outline-offset-2 hover:bg-ink/4">
          <ChevronRight className="size-4 shrink-0 text-muted group-open:rotate-90" />
          <b className="min-w-0 flex-1 font-semibold wrap-anywhere">{caseId}</b>
          {state !== "SKIPPED" && (
            <span className="text-xs whitespace-nowrap text-muted tabular-nums">{formatElapsed(duration)}</span>
          )}
          <Verdict state={state} />
        </summary>
        <div className="flex flex-col gap-3 px-4 pb-4 text-[0.8125rem] wrap-anywhere sm:pl-10.5">
          {description && <p className="text-muted">{description}</p>}
          {state === "SKIPPED" && <p className="text-muted">It is disabled.</p>}
          {errors.map((error, index) => (
            <p key={index} className="whitespace-pre-wrap text-bad first-letter:uppercase">
              {error}
            </p>
          ))}
          <ul aria-label="Assertions" className="flex flex-col gap-3 empty:hidden">
            {assertions.map((assertion, index) => (
              <AssertionResult key={index} {...assertion} />
            ))}
          </ul>
          {executionId && (
            <Link href={executionPath(executionId)} prefetch={false} className="link self-start">
              Open its execution
            </Link>
          )}
        </div>
      </details>
    </li>
  );
}

/** Values are shown as JSON, in which the text "1" and the number 1 look different. */
function AssertionResult(assertion: Assertion): ReactElement {
  const { passed, expression, operator, expected, actual, taskId, description, message } = assertion;
  const [Icon, label, colour] = passed ? [Check, "Holds", "text-good"] : [X, "Does not hold", "text-bad"];
  const about = [taskId, description].filter(Boolean).join(": ");
  return (
    <li className="flex gap-2">
      <Icon aria-label={label} className={`mt-0.5 size-4 shrink-0 ${colour}`} />
      <div className="flex min-w-0 flex-1 flex-col gap-1">
        {about && <p>{about}</p>}
        <code className="font-mono text-code">{expression}</code>
        <dl className="grid grid-cols-[auto_minmax(0,1fr)] items-baseline gap-x-3 rounded-control bg-sunken px-3 py-1.5">
          <dt className="text-muted">Expected</dt>
          <dd className="font-mono text-code">
            <span className="text-muted">{operator}</span> {JSON.stringify(expected)}
          </dd>
          <dt className="text-muted">Actual</dt>
          <dd className={`font-mono text-code ${passed ? "" : "text-bad"}`}>{JSON.stringify(actual)}</dd>
        </dl>
        {message && <p className="whitespace-pre-wrap text-muted first-letter:uppercase">{message}</p>}
      </div>
    </li>
  );
}
