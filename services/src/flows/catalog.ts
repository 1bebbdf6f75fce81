import {
  builtInTriggers,
  Catalog,
  engineTasks,
  forEachItemTasks,
  type TaskRunner,
  type TriggerType,
  type WorkerTask,
} from "@millrace/core";
import { offerRunners, pluginTasks, pluginTriggers, taskRunners } from "@millrace/plugins";

/** What a plugin from outside brings. */
export interface AddedTypes {
  readonly name: string;
  readonly tasks: readonly WorkerTask[];
  readonly triggers: readonly TriggerType[];
  readonly runners: readonly TaskRunner[];
}

/** Every task type. It can be imported on its own, as `@millrace/services/catalog`, with no database behind it. */
export function createCatalog(added: readonly AddedTypes[] = []): Catalog {
  const runners = added.flatMap((one) => one.runners);
  const names = added.flatMap((one) =>
    [...one.tasks, ...one.triggers, ...one.runners].map(({ type }) => [type, one.name] as const),
  );
  return new Catalog(
    [...engineTasks, ...forEachItemTasks, ...offerRunners(pluginTasks, runners), ...added.flatMap((one) => one.tasks)],
    [...builtInTriggers, ...pluginTriggers, ...added.flatMap((one) => one.triggers)],
    [...taskRunners, ...runners],
    new Map(names),
  );
}
