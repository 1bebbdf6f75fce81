import { useEffect, useEffectEvent } from "react";
import { FILE_PARAMETER, SUITE_PARAMETER, TEMPLATE_PARAMETER } from "@/navigation/paths";

/** A namespace's files share one page, as do its templates and a flow's suites, and each is edited by itself. */
function subjectOf({ pathname, search }: Pick<URL, "pathname" | "search">): string {
  const params = new URLSearchParams(search);
  return JSON.stringify([
    pathname,
    params.get(FILE_PARAMETER) ?? "",
    params.get(TEMPLATE_PARAMETER),
    params.get(SUITE_PARAMETER),
  ]);
}

function leavesPage(event: MouseEvent): boolean {
  const link = event.target instanceof Element ? event.target.closest("a[href]") : null;
  const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey;
  if (!(link instanceof HTMLAnchorElement) || opensElsewhere || link.hasAttribute("download")) return false;
  return subjectOf(link) !== subjectOf(location);
}

/** Asks before the tab is closed or a link is followed. The App Router has no hook for the second. */
export function useLeaveWarning(unsaved: boolean, onLeave: () => void): void {
  const onClick = useEffectEvent((event: MouseEvent) => {
    if (!leavesPage(event)) return;
    if (confirm("There are unsaved changes. Leave and discard them?")) return onLeave();
    event.preventDefault();
    event.stopPropagation();
  });

  useEffect(() => {
    if (!unsaved) return;
    const listening = new AbortController();
    const { signal } = listening;
    window.addEventListener("beforeunload", (event) => event.preventDefault(), { signal });
    document.addEventListener("click", (event) => onClick(event), { signal, capture: true });
    return () => listening.abort();
  }, [unsaved]);
}
