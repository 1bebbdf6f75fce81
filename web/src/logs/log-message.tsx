import { useState, type ReactElement } from "react";
import type { LogLevel } from "@/generated/graphql";
import { excerpt, splitAtMatches, visibleText, type Room } from "./message-text";

export const LEVEL_LOOKS: Record<LogLevel, { row: string; level: string }> = {
  TRACE: { row: "text-muted", level: "text-muted" },
  DEBUG: { row: "text-muted", level: "text-muted" },
  INFO: { row: "", level: "text-accent" },
  WARN: { row: "bg-caution/8", level: "text-caution" },
  ERROR: { row: "bg-bad/8", level: "text-bad" },
};

interface LogMessageProps {
  message: string;
  search: string;
  /** A longer message is folded. */
  room: Room;
}

export function LogMessage({ message, search, room }: LogMessageProps): ReactElement {
  const [unfolded, setUnfolded] = useState(false);
  const whole = visibleText(message);
  const short = excerpt(whole, search, room);
  const lines = whole.split("\n").length;
  const size = lines > 1 ? `${lines.toLocaleString()} lines` : `${whole.length.toLocaleString()} characters`;
  return (
    <span className="min-w-0 flex-1 wrap-anywhere whitespace-pre-wrap max-sm:order-last max-sm:basis-full">
      {splitAtMatches(unfolded ? whole : short, search).map((part, index) =>
        index % 2 === 0 ? (
          part
        ) : (
          <mark key={index} className="rounded-xs bg-caution/30 font-semibold text-ink">
            {part}
          </mark>
        ),
      )}
      {short !== whole && (
        <button
          type="button"
          aria-expanded={unfolded}
          onClick={() => setUnfolded(!unfolded)}
          className="link relative block py-0.5 font-sans"
        >
          {unfolded ? "Show less" : `Show all ${size}`}
        </button>
      )}
    </span>
  );
}
