import { TaskFailure, toData, type WorkerTask } from "@millrace/core";

/** Our own tasks are held to their outputs by the compiler. A plugin may be plain JavaScript, and return anything. */
export function adoptTask(task: WorkerTask): WorkerTask {
  const { kind, type, summary, properties, outputs, examples } = task;
  return {
    ...{ kind, type, summary, properties, outputs, examples },
    async run(given, abilities) {
      const returned: unknown = (await task.run(given, abilities)) ?? {};
      if (!isPlain(returned)) throw new TaskFailure(`${type} must return an object of its outputs, or nothing`);
      return Object.fromEntries(Object.entries(returned).map(([name, value]) => [name, withMaps(value)]));
    },
  };
}

/** Unlike `toData`, it leaves a value that is already data as it is, so 1.0 stays a float. */
function withMaps(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withMaps);
  return typeof value === "object" ? toData(value) : value;
}

function isPlain(value: unknown): value is object {
  return typeof value === "object" && !Array.isArray(value) && !(value instanceof Map);
}
