import { Readable } from "node:stream";
import { TaskFailure } from "@millrace/core";
import type { ObjectStore } from "nats";
import type { Course } from "../runtime/course.ts";
import type { Inlet } from "../runtime/outlet.ts";
import type { Pipeline } from "../schema.ts";
import type { SourceContext } from "../stage.ts";
import type { Connections, Nats } from "./connection.ts";
import { Edge } from "./edge.ts";

const CHECKPOINT = "checkpoint";

/** What stream mode keeps in NATS, and so finds again after any end: the records between stages, and checkpoints. */
export class Backbone {
  private readonly edges: Edge[] = [];

  private constructor(
    private readonly nats: Nats,
    private readonly course: Course,
  ) {
    course.defer(async () => void (await Promise.all(this.edges.map(({ puller }) => puller.close()))));
  }

  static async open({ globalConfig }: Pipeline, connections: Connections, course: Course): Promise<Backbone> {
    const { addr, ...access } = globalConfig?.nats ?? globalConfig?.sideStream ?? {};
    if (!addr) throw new TaskFailure('stream mode needs a NATS server. Set "globalConfig.nats.addr".');
    return new Backbone(await connections.to({ ...access, addr }), course);
  }

  /** Puts a stream before a stage. */
  async edge(name: string, stage: Inlet): Promise<Inlet> {
    const edge = await Edge.open(this.nats, name, this.course);
    this.edges.push(edge);
    edge.feed(stage).catch((error: unknown) => this.course.fail(error));
    return edge;
  }

  /** It is an object and not a key's value, since a listing may be larger than a message. */
  checkpoint(name: string): SourceContext["checkpoint"] {
    const { nats } = this;
    let opened: ObjectStore | undefined;
    const store = async (): Promise<ObjectStore> => (opened ??= await nats.client.views.os(name));
    return {
      get: () =>
        nats.ask("reading the checkpoint from NATS", async () => {
          const found = await (await store()).get(CHECKPOINT);
          return found ? Readable.fromWeb(found.data) : undefined;
        }),
      set: (content) =>
        nats.ask("writing the checkpoint to NATS", async () => {
          await (await store()).put({ name: CHECKPOINT }, Readable.toWeb(Readable.from(content)));
        }),
    };
  }
}
