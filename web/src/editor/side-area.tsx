import type { ReactElement } from "react";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { Button } from "@/ui/button";
import type { SidePanel, SidePanelProps } from "./side-panels";

const CLOSED = "none";

export interface PanelChoice {
  panels: readonly SidePanel[];
  open: SidePanel | undefined;
  toggle: (panel: SidePanel) => void;
}

export function usePanelChoice(panels: readonly SidePanel[]): PanelChoice {
  const [params, setParams] = useUrlFilter();
  const named = params.get("panel");
  const open = named === CLOSED ? undefined : (panels.find(({ id }) => id === named) ?? panels[0]);
  return { panels, open, toggle: (panel) => setParams({ panel: panel === open ? CLOSED : panel.id }) };
}

export function PanelSwitch({ panels, open, toggle }: PanelChoice): ReactElement | null {
  if (panels.length === 0) return null;
  return (
    <div role="group" aria-label="Side panel" className="flex gap-1">
      {panels.map((panel) => (
        <Button
          key={panel.id}
          size="small"
          variant="quiet"
          icon={panel.icon}
          aria-pressed={panel === open}
          title={panel === open ? "Close this panel" : undefined}
          onClick={() => toggle(panel)}
          className="aria-pressed:border-line-strong aria-pressed:bg-sunken aria-pressed:text-ink"
        >
          {panel.label}
        </Button>
      ))}
    </div>
  );
}

export function SideArea({ panel: { label, Panel }, ...props }: { panel: SidePanel } & SidePanelProps): ReactElement {
  return (
    <section aria-label={label} className="relative min-h-96 max-lg:border-t lg:w-[42%] lg:border-l">
      <div className="absolute inset-0 flex flex-col">
        <Panel {...props} />
      </div>
    </section>
  );
}
