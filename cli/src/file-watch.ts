import { stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";

const LOOK_TIME = 250;

/**
 * Notices when a set of files changes. It looks again and again, which unlike the system's events works on shared
 * folders and with editors that save by renaming. A large set is looked at less often.
 */
export class FileWatch {
  private readonly changes = new AbortController();
  readonly changed = this.changes.signal;

  constructor(private readonly closed: AbortSignal) {}

  /** A change counts from when this returns, so read the files after it. */
  async add(list: () => Promise<readonly string[]>): Promise<void> {
    void this.keepLooking(list, await fingerprint(list));
  }

  private async keepLooking(list: () => Promise<readonly string[]>, first: string): Promise<void> {
    for (let [last, took] = [first, 0]; ;) {
      await sleep(Math.max(LOOK_TIME, took * 5));
      if (this.closed.aborted || this.changed.aborted) return;
      const began = performance.now();
      const now = await fingerprint(list);
      // Only once they have settled, so that half of a save is not run.
      if (now !== first && now === last) return this.changes.abort();
      [last, took] = [now, performance.now() - began];
    }
  }
}

async function fingerprint(list: () => Promise<readonly string[]>): Promise<string> {
  const marks = (await list().catch(() => [])).map(async (path) => {
    const found = await stat(path).catch(() => undefined);
    return [path, found?.ino, found?.size, found?.mtimeMs];
  });
  return JSON.stringify(await Promise.all(marks));
}
