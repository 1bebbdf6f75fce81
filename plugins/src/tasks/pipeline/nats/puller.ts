import { TaskFailure } from "@millrace/core";
import type { AckPolicy, Consumer, JsMsg } from "nats";
import { unlessAborted } from "../../../http/unless-aborted.ts";
import { ifThere, type Nats } from "./connection.ts";

/** In milliseconds: how long after a worker is lost its messages go to the next. */
const ACK_WAIT = 30_000;
/** The shortest that the client allows. */
const FETCH_TIME = 1000;

export interface Subscription {
  readonly stream: string;
  readonly name: string;
  readonly subject?: string;
}

/** Takes messages from a durable consumer as they are asked for, and keeps them its own until they are acknowledged. */
export class Puller {
  private readonly held = new Map<number, JsMsg>();
  private arrived: JsMsg[] = [];
  private fetching?: Promise<void>;
  private failure?: Error;
  private wake?: () => void;
  private readonly heartbeat: NodeJS.Timeout;

  private constructor(
    private readonly nats: Nats,
    readonly consumer: Consumer,
    /** In milliseconds. */
    readonly ackWait: number,
  ) {
    this.heartbeat = setInterval(
      () => this.tell((message) => message.working()),
      Math.min(ackWait, ACK_WAIT) / 3,
    ).unref();
  }

  static open(nats: Nats, { stream, name, subject }: Subscription): Promise<Puller> {
    return nats.ask(`opening the NATS consumer "${name}"`, async () => {
      const { config } =
        (await ifThere(nats.manager.consumers.info(stream, name))) ??
        (await nats.manager.consumers.add(stream, {
          durable_name: name,
          filter_subject: subject,
          ack_policy: "explicit" as AckPolicy,
          ack_wait: ACK_WAIT * 1e6,
          // A stage may hold any number of records until more come.
          max_ack_pending: -1,
        }));
      if (config.filter_subject && subject && config.filter_subject !== subject)
        throw new TaskFailure(`it reads ${config.filter_subject}, and not ${subject}. Use another groupId.`);
      return new Puller(nats, await nats.client.consumers.get(stream, name), Number(config.ack_wait) / 1e6 || ACK_WAIT);
    });
  }

  /** As soon as there are any, or none after about a second. */
  async next(most: number, signal: AbortSignal): Promise<JsMsg[]> {
    // The end of an earlier fetch does not show that there is nothing to have.
    for (let isNew = false; this.arrived.length === 0 && (this.fetching || !isNew);) {
      signal.throwIfAborted();
      if (this.failure) break;
      isNew ||= !this.fetching;
      this.fetching ??= this.fetch(most);
      await unlessAborted(new Promise<void>((wake) => (this.wake = wake)), signal);
    }
    if (this.failure) throw this.failure;
    // The rest of what came in the same packet.
    await new Promise((resolve) => setImmediate(resolve));
    const { arrived } = this;
    this.arrived = [];
    return arrived;
  }

  /** Whether messages that are not this one's have been delivered and not acknowledged. */
  async othersHold(): Promise<boolean> {
    const own = this.held.size;
    return (
      (await this.nats.ask("asking NATS what is unacknowledged", () => this.consumer.info())).num_ack_pending > own
    );
  }

  ack(sequence: number): void {
    if (!this.nats.connection.isClosed()) this.held.get(sequence)?.ack();
    this.held.delete(sequence);
  }

  /** Hands back what is not acknowledged, so that whoever comes next need not wait for it. */
  async close(): Promise<void> {
    clearInterval(this.heartbeat);
    // A fetch that is still open would be given those messages again.
    if (this.fetching) await unlessAborted(this.fetching, AbortSignal.timeout(2 * FETCH_TIME)).catch(() => undefined);
    this.tell((message) => message.nak());
    this.held.clear();
  }

  private async fetch(most: number): Promise<void> {
    try {
      await this.nats.ask("reading from NATS", async () => {
        for await (const message of await this.consumer.fetch({ max_messages: most, expires: FETCH_TIME })) {
          if (!this.held.has(message.seq)) this.arrived.push(message);
          this.held.set(message.seq, message);
          this.wake?.();
        }
      });
    } catch (error) {
      this.failure = error as Error;
    }
    this.fetching = undefined;
    this.wake?.();
  }

  private tell(say: (message: JsMsg) => void): void {
    if (!this.nats.connection.isClosed()) this.held.forEach(say);
  }
}
