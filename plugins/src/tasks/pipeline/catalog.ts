import { map } from "./map/stage.ts";
import { raw } from "./raw/stage.ts";
import { elasticSink } from "./sinks/elastic-sink.ts";
import { fileSink } from "./sinks/file-sink.ts";
import { s3Sink } from "./sinks/s3-sink.ts";
import type { StageType } from "./stage.ts";
import { fsSource } from "./stages/fs-source.ts";
import { natsSource } from "./stages/nats-source.ts";
import { print } from "./stages/print.ts";

/** Every type of stage. */
export const stageTypes: readonly StageType[] = [
  // Sources
  fsSource,
  natsSource,

  // Transforms
  map,
  raw,

  // Sinks
  print,
  fileSink,
  s3Sink,
  elasticSink,
];
