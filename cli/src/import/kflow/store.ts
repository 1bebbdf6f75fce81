import type { Written } from "../format.ts";
import { mapOf, mapsOf, type Say } from "./draft.ts";

/**
 * With no store in the file, KFlow downloads from one that its operator set up. The objects are those that a source
 * has listed, so a stage that downloads gets the S3 server of the sources before it.
 */
export function settleStores(task: Written, say: Say): void {
  const [stages, shared] = [mapsOf(task.dag), mapOf(mapOf(task.globalConfig).store)];
  for (const [index, stage] of stages.entries()) {
    const config = mapOf(stage.globalConfig);
    const store: Written = { ...shared, ...mapOf(config.store) };
    if (stage.type !== "raw" || store.autoDownload !== true || (store.addr ?? store.user)) continue;
    const sources = upstreamOf(stage, stages).filter(({ type }) => type === "fs-source");
    const servers = sources.map((source) => {
      const { addr, user, password, region }: Written = { ...mapOf(mapOf(source.globalConfig).store), ...source };
      return { addr, user, password, region };
    });
    const [server] = servers;
    const where = ["dag", index, "globalConfig", "store"];
    if (server && (server.addr ?? server.user) && new Set(servers.map((one) => JSON.stringify(one))).size === 1) {
      stage.globalConfig = { ...config, store: { ...server, ...mapOf(config.store) } };
      say("NOTE", where, "the file names no store to download from, so this stage uses that of its source");
    } else
      say("NOTE", where, 'the file names no store, so this stage downloads from AWS. Set "globalConfig.store.addr"');
  }
}

function upstreamOf(stage: Written, stages: readonly Written[]): Written[] {
  const found = new Set([stage]);
  for (const { id } of found) {
    const feeds = (one: Written): boolean =>
      [one, ...mapsOf(one.sideOuts)].some(({ out }) => [out].flat().includes(id));
    for (const before of stages.filter(feeds)) found.add(before);
  }
  return [...found];
}
