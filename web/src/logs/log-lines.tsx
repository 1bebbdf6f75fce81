import { useVirtualizer } from "@tanstack/react-virtual";
import { useCallback, useEffect, useLayoutEffect, useRef } from "react";
import type { KeyboardEvent, ReactElement, UIEvent, WheelEvent } from "react";
import { LogLine, type LineContext } from "./log-line";
import { MOST_LINES, type LogView, type LogWindow } from "./log-window";

const LINE_HEIGHT = 24;

/** The next page is asked for when the reader is this many lines from the window's edge. */
const MARGIN = 50;

interface LogLinesProps extends LineContext {
  log: LogWindow;
  view: LogView;
  marked: number | undefined;
}

export function LogLines({ log, view, marked, ...context }: LogLinesProps): ReactElement {
  const { lines, following, target } = view;
  const scroller = useRef<HTMLDivElement>(null);
  const lastTop = useRef(0);
  const released = useRef<LogView["target"]>(undefined);
  const virtualizer = useVirtualizer({
    count: lines.length,
    getScrollElement: () => scroller.current,
    getItemKey: useCallback((index: number) => lines[index]?.number ?? -index, [lines]),
    estimateSize: () => LINE_HEIGHT,
    // Keeps the line at the top in its place when lines come and go above it.
    anchorTo: "end",
    overscan: 12,
    paddingStart: 8,
    paddingEnd: 8,
  });
  const height = virtualizer.getTotalSize();
  const items = virtualizer.getVirtualItems();

  // The height also changes when a wrapped line is measured, which moves the end again.
  useLayoutEffect(() => {
    if (!following || !scroller.current) return;
    scroller.current.scrollTop = scroller.current.scrollHeight;
    lastTop.current = scroller.current.scrollTop;
  }, [following, height, lines]);

  // The line that was gone to is held in place while those around it are measured, until the reader takes over.
  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element || !target || target.place === "end" || released.current === target || following) return;
    const { place } = target;
    const index = place === "start" ? 0 : lines.findIndex(({ number }) => number >= place);
    const top = virtualizer.measurementsCache[index === -1 ? lines.length - 1 : index]?.start ?? 0;
    element.scrollTop = top - element.clientHeight / 3;
    lastTop.current = element.scrollTop;
  }, [virtualizer, target, following, height, lines]);

  function release(): void {
    released.current = target;
  }

  const nearStart = (items[0]?.index ?? Infinity) < MARGIN;
  const nearEnd = (items.at(-1)?.index ?? -Infinity) >= lines.length - MARGIN;
  useEffect(() => {
    if (nearStart && !view.following) log.loadOlder();
    if (nearEnd) log.loadNewer();
  }, [log, view, nearStart, nearEnd]);

  // It would otherwise remember the height of every wrapped line that ever went by.
  useEffect(() => {
    const sizes = virtualizer.itemSizeCache;
    if (sizes.size < 2 * MOST_LINES) return;
    const kept = new Set<unknown>(lines.map(({ number }) => number));
    for (const key of sizes.keys()) if (!kept.has(key)) sizes.delete(key);
  }, [virtualizer, lines]);

  function onScroll({ currentTarget: { scrollTop, scrollHeight, clientHeight } }: UIEvent<HTMLDivElement>): void {
    const atEnd = scrollHeight - scrollTop - clientHeight < LINE_HEIGHT;
    if (scrollTop < lastTop.current && !atEnd) log.setFollowing(false);
    const isHeld = target?.place !== "end" && released.current !== target;
    if (scrollTop > lastTop.current && atEnd && !view.hasNewer && !isHeld) log.setFollowing(true);
    lastTop.current = scrollTop;
  }

  function onWheel({ deltaY, currentTarget }: WheelEvent): void {
    release();
    // Under a flood of lines, the end would be scrolled to again before the scroll was heard of.
    if (deltaY < 0 && currentTarget.scrollTop > 0) log.setFollowing(false);
  }

  function onKeyDown(event: KeyboardEvent): void {
    release();
    if (event.key === "ArrowUp" || event.key === "PageUp") log.setFollowing(false);
    if (event.key !== "Home" && event.key !== "End") return;
    event.preventDefault();
    log.open(event.key === "Home" ? "start" : "end");
  }

  return (
    // Rows come and go as the list scrolls, so announcing them would be noise.
    <div
      ref={scroller}
      role="log"
      aria-live="off"
      aria-label="Log lines"
      aria-busy={view.loading}
      tabIndex={0}
      onScroll={onScroll}
      onKeyDown={onKeyDown}
      onWheel={onWheel}
      onPointerDown={release}
      className="absolute inset-0 overflow-y-auto font-mono text-code -outline-offset-2 [overflow-anchor:none]"
    >
      <div className="relative" style={{ height }}>
        {items.map(({ key, index, start }) => (
          <div
            key={key}
            ref={virtualizer.measureElement}
            data-index={index}
            className="absolute inset-x-0"
            style={{ top: start }}
          >
            {lines[index] && <LogLine line={lines[index]} marked={key === marked} {...context} />}
          </div>
        ))}
      </div>
    </div>
  );
}
