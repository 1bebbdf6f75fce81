import type { LiveProcess } from "../../../runners/live.ts";
import { headOf, readReplies, type Reply } from "./messages.ts";

/** A running Python with the stage's function in it. */
export class Python {
  private readonly replies: AsyncGenerator<Reply, undefined>;

  constructor(
    private readonly live: LiveProcess,
    private readonly cleanUp: () => Promise<void>,
  ) {
    this.replies = readReplies(live.output);
  }

  async send(head: object, body: Uint8Array = new Uint8Array()): Promise<void> {
    await Promise.all([this.live.write(headOf(head, body.length)), body.length > 0 && this.live.write(body)]);
  }

  /** Throws if the process has ended. */
  async receive(): Promise<Reply> {
    const { value } = await this.replies.next();
    if (value) return value;
    throw new Error(`Python ended with exit code ${(await this.live.finish()).exitCode}`);
  }

  /** Lets it end by itself, so that all that it printed is logged. Its work is done, so how it ends does not matter. */
  async finish(): Promise<void> {
    await this.live.finish().catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.live.stop();
    await this.cleanUp();
  }
}
