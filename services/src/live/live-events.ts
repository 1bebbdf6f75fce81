import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { AttemptKey } from "@millrace/core";

/** Carries messages to every process of the installation, the sender included. It may lose them. */
export interface Relay {
  listen(receive: (message: string) => void): Promise<void>;
  send(message: string): Promise<void>;
  close(): Promise<void>;
}

export const topics = {
  changed: (executionId: string): string => `changed/${executionId}`,
  /** It has finished, or is waiting for a person. */
  rested: (executionId: string): string => `rested/${executionId}`,
  logged: (executionId: string): string => `logged/${executionId}`,
  /** The counts of one of its record pipelines have been stored. */
  counted: (executionId: string): string => `counted/${executionId}`,
  stop: (executionId: string, { taskRun, attempt }: AttemptKey): string => `stop/${executionId}/${taskRun}/${attempt}`,
  /** One of the tenant's approvals has been asked for or answered, or has ended. */
  approvals: (tenant: string): string => `approvals/${tenant}`,
  /** An execution has moved in this namespace or below it. The empty namespace is the whole tenant. */
  executions: (tenant: string, namespace: string): string => `executions/${tenant}/${namespace}`,
  /** A line has been logged in this namespace or below it. */
  logs: (tenant: string, namespace: string): string => `logs/${tenant}/${namespace}`,
  /** A process has written its heartbeat or stopped, or any tenant's execution has moved. */
  instance: "instance",
  /** Somebody has changed what the tenant keeps: a flow, a key, a member. */
  edited: (tenant: string): string => `edited/${tenant}`,
  /** An approval's messages in Slack are to be posted or brought up to date. */
  slackDue: "slack",
  /** A tenant has connected or disconnected Slack. */
  slackConnections: "slack-connections",
  /** A trigger may fall due before a scheduler would next look. */
  triggersDue: "triggers",
  /** Flow triggers have a change of state to hear of. */
  stateChanged: "state-changed",
  /** A timer has been set that may fall due before the sweeper would next look. */
  timerSet: "timer",
};

/** Keeps a message under the 8,000 bytes that PostgreSQL's NOTIFY allows. */
const TOPICS_PER_MESSAGE = 100;

/** After a message, hints gather for this long. Otherwise a chain of quick tasks would send one for each commit. */
const GATHER_TIME = 20;

/**
 * Hints that something in PostgreSQL is worth another look. They carry no data, and whoever waits for one also looks
 * now and then unprompted, so a lost hint costs time and nothing else.
 */
export class LiveEvents {
  private readonly listeners = new Map<string, Set<() => void>>();
  private readonly origin = randomUUID();
  private readonly unsent = new Set<string>();
  private sending = false;
  private isStopped = false;

  /** With no relay, hints stay in this process. */
  constructor(
    private readonly relay?: Relay,
    private readonly onError?: (error: unknown) => void,
  ) {}

  async start(): Promise<void> {
    await this.relay?.listen((message) => {
      const [origin, ...received] = message.split(" ");
      if (origin !== this.origin) for (const topic of received) this.emit(topic);
    });
  }

  publish(topic: string): void {
    this.emit(topic);
    if (!this.relay || this.isStopped) return;
    this.unsent.add(topic);
    if (!this.sending) void this.sendAll(this.relay);
  }

  /** Returns the function that ends the subscription. */
  subscribe(topic: string, listener: () => void): () => void {
    const listeners = this.listeners.get(topic) ?? new Set();
    this.listeners.set(topic, listeners.add(listener));
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) this.listeners.delete(topic);
    };
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    this.unsent.clear();
    await this.relay?.close();
  }

  private emit(topic: string): void {
    for (const listener of this.listeners.get(topic) ?? []) listener();
  }

  private async sendAll(relay: Relay): Promise<void> {
    this.sending = true;
    while (this.unsent.size > 0) {
      const batch: string[] = [];
      for (const topic of this.unsent) if (batch.push(topic) === TOPICS_PER_MESSAGE) break;
      for (const topic of batch) this.unsent.delete(topic);
      await relay.send([this.origin, ...batch].join(" ")).catch(this.onError ?? (() => undefined));
      if (this.unsent.size < TOPICS_PER_MESSAGE) await sleep(GATHER_TIME, undefined, { ref: false });
    }
    this.sending = false;
  }
}
