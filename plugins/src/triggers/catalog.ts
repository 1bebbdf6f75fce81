import type { PollingTrigger, RealtimeTrigger } from "@millrace/core";
import { sqlTriggers } from "../tasks/sql/index.ts";
import { httpTrigger } from "./http.ts";
import { kafkaRealtimeTrigger, kafkaTrigger } from "./kafka.ts";
import { s3Trigger } from "./s3.ts";
import { startupTrigger } from "./startup.ts";

/** Every trigger type that watches the outside world. */
export const pluginTriggers: readonly (PollingTrigger | RealtimeTrigger)[] = [
  httpTrigger,
  kafkaTrigger,
  kafkaRealtimeTrigger,
  s3Trigger,
  startupTrigger,
  ...sqlTriggers,
];
