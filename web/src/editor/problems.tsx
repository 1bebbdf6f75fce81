import { CircleCheck, CircleDashed, CircleX, TriangleAlert } from "lucide-react";
import type { ReactElement } from "react";
import type { Diagnostic } from "@/generated/graphql";
import { countOf } from "@/values/count";
import type { Validation } from "./use-validation";

interface ProblemsProps {
  validation: Validation;
  editable: boolean;
  suggests: boolean;
  onPick: (diagnostic: Diagnostic) => void;
}

export function Problems({ validation, editable, suggests, onPick }: ProblemsProps): ReactElement {
  return (
    <section aria-label="Problems" className="border-t bg-sunken text-[0.8125rem]">
      <div className="flex min-h-9 items-center justify-between gap-4 px-4">
        <p role="status" className="flex items-center gap-2 font-medium">
          <Summary {...validation} />
        </p>
        <p className="text-xs text-muted max-md:hidden">
          {editable && suggests && "Ctrl Space suggests · "}
          {editable && "Ctrl/⌘ S saves · "}Ctrl M lets Tab leave the editor
        </p>
      </div>
      <ul className="max-h-40 overflow-y-auto pb-1.5 empty:hidden">
        {validation.diagnostics.map((diagnostic, index) => (
          <li key={index}>
            <button
              type="button"
              onClick={() => onPick(diagnostic)}
              className="flex w-full gap-2 px-4 py-1 text-left -outline-offset-2 hover:bg-ink/6"
            >
              {diagnostic.severity === "ERROR" ? (
                <CircleX aria-label="Error" className="mt-0.5 size-3.5 shrink-0 text-bad" />
              ) : (
                <TriangleAlert aria-label="Warning" className="mt-0.5 size-3.5 shrink-0 text-caution" />
              )}
              <span className="min-w-11 shrink-0 font-mono text-xs/4.5 text-muted">
                {diagnostic.line && `${diagnostic.line}:${diagnostic.column ?? 1}`}
              </span>
              <span className="wrap-anywhere">{diagnostic.message}</span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}

function Summary({ diagnostics, pending, failure }: Validation): ReactElement {
  if (diagnostics.length > 0) return <>{countOf(diagnostics.length, "problem")}</>;
  if (pending)
    return (
      <>
        <CircleDashed className="size-3.5 text-muted" /> Checking…
      </>
    );
  if (failure)
    return (
      <>
        <TriangleAlert className="size-3.5 shrink-0 text-caution" /> Not checked: {failure}
      </>
    );
  return (
    <>
      <CircleCheck className="size-3.5 text-good" /> No problems
    </>
  );
}
