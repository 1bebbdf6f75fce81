import type { Output } from "./output.ts";
import { oneLine } from "./results.ts";

const [WIDTH, REDRAW_TIME] = [20, 100];
const CLEAR_LINE = "\r\x1b[K";
const UNITS = ["kB", "MB", "GB", "TB"];

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length);
  return power === 0 ? `${bytes} B` : `${(bytes / 1000 ** power).toFixed(1)} ${UNITS[power - 1]}`;
}

/** A progress bar for one file. It draws only on a terminal, and leaves nothing behind. */
export class TransferBar {
  private done = 0;
  private drawnAt?: number;

  constructor(
    private readonly output: Output,
    private readonly name: string,
    private readonly size: number | undefined,
  ) {}

  async *count(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      this.done += chunk.length;
      this.draw();
      yield chunk;
    }
  }

  clear(): void {
    if (this.drawnAt !== undefined) this.output.stream.write(CLEAR_LINE);
    // A chunk that was on its way must not bring it back.
    this.drawnAt = Infinity;
  }

  private draw(): void {
    const { stream } = this.output;
    if (!stream.isTTY || performance.now() - (this.drawnAt ?? -Infinity) < REDRAW_TIME) return;
    this.drawnAt = performance.now();
    const share = Math.min(this.done / (this.size || 1), 1);
    const bar = `${"█".repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, "░")} ${Math.floor(share * 100)}% `;
    const line = `${this.size === undefined ? "" : bar}${formatBytes(this.done)} ${oneLine(this.name)}`;
    // A line that wrapped could not be drawn over.
    stream.write(CLEAR_LINE + line.slice(0, (stream.columns || 80) - 1));
  }
}
