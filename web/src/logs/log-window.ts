import type { LogBatchFragment, LogRowFragment } from "@/generated/graphql";
import type { LogPage, LogSource } from "./log-source";

/** What a page holds of a log, however long that is. */
export const MOST_LINES = 3000;
const MOST_CHARACTERS = 20_000_000;

/** A script may print faster than a browser can draw. */
const PACE_MS = 80;
const RETRY_MS = 2000;

export type LogPlace = "start" | "end" | number;

export interface LogView {
  lines: readonly LogRowFragment[];
  hasOlder: boolean;
  hasNewer: boolean;
  /** Of the whole log, whatever the filter. */
  lineCount: number;
  taskIds: readonly string[];
  following: boolean;
  /** A new object for each jump. */
  target?: { place: LogPlace };
  loading: boolean;
  interrupted: boolean;
  refusal?: string;
}

/** A stretch of a log with no gaps, which slides as the reader scrolls and as lines are written. */
export class LogWindow {
  private view: LogView = {
    lines: [],
    hasOlder: false,
    hasNewer: false,
    lineCount: 0,
    taskIds: [],
    following: false,
    loading: true,
    interrupted: false,
  };
  private shown = this.view;
  /** No matching line up to this one is missing from the window's end. */
  private readUpTo = 0;
  /** Raised to disown the request that is under way. */
  private turn = 0;
  private busy = false;
  private stopListening?: () => void;
  private pace?: ReturnType<typeof setTimeout>;
  private later?: ReturnType<typeof setTimeout>;
  private readonly watchers = new Set<() => void>();

  constructor(private readonly source: LogSource) {}

  readonly snapshot = (): LogView => this.shown;

  readonly watch = (watcher: () => void): (() => void) => {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  };

  /** Goes to a place, and reads the lines around it unless they are at hand. */
  open(place: LogPlace): void {
    const { lines, hasOlder, hasNewer, loading } = this.view;
    const edge = place === "start" ? !hasOlder : !hasNewer;
    const atHand = typeof place === "number" ? lines.some(({ number }) => number === place) : edge;
    const arrival = { following: place === "end", target: { place } };
    if (atHand && !loading) return this.show(arrival);
    this.show({ following: arrival.following });
    this.replace(place, arrival);
  }

  setFollowing(following: boolean): void {
    if (following !== this.view.following) this.show({ following });
  }

  loadOlder(): void {
    const [first] = this.view.lines;
    if (this.busy || !this.view.hasOlder || !first) return;
    this.request(
      () => this.source.read("older", first.number),
      (page) => {
        // Lines that arrived meanwhile may have pushed the window on, and this page would leave a gap.
        if (this.view.lines[0] !== first) return this.show({});
        const all = [...page.nodes.toReversed(), ...this.view.lines];
        const lines = all.slice(0, fitting(all));
        if (lines.length < all.length) this.leaveEnd(lines);
        this.show({ lines, hasOlder: page.pageInfo.hasNextPage });
      },
    );
  }

  loadNewer(): void {
    if (!this.busy && this.view.hasNewer) this.readOn();
  }

  /** Looks for more after what was the end, as when the execution has been restarted. */
  resume(): void {
    if (!this.stopListening && !this.view.hasNewer && !this.view.loading) this.readOn();
  }

  close(): void {
    this.turn++;
    this.view = { ...this.view, loading: true };
    this.detach();
    clearTimeout(this.later);
    clearTimeout(this.pace);
    this.pace = undefined;
  }

  private replace(place: LogPlace, arrival: Partial<LogView>): void {
    this.detach();
    this.show({ loading: true });
    const line = typeof place === "number" ? place : undefined;
    this.request(
      () =>
        Promise.all([
          place === "start" ? undefined : this.source.read("older", line),
          place === "end" ? undefined : this.source.read("newer", line && line - 1),
        ]),
      ([older, newer]) => {
        // A line that has not been written yet has nothing after it, and the window ends where the log does.
        const end = older && line && line > older.lineCount ? undefined : newer;
        const lines = [...(older?.nodes.toReversed() ?? []), ...(end?.nodes ?? [])];
        this.view = { ...this.view, ...arrival, lines, hasOlder: older?.pageInfo.hasNextPage ?? false, loading: false };
        if (end) this.reach(end, end.pageInfo.hasNextPage);
        else if (older) this.reach(older, false);
      },
    );
  }

  private readOn(): void {
    this.request(
      () => this.source.read("newer", this.readUpTo),
      (page) => {
        this.append(page.nodes);
        this.reach(page, page.pageInfo.hasNextPage);
      },
    );
  }

  /** The window now ends with this page. */
  private reach({ lineCount, taskIds, finished }: LogPage, hasNewer: boolean): void {
    this.readUpTo = hasNewer ? (this.view.lines.at(-1)?.number ?? 0) : lineCount;
    this.show({ hasNewer, lineCount, taskIds });
    if (!hasNewer && !finished) this.attach();
  }

  private attach(): void {
    this.detach();
    this.stopListening = this.source.listen(() => this.readUpTo, {
      onBatch: (batch) => this.receive(batch),
      onStop: (why) => {
        if (why === "interrupted") return this.show({ interrupted: true });
        // A server that shuts down ends its subscriptions too. A page says whether this was the real end.
        this.detach();
        this.readOn();
      },
    });
  }

  private detach(): void {
    this.stopListening?.();
    this.stopListening = undefined;
    this.view = { ...this.view, interrupted: false };
  }

  private receive({ nodes, lineCount, pageInfo }: LogBatchFragment): void {
    this.view = { ...this.view, lineCount, interrupted: false };
    const all = [...this.view.lines, ...nodes];
    if (!this.view.following && fitting(all) < all.length) {
      // What somebody is reading stays, and the rest waits on the server.
      this.leaveEnd(this.view.lines);
      return this.show({});
    }
    this.append(nodes);
    this.readUpTo = nodes.at(-1)?.number ?? this.readUpTo;
    const isFarBehind = pageInfo.hasNextPage && lineCount - this.readUpTo > MOST_LINES;
    if (isFarBehind && this.view.following) return this.skipAhead();
    this.pace ??= setTimeout(() => this.show({}), PACE_MS);
  }

  /** Lines that would be dropped before anybody saw them are not fetched. */
  private skipAhead(): void {
    this.leaveEnd(this.view.lines);
    this.turn++;
    this.busy = true;
    this.show({});
    this.later = setTimeout(() => {
      this.busy = false;
      if (this.view.following) this.replace("end", {});
      else this.show({});
    }, 3 * PACE_MS);
  }

  private append(nodes: readonly LogRowFragment[]): void {
    const all = [...this.view.lines, ...nodes];
    const lines = all.slice(all.length - fitting(all.toReversed()));
    this.view = { ...this.view, lines, hasOlder: this.view.hasOlder || lines.length < all.length };
  }

  private leaveEnd(lines: readonly LogRowFragment[]): void {
    this.detach();
    this.readUpTo = lines.at(-1)?.number ?? 0;
    this.view = { ...this.view, hasNewer: true };
  }

  /** Only the latest request counts. It is tried until it is answered or refused. */
  private request<Answer>(ask: () => Promise<Answer>, use: (answer: Answer) => void): void {
    const turn = ++this.turn;
    clearTimeout(this.later);
    this.busy = true;
    ask().then(
      (answer) => {
        if (turn !== this.turn) return;
        this.busy = false;
        this.view = { ...this.view, interrupted: false, refusal: undefined };
        use(answer);
      },
      (error: unknown) => {
        if (turn !== this.turn) return;
        const refusal = this.source.refusal(error);
        this.show({ refusal, interrupted: refusal === undefined });
        if (refusal === undefined) this.later = setTimeout(() => this.request(ask, use), RETRY_MS);
      },
    );
  }

  private show(changes: Partial<LogView>): void {
    clearTimeout(this.pace);
    this.pace = undefined;
    this.shown = this.view = { ...this.view, ...changes };
    for (const watcher of this.watchers) watcher();
  }
}

/** How many of the first lines a window can hold. */
function fitting(lines: readonly LogRowFragment[]): number {
  let characters = 0;
  const index = lines.findIndex(({ message }) => (characters += message.length) > MOST_CHARACTERS);
  return Math.min(index === -1 ? lines.length : index, MOST_LINES);
}
