import { useEffect } from "react";
import { useWaitingCount } from "./live-inbox";

const COUNT = /^\(\d+\) /;

/** Starts the page's title with the number of approvals that wait for the viewer, so that it is seen from another tab. */
export function useWaitingInTitle(): void {
  const waiting = useWaitingCount();
  useEffect(() => {
    if (!waiting) return;
    function show(prefix: string): void {
      const title = document.title.replace(COUNT, "");
      if (title && document.title !== prefix + title) document.title = prefix + title;
    }
    // Next.js puts in each page's own title, some time after the page, and not always in the head.
    const observer = new MutationObserver(() => show(`(${waiting}) `));
    observer.observe(document, { childList: true, subtree: true });
    show(`(${waiting}) `);
    return () => {
      observer.disconnect();
      show("");
    };
  }, [waiting]);
}
