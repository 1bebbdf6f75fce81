import type { ReactElement, ReactNode } from "react";

interface CountedPanelProps {
  title: string;
  count?: number;
  /** Shown opposite the title. */
  tools?: ReactNode;
  children: ReactNode;
}

export function CountedPanel({ title, count, tools, children }: CountedPanelProps): ReactElement {
  return (
    <section aria-label={title} className="panel overflow-hidden">
      <div className="flex min-h-11 flex-wrap items-center justify-between gap-x-4 gap-y-1.5 border-b px-4 py-1.5">
        <h2 className="font-semibold">
          {title} <span className="ml-1 font-normal text-muted tabular-nums">{count?.toLocaleString()}</span>
        </h2>
        {tools}
      </div>
      {children}
    </section>
  );
}
