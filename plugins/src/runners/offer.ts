import type { TaskRunner, WorkerTask } from "@millrace/core";
import { taskRunners } from "./catalog.ts";
import { runnerProperties, taskRunnerProperty } from "./choose.ts";

/** The same task types, of which those that have a `taskRunner` take these runners too. */
export function offerRunners(tasks: readonly WorkerTask[], added: readonly TaskRunner[]): readonly WorkerTask[] {
  if (added.length === 0) return tasks;
  const taskRunner = taskRunnerProperty([...taskRunners, ...added]);
  return tasks.map((task): WorkerTask => {
    if (task.properties.shape.taskRunner !== runnerProperties.taskRunner) return task;
    return {
      ...task,
      properties: task.properties.safeExtend({ taskRunner }),
      run: (properties, abilities) =>
        task.run(properties, { ...abilities, runnerSettings: { ...abilities.runnerSettings, added } }),
    };
  });
}
