import { useEffect, useState } from "react";

const TYPING_PAUSE_MS = 250;

/** For an effect to return: the next key's effect calls it off, or aborts the signal if it has begun. */
export function afterTypingPause(act: (superseded: AbortSignal) => void): () => void {
  const superseded = new AbortController();
  const timer = setTimeout(() => act(superseded.signal), TYPING_PAUSE_MS);
  return () => {
    clearTimeout(timer);
    superseded.abort();
  };
}

/** The text as it was at first, and then at each pause in the typing. */
export function useSettled(text: string): string {
  const [settled, setSettled] = useState(text);
  useEffect(() => afterTypingPause(() => setSettled(text)), [text]);
  return settled;
}
