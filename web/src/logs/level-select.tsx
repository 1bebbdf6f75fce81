import type { ReactElement } from "react";
import type { LogLevel } from "@/generated/graphql";

const LABELS = {
  "": "All levels",
  DEBUG: "Debug and up",
  INFO: "Info and up",
  WARN: "Warn and up",
  ERROR: "Errors only",
};

interface LevelSelectProps {
  value: LogLevel | null | undefined;
  onChange: (level: string) => void;
  className?: string;
}

export function LevelSelect({ value, onChange, className = "" }: LevelSelectProps): ReactElement {
  return (
    <select
      aria-label="Level"
      value={value ?? ""}
      onChange={(event) => onChange(event.target.value)}
      className={`control max-sm:flex-1 ${className}`}
    >
      {Object.entries(LABELS).map(([level, label]) => (
        <option key={level} value={level}>
          {label}
        </option>
      ))}
    </select>
  );
}
