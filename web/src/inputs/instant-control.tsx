import { useState, type ChangeEvent, type ReactElement } from "react";
import { toWallClock } from "@/time/wall-clock";
import type { ControlProps } from "./control";

/** The control shows the viewer's wall clock, and the server is given an instant. */
export function InstantControl({ attributes, value, onChange }: ControlProps): ReactElement {
  // A half-typed year does not survive the trip through an instant, so what was typed is kept beside it.
  const [typed, setTyped] = useState<{ wallClock: string; instant: string }>();

  function change({ target: { value: wallClock } }: ChangeEvent<HTMLInputElement>): void {
    const date = new Date(wallClock);
    const instant = Number.isNaN(date.getTime()) ? wallClock : date.toISOString();
    setTyped({ wallClock, instant });
    onChange(instant);
  }

  return (
    <input
      {...attributes}
      type="datetime-local"
      step={1}
      value={typed?.instant === value ? typed.wallClock : toWallClock(value)}
      onChange={change}
      className="control w-full"
    />
  );
}
