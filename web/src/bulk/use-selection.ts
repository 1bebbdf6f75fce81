import { useState } from "react";

export interface Selection {
  /** The chosen keys among those shown. */
  keys: string[];
  shown: readonly string[];
  /** Whether all that match the filter are meant, on every page. */
  isEverything: boolean;
  has: (key: string) => boolean;
  toggle: (key: string) => void;
  selectShown: () => void;
  selectEverything: () => void;
  clear: () => void;
}

/** Rows chosen in a list. Another `view` (filter or page) starts with none, and a row that has left the list is not chosen. */
export function useSelection(shown: readonly string[], view: object): Selection {
  const name = JSON.stringify(view);
  const [state, setState] = useState({ name, chosen: [] as readonly string[], isEverything: false });
  const choose = (chosen: readonly string[], isEverything = false): void => setState({ name, chosen, isEverything });
  if (state.name !== name) choose([]);
  const { chosen, isEverything } = state;
  const keys = shown.filter((key) => isEverything || chosen.includes(key));
  return {
    keys,
    shown,
    isEverything,
    has: (key) => keys.includes(key),
    toggle: (key) => choose(keys.includes(key) ? keys.filter((other) => other !== key) : [...keys, key]),
    selectShown: () => choose(shown),
    selectEverything: () => choose([], true),
    clear: () => choose([]),
  };
}
