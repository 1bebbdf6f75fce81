import { useId, type KeyboardEvent, type ReactElement } from "react";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { EXECUTION_VIEWS, type ExecutionViewProps } from "./execution-views";

const [DEFAULT_VIEW] = EXECUTION_VIEWS;

export function ViewTabs(props: ExecutionViewProps): ReactElement {
  const [parameters, change] = useUrlFilter();
  const current = EXECUTION_VIEWS.find(({ id }) => id === parameters.get("view")) ?? DEFAULT_VIEW;
  const prefix = useId();
  const open = (id: string): void => change({ view: id === DEFAULT_VIEW.id ? "" : id });

  function move(event: KeyboardEvent, index: number): void {
    const target = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
    const view = target === undefined ? undefined : EXECUTION_VIEWS.at(target % EXECUTION_VIEWS.length);
    if (!view) return;
    event.preventDefault();
    document.getElementById(prefix + view.id)?.focus();
    open(view.id);
  }

  return (
    <div className="flex min-w-0 flex-col gap-3">
      <div
        role="tablist"
        aria-label="Views"
        className="flex gap-4 overflow-x-auto shadow-[inset_0_-1px_var(--line)] sm:gap-6"
      >
        {EXECUTION_VIEWS.map(({ id, label, icon: Icon }, index) => (
          <button
            key={id}
            id={prefix + id}
            type="button"
            role="tab"
            aria-selected={id === current.id}
            aria-controls={prefix}
            tabIndex={id === current.id ? 0 : -1}
            onClick={() => open(id)}
            onKeyDown={(event) => move(event, index)}
            className="flex h-10 shrink-0 items-center gap-2 border-b-2 border-transparent font-medium text-muted -outline-offset-2 hover:text-ink aria-selected:border-accent aria-selected:text-ink"
          >
            <Icon className="size-4 max-sm:hidden" />
            {label}
          </button>
        ))}
      </div>
      <div id={prefix} role="tabpanel" aria-labelledby={prefix + current.id}>
        <current.View {...props} />
      </div>
    </div>
  );
}
