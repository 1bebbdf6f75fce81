import { Check, Copy } from "lucide-react";
import { useEffect, useState, type ReactElement } from "react";
import { Button } from "./button";

interface CopyButtonProps {
  text: string;
  label?: string;
  /** Only the icon is shown. */
  compact?: boolean;
}

export function CopyButton({ text, label = "Copy", compact }: CopyButtonProps): ReactElement | null {
  const [outcome, setOutcome] = useState<"Copied" | "Not allowed">();

  useEffect(() => {
    if (!outcome) return;
    const timer = setTimeout(() => setOutcome(undefined), 2000);
    return () => clearTimeout(timer);
  }, [outcome]);

  function copy(): void {
    navigator.clipboard.writeText(text).then(
      () => setOutcome("Copied"),
      () => setOutcome("Not allowed"),
    );
  }

  // Browsers offer no clipboard to a page served over plain HTTP from another machine.
  if (!window.isSecureContext) return null;
  const look = compact
    ? ({ variant: "quiet", title: outcome ?? label, className: "relative size-6! p-0! align-top" } as const)
    : {};
  return (
    <Button size="small" icon={outcome === "Copied" ? Check : Copy} onClick={copy} aria-live="polite" {...look}>
      <span className={compact ? "sr-only" : undefined}>{outcome ?? label}</span>
    </Button>
  );
}
