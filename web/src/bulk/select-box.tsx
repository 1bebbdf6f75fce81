import type { ReactElement } from "react";
import type { Selection } from "./use-selection";

/** It lies above a row's covering link, with a margin, so that a near miss does not open the row. */
const TARGET = "relative z-10 -m-2.5 grid size-9 shrink-0 cursor-pointer place-items-center";

export function SelectBox({ selection, id, name }: { selection: Selection; id: string; name: string }): ReactElement {
  return (
    <label className={TARGET}>
      <input
        type="checkbox"
        aria-label={`Select ${name}`}
        checked={selection.has(id)}
        onChange={() => selection.toggle(id)}
        className="size-4"
      />
    </label>
  );
}

export function SelectAllBox({ selection }: { selection: Selection }): ReactElement {
  const { keys, shown, clear, selectShown } = selection;
  const isAll = keys.length > 0 && keys.length === shown.length;
  return (
    <label className={TARGET}>
      <input
        type="checkbox"
        aria-label="Select all on this page"
        ref={(box) => {
          if (box) box.indeterminate = keys.length > 0 && !isAll;
        }}
        checked={isAll}
        onChange={isAll ? clear : selectShown}
        className="size-4"
      />
    </label>
  );
}
