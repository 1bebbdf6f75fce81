import type { ReactElement } from "react";
import { CopyButton } from "./copy-button";

/** A command or a query to copy. */
export function Snippet({ title, text }: { title: string; text: string }): ReactElement {
  return (
    <figure aria-label={title} className="rounded-control border bg-sunken">
      <div className="flex min-h-8 items-center justify-between border-b pr-1 pl-3">
        <span className="eyebrow">{title}</span>
        <CopyButton compact text={text} label={`Copy the ${title.toLowerCase()}`} />
      </div>
      <pre className="px-3 py-2 font-mono text-xs/5 text-ink wrap-anywhere whitespace-pre-wrap select-all">{text}</pre>
    </figure>
  );
}
