import { builtInTriggers, Catalog, engineTasks, forEachItemTasks, type TriggerType } from "@millrace/core";
import { pluginTasks, pluginTriggers, taskRunners } from "@millrace/plugins";

/** Every task type. It can be imported on its own, as `@millrace/services/catalog`, with no database behind it. */
export function createCatalog(moreTriggers: readonly TriggerType[] = []): Catalog {
  return new Catalog(
    [...engineTasks, ...forEachItemTasks, ...pluginTasks],
    [...builtInTriggers, ...pluginTriggers, ...moreTriggers],
    taskRunners,
  );
}
