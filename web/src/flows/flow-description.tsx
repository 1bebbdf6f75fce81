import { useState, type ReactElement } from "react";
import { Markdown } from "@/ui/markdown";

const SHORT = 220;

/** Only the first paragraph until more is asked for, so that a long one does not push the page down. */
export function FlowDescription({ text }: { text: string }): ReactElement {
  const [whole, setWhole] = useState(false);
  const [opening = "", ...rest] = text.trim().split(/\n\s*\n/);
  const isLong = rest.length > 0 || opening.length > SHORT || opening.split("\n").length > 2;
  return (
    <div className="mt-1 max-w-3xl wrap-anywhere text-muted">
      <div className={isLong && !whole ? "line-clamp-2" : undefined}>
        <Markdown>{whole ? text : opening}</Markdown>
      </div>
      {isLong && (
        <button type="button" aria-expanded={whole} onClick={() => setWhole(!whole)} className="link text-[0.8125rem]">
          {whole ? "Less" : "More"}
        </button>
      )}
    </div>
  );
}
