import type { ReactElement } from "react";
import ReactMarkdown, { type Components } from "react-markdown";

const LINE_LENGTH = 400;

const COMPONENTS: Components = {
  a: ({ href, children }) => (
    <a href={href} target="_blank" rel="noreferrer noopener">
      {children}
    </a>
  ),
  // Fetching it would tell another host who is looking.
  img: ({ alt }) => <>{alt}</>,
  // The page has headings of its own, and these are no part of their outline.
  ...Object.fromEntries(["h1", "h2", "h3", "h4", "h5", "h6"].map((name) => [name, Heading])),
};

function Heading({ children }: { children?: ReactElement }): ReactElement {
  return <p className="font-semibold text-ink">{children}</p>;
}

/** Users' Markdown. HTML in it stays text, and a link to a script loses its address. */
export function Markdown({ children }: { children: string }): ReactElement {
  return (
    <div className="markdown">
      <ReactMarkdown components={COMPONENTS}>{children}</ReactMarkdown>
    </div>
  );
}

/** Its words alone, for where there is room for one line. */
export function MarkdownLine({ children }: { children: string }): ReactElement {
  return (
    <ReactMarkdown allowedElements={[]} unwrapDisallowed>
      {children.slice(0, LINE_LENGTH)}
    </ReactMarkdown>
  );
}
