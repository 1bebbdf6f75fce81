import type { Conversion, Finding, Need, Place, Where, Written } from "../format.ts";
import { unused } from "../ids.ts";
import { findHandler, type Handler } from "./handlers.ts";
import { linksOf } from "./links.ts";
import { nodeOf } from "./node.ts";
import { type Complain, type Task, workflowSchema } from "./workflow.ts";

export interface WorkflowFile {
  readonly value: unknown;
  readonly folder: string;
  placeOf(where: Where): Place;
}

/** A workflow with an error gives no flow. */
export async function convertWorkflow(file: WorkflowFile, namespace: string): Promise<Conversion> {
  const findings: Finding[] = [];
  const failed = { flows: [], files: [], needs: [], findings };
  const parsed = workflowSchema.safeParse(file.value);
  if (!parsed.success) {
    for (const issue of parsed.error.issues) {
      const where = [...issue.path, ...(issue.code === "unrecognized_keys" ? issue.keys.slice(0, 1) : [])];
      const subject = issue.path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`)).join("");
      const message = `${subject.slice(1) || "the workflow"} ${issue.message}`;
      findings.push({ severity: "UNCONVERTED", ...file.placeOf(where), message });
    }
    return failed;
  }
  const { workflow_id, config, providers, tasks } = parsed.data;
  const flow = workflow_id.replace(/[^\w.-]/g, "_").replace(/^[_.-]/, "workflow$&");
  const finding = (severity: Finding["severity"]): Complain => {
    return (where, message) => {
      const task = typeof where[1] === "number" ? tasks[where[1]]?.id : undefined;
      findings.push({ severity, ...file.placeOf(where), flow, task, message });
    };
  };
  const [complain, note] = [finding("UNCONVERTED"), finding("NOTE")];
  if (flow !== workflow_id) note(["workflow_id"], `"${workflow_id}" can't be a flow's id, so it is ${flow}`);
  if (providers !== undefined) note(["providers"], "providers is left out: a task's taskRunner says where it runs");

  const links = linksOf(tasks, complain);
  const ids = idsOf(tasks);
  const idOf = (id: string): string => ids.get(id) ?? id;
  const handlers = new Map<string | undefined, Handler>();
  for (const name of new Set(tasks.flatMap(({ function_name }) => function_name ?? [])))
    handlers.set(name, await findHandler(name, file.folder));
  const replicated = replicatedAmong(tasks);
  const nodes = tasks.map((task, at): Written => {
    const where = (property: string): Where => ["tasks", at, ...(property ? ["properties", property] : [])];
    const { follow } = task.properties;
    return nodeOf(task, {
      id: idOf(task.id),
      predecessors: new Map(links.get(task.id)?.map((id) => [id, idOf(id)])),
      // To follow a task that runs once is to run once.
      follow: follow !== undefined && replicated.has(follow) ? idOf(follow) : undefined,
      timeout: config.max_task_runtime,
      handler: handlers.get(task.function_name),
      complain: (property, message) => complain(where(property), message),
      note: (property, message) => note(where(property), message),
    });
  });
  if (findings.some(({ severity }) => severity === "UNCONVERTED")) return failed;

  const id = unused("workflow", new Set(ids.values()));
  const graph = { id, type: "core.flow.Graph", concurrent: config.max_task_concurrency, tasks: nodes };
  const found = [...handlers.values()];
  const description = "It defines handler(event, context).";
  return {
    flows: [
      {
        document: { id: flow, namespace, tasks: [graph] },
        source: file.placeOf([]),
        tasks: Object.fromEntries(ids),
        placeOf: (where) => file.placeOf(where.slice(2, 4)),
      },
    ],
    files: found.flatMap(({ files }) => files),
    needs: found.flatMap(({ file: name, files }): Need[] =>
      files.length > 0 ? [] : [{ kind: "file", name, description }],
    ),
    findings,
  };
}

/** An id that a flow can have is kept. */
function idsOf(tasks: readonly Task[]): Map<string, string> {
  const fitted = (id: string): string => id.replace(/[^\w-]/g, "_").replace(/^[_-]/, "task$&");
  const taken = new Set(tasks.map(({ id }) => id));
  return new Map(tasks.map(({ id }) => [id, fitted(id) === id ? id : unused(fitted(id), taken)]));
}

function replicatedAmong(tasks: readonly Task[]): Set<string> {
  const makers = tasks.filter(({ properties }) => (properties.scatter ?? properties.multiplicity) !== undefined);
  const found = new Set(makers.map(({ id }) => id));
  for (const followed of found)
    for (const { id, properties } of tasks) if (properties.follow === followed) found.add(id);
  return found;
}
