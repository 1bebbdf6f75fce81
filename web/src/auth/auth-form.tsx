import type { ReactElement, ReactNode } from "react";
import { Button } from "@/ui/button";
import { Notice } from "@/ui/notice";
import { useSubmit } from "@/ui/use-submit";

interface AuthFormProps {
  submitLabel: string;
  /** Leaves the page or replaces the form when it succeeds, so the form stays busy. */
  onSubmit: () => Promise<unknown>;
  children?: ReactNode;
}

export function AuthForm({ submitLabel, onSubmit, children }: AuthFormProps): ReactElement {
  const { busy, problem, submit } = useSubmit(onSubmit);
  return (
    <form onSubmit={submit} className="flex flex-col gap-4 [&_input]:h-10">
      {children}
      {problem && <Notice tone="bad">{problem}</Notice>}
      <Button type="submit" variant="primary" busy={busy} className="mt-2 min-h-10">
        {submitLabel}
      </Button>
    </form>
  );
}
