import { Search } from "lucide-react";
import { useEffect, useEffectEvent, useRef, useState, type ReactElement } from "react";
import { afterTypingPause } from "@/time/typing-pause";

interface SearchBoxProps {
  label: string;
  value: string;
  /** Called when the typing pauses. */
  onChange: (value: string) => void;
  className?: string;
}

export function SearchBox({ label, value, onChange, className = "" }: SearchBoxProps): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  const [text, setText] = useState(value);
  const report = useEffectEvent(() => text !== value && onChange(text));

  useEffect(() => {
    // While somebody types, a new value is only the echo of what they typed a moment ago.
    if (document.activeElement !== input.current) setText(value);
  }, [value]);

  useEffect(() => afterTypingPause(() => report()), [text]);

  return (
    <div className={`relative ${className}`}>
      <Search className="pointer-events-none absolute top-1/2 left-2.5 size-4 -translate-y-1/2 text-muted" />
      <input
        ref={input}
        type="search"
        aria-label={label}
        placeholder={label}
        value={text}
        onChange={(event) => setText(event.target.value)}
        className="control w-full pl-8.5"
      />
    </div>
  );
}
