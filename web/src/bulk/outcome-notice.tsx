import type { ReactElement } from "react";
import { Button } from "@/ui/button";
import { Notice } from "@/ui/notice";
import type { Outcome } from "./outcome";

const bringIntoView = (element: HTMLElement | null): void => void element?.scrollIntoView({ block: "nearest" });

export function OutcomeNotice({ outcome, onClose }: { outcome: Outcome; onClose: () => void }): ReactElement {
  const { summary, refused } = outcome;
  const dismiss = (
    <Button size="small" variant="quiet" onClick={onClose}>
      Dismiss
    </Button>
  );
  return (
    <div ref={bringIntoView} className="scroll-m-4">
      <Notice tone={refused.length > 0 ? "caution" : "good"} actions={dismiss}>
        {summary}.{refused.length > 0 && ` ${refused.length.toLocaleString()} refused:`}
        {refused.length > 0 && (
          <ul aria-label="Refused" tabIndex={0} className="mt-1.5 max-h-48 space-y-1 overflow-y-auto text-[0.8125rem]">
            {refused.map(({ name, reason }, index) => (
              <li key={index} className="whitespace-pre-line">
                {!reason.includes(name) && <span className="font-medium">{name}: </span>}
                {reason}
              </li>
            ))}
          </ul>
        )}
      </Notice>
    </div>
  );
}
