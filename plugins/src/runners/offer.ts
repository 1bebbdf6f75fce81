import type { TaskRunner, WorkerTask } from "@millrace/core";
import type { z } from "zod";
import { stageTypes } from "../tasks/pipeline/catalog.ts";
import { pipelineRun } from "../tasks/pipeline/run.ts";
import { pipelineSchema } from "../tasks/pipeline/schema.ts";
import { taskRunners } from "./catalog.ts";
import { runnerProperties, taskRunnerProperty } from "./choose.ts";

/** The same task types, of which those that have a `taskRunner`, or stages with one, take these runners too. */
export function offerRunners(tasks: readonly WorkerTask[], added: readonly TaskRunner[]): readonly WorkerTask[] {
  if (added.length === 0) return tasks;
  const taskRunner = taskRunnerProperty([...taskRunners, ...added]);
  const widen = (schema: z.ZodObject): z.ZodObject =>
    schema.shape.taskRunner === runnerProperties.taskRunner ? schema.safeExtend({ taskRunner }) : schema;
  const stages = stageTypes.map((stage) => ({ ...stage, properties: widen(stage.properties) }));
  return tasks.map((task): WorkerTask => {
    const properties = task.type === pipelineRun.type ? pipelineSchema(stages) : widen(task.properties);
    if (properties === task.properties) return task;
    return {
      ...task,
      properties,
      run: (properties, abilities) =>
        task.run(properties, { ...abilities, runnerSettings: { ...abilities.runnerSettings, added } }),
    };
  });
}
