import {
  condition,
  data,
  dataMap,
  definePollingTrigger,
  defineRealtimeTrigger,
  defineRunner,
  defineTask,
  duration,
  instant,
  isHandedOver,
  TaskFailure,
  toData,
} from "@millrace/core";
import { z } from "zod";
import type { Millrace } from "./interface.ts";

/** Raised whenever the interface gains something. A plugin's `interfaceVersion` is the least that it needs. */
export const INTERFACE_VERSION = 1;

/**
 * Plugins are handed these and do not import them, so they share this process's core and zod wherever they are
 * installed. The annotation is what holds core to the published types.
 */
export const HANDED: Millrace = Object.freeze({
  ...{ z, defineTask, definePollingTrigger, defineRealtimeTrigger, defineRunner, TaskFailure },
  ...{ data, dataMap, duration, instant, condition, toData, isHandedOver },
});
