import type { Written } from "../format.ts";
import { mapOf, mapsOf, type Say } from "./draft.ts";

const ADVICE = 'To stream, set "globalConfig.nats.addr" and "mode: stream"';

/**
 * KFlow streams unless told otherwise, on a NATS server that its operator set up and that a pipeline need not name.
 * So the task gets one that the pipeline uses for something else, and with none it runs as a batch.
 */
export function settleMode(task: Written, say: Say): void {
  const isAsked = typeof task.mode === "string";
  task.mode ??= "stream";
  if (typeof task.mode !== "string" || task.mode.toLowerCase() !== "stream") return;
  const config = mapOf(task.globalConfig);
  if (config.nats || mapOf(config.sideStream).addr) return;

  for (const [index, stage] of mapsOf(task.dag).entries()) {
    const { addr, user, password, token } =
      stage.type === "nats-source" ? stage : mapOf(mapOf(stage.globalConfig).sideStream);
    if (!addr) continue;
    task.globalConfig = { ...config, nats: { addr, user, password, token } };
    return say("NOTE", ["dag", index], "the pipeline streams through this stage's NATS server, as it names no other");
  }
  task.mode = "batch";
  const problem = "the file names no NATS server, so the pipeline runs as a batch, and ends when its sources do";
  if (isAsked) say("UNCONVERTED", ["mode"], `${problem}. ${ADVICE}`);
  else say("NOTE", ["dag"], `KFlow streams by default, but ${problem}. ${ADVICE}`);
}
