import { setTimeout } from "node:timers/promises";
import { openSpool } from "../../../files/spool.ts";
import { decoderFor } from "../../../files/text-stream.ts";
import { Ledger } from "../fs/ledger.ts";
import { listColumns } from "../fs/listing.ts";
import { Look } from "../fs/look.ts";
import { type FsSource, fsSourceProperties } from "../fs/properties.ts";
import { s3Topic } from "../fs/s3-topic.ts";
import { columnsIn } from "../fs/schema.ts";
import { storageTopic } from "../fs/storage-topic.ts";
import type { Topic } from "../fs/topic.ts";
import { isS3Address, openStore, topicsOf } from "../s3/access.ts";
import { defineStage, type SourceContext } from "../stage.ts";

export const fsSource = defineStage({
  role: "source",
  properties: fsSourceProperties,

  async *read(stage, context) {
    const { meta, schema, format } = stage;
    if (meta.encoding !== undefined) decoderFor(meta.encoding);
    const given = schema === undefined ? undefined : await columnsIn(schema);
    const columns = format === "list" ? listColumns(given) : given;
    const topics = await openTopics(stage, context);
    const ledger = meta.checkpoint || context.mode === "stream" ? await openLedger(stage, context) : undefined;
    for (;;) {
      yield* new Look({ stage, context, topics, columns, ledger }).read();
      if (context.mode === "batch") return;
      await setTimeout(meta["poll.interval.ms"], undefined, { signal: context.abilities.signal });
    }
  },
});

async function openTopics(stage: FsSource, context: SourceContext): Promise<Topic[]> {
  const addresses = topicsOf(stage.topics);
  const store = addresses.some(isS3Address) ? await openStore(stage, context) : undefined;
  context.defer(() => Promise.resolve(store?.close()));
  const topics = addresses.map((address) =>
    store && isS3Address(address)
      ? s3Topic(address, store, stage.addr ?? context.config.store?.addr)
      : storageTopic(address, context.abilities),
  );
  return [...new Map(topics.map((topic) => [topic.identity, topic])).values()];
}

async function openLedger({ meta }: FsSource, { checkpoint, defer }: SourceContext): Promise<Ledger> {
  const spool = await openSpool();
  defer(() => spool.remove());
  return Ledger.open((name) => spool.pathOf(name), meta.checkpoint ? await checkpoint.get() : undefined);
}
