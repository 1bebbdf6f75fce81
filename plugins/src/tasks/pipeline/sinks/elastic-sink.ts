import { z } from "zod";
import { cellText, exactJson } from "../../serdes/cell-text.ts";
import type { Cell } from "../../sql/driver.ts";
import { defineStage, type Lane, type Part } from "../stage.ts";
import { Bulk, limitsOf, type Load, type Printed } from "./bulk.ts";
import { elasticAccess, ElasticClient } from "./elastic-client.ts";
import { sinkProperties } from "./properties.ts";

const LIMITS = { records: Infinity, length: 5 * 1024 * 1024, wait: 0 };
const MAX_ID_BYTES = 512;

const properties = sinkProperties
  .extend({
    type: z.literal("elastic-sink"),
    ...elasticAccess.shape,
    idField: z
      .string()
      .min(1)
      .optional()
      .describe("The field that has the document's id. With it, a record that is delivered again is stored once."),
    action: z
      .enum(["index", "create"])
      .default("index")
      .describe("`index` replaces a document with the same id. `create` keeps it, and is what a data stream needs."),
  })
  .describe("Write records to an Elasticsearch index.");

export const elasticSink = defineStage({
  role: "sink",
  properties,

  prepare(stage, { abilities: { http, log } }) {
    const client = new ElasticClient(stage, http);
    const target = {
      limits: limitsOf(stage.meta, LIMITS, log),
      printer: () => (record: Cell) => actionOf(record, stage),
      begin: (lane: Lane) => request(client, lane),
    };
    return { open: (lane) => new Bulk(target, lane) };
  },
});

/** An id that the server would refuse is caught here, since it would refuse the whole request. */
function actionOf(record: Cell, { action, idField }: z.output<typeof properties>): Printed {
  if (typeof record !== "object" || record?.kind !== "map")
    return { error: "the record has no fields, so it can't be a document" };
  if (idField === undefined) return `{"${action}":{}}\n${exactJson(record)}\n`;
  const cell = record.entries.find(([name]) => name === idField)?.[1] ?? null;
  const id = typeof cell === "object" && (cell?.kind === "map" || cell?.kind === "list") ? "" : cellText(cell);
  if (id === "" || Buffer.byteLength(id) > MAX_ID_BYTES)
    return { error: `the record's id, ${JSON.stringify(idField)}, must be a number or a text of 1 to 512 bytes` };
  // A document may not have a field of this name.
  const entries = idField === "_id" ? record.entries.filter(([name]) => name !== idField) : record.entries;
  return `{"${action}":{"_id":${JSON.stringify(id)}}}\n${exactJson({ kind: "map", entries })}\n`;
}

function request(client: ElasticClient, lane: Lane): Load {
  const parts: Required<Part>[] = [];
  const actions: string[] = [];
  return {
    add(part, texts) {
      lane.hold(part.delivery);
      parts.push(part);
      for (const text of texts) actions.push(text);
    },
    async finish() {
      const verdicts = await client.send(actions, lane.signal);
      let next = 0;
      for (const { delivery, from, to } of parts) {
        // Neighbours with one verdict stay together, to be delivered again as one batch.
        for (let [start, end] = [from, from + 1]; end <= to; end++) {
          const [verdict, following] = [verdicts[next], verdicts[++next]];
          if (end < to && verdict?.error === following?.error) continue;
          const part = { delivery, from: start, to: end };
          await (verdict ? lane.fail(part, verdict) : lane.ack([part]));
          start = end;
        }
      }
    },
  };
}
