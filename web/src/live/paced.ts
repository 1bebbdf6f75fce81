/** After a refresh, the next waits this many times as long as it took, so that a slow query is asked rarely. */
const REST_FACTOR = 4;

export interface Pacer {
  /** For a change on the server: it waits for the rest, and for a hidden page to be shown again. */
  soon: () => void;
  /** For what the viewer has asked for: it waits only for the refresh that is under way. */
  now: () => void;
}

/** Runs `refresh` when asked, one at a time. Whatever is asked in the meantime is served by one more. */
export function paced(refresh: () => Promise<unknown>, signal: AbortSignal): Pacer {
  let wanted: keyof Pacer | undefined;
  let rest: ReturnType<typeof setTimeout> | undefined;
  let busy = false;

  async function catchUp(): Promise<void> {
    if (!wanted || busy || signal.aborted) return;
    if (wanted === "soon" && (rest !== undefined || document.hidden)) return;
    clearTimeout(rest);
    [wanted, busy] = [undefined, true];
    const start = performance.now();
    await refresh().catch(() => undefined);
    busy = false;
    rest = setTimeout(endRest, (performance.now() - start) * REST_FACTOR);
    void catchUp();
  }

  function endRest(): void {
    rest = undefined;
    void catchUp();
  }

  document.addEventListener("visibilitychange", () => void catchUp(), { signal });
  return {
    soon() {
      wanted ??= "soon";
      void catchUp();
    },
    now() {
      wanted = "now";
      void catchUp();
    },
  };
}
