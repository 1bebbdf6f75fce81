import { Search } from "lucide-react";
import { usePathname } from "next/navigation";
import { lazy, Suspense, useEffect, useState, type ReactElement } from "react";
import type { FlowKey } from "@/navigation/paths";

const Palette = lazy(async () => ({ default: (await import("./palette")).Palette }));
const RunDialog = lazy(async () => ({ default: (await import("@/run/run-dialog")).RunDialog }));

export function PaletteButton(): ReactElement {
  const [open, setOpen] = useState(false);
  const [running, setRunning] = useState<FlowKey>();
  const pathname = usePathname();

  // A run leads to its execution, and the rail outlives the page.
  useEffect(() => setRunning(undefined), [pathname]);

  useEffect(() => {
    function onKey(event: KeyboardEvent): void {
      if (event.key !== "k" || !(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return;
      event.preventDefault();
      event.stopPropagation();
      // It closes itself, and does not open over another dialog, whose form would be lost.
      setOpen(!document.querySelector("[role=dialog][data-state=open]"));
    }
    // Before the editor, which takes these keys for the start of a chord.
    addEventListener("keydown", onKey, { capture: true });
    return () => removeEventListener("keydown", onKey, { capture: true });
  }, []);

  return (
    <>
      <button
        type="button"
        aria-keyshortcuts="Control+K Meta+K"
        onClick={() => setOpen(true)}
        className="flex h-9 shrink-0 items-center gap-2.5 rounded-control px-2.5 text-rail-muted hover:text-rail-ink max-lg:ml-auto lg:mb-3 lg:border lg:border-rail-ink/15 lg:px-[0.6875rem] lg:short:mb-0"
      >
        <Search className="size-4" />
        <span className="max-lg:sr-only">Go to…</span>
        <kbd aria-hidden className="ml-auto font-sans text-xs max-lg:hidden">
          {/Mac/.test(navigator.userAgent) ? "⌘K" : "Ctrl K"}
        </kbd>
      </button>
      <Suspense>
        {open && <Palette onRun={setRunning} onClose={() => setOpen(false)} />}
        {running && <RunDialog flow={running} onClose={() => setRunning(undefined)} />}
      </Suspense>
    </>
  );
}
