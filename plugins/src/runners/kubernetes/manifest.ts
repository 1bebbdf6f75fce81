import {
  type AssignedJob,
  type Data,
  type DataMap,
  isDataList,
  isDataMap,
  type Origin,
  toDataMap,
} from "@millrace/core";
import { requireImage } from "../image.ts";
import { originLabels } from "../origin-labels.ts";
import { literal } from "./literal.ts";
import type { PodProperties } from "./properties.ts";

export const MAIN = "main";
/** The init container that takes the job's files, and the sidecar that gives them back or relays its channel. */
export const FILES_IN = "init-files";
export const FILES_OUT = "out-files";
export const JOB_LABEL = "millrace.job";
export const FOLDER_ANNOTATION = "millrace.folder";
/** Each of those two runs until there is a file of its own name in this folder. */
const SIGNALS = "/millrace-signals";

const PULL_POLICIES = {
  ALWAYS: "Always",
  IF_NOT_PRESENT: "IfNotPresent",
  IfNotPresent: "IfNotPresent",
  NEVER: "Never",
};
const NOTHING: DataMap = new Map();

export interface PodPlan {
  readonly name: string;
  readonly sendsFiles: boolean;
  readonly fetchesFiles: boolean;
}

export function manifestOf(plan: PodPlan, properties: PodProperties, job: AssignedJob, origin: Origin): DataMap {
  const { podSpec = NOTHING, containerDefaultSpec: defaults, fileSidecar, resources, commandLine } = properties;
  const folder = { name: "millrace-files", mountPath: job.workingDir };
  const signals = { name: "millrace-signals", mountPath: SIGNALS };
  const listed = (key: string): DataMap[] => [podSpec.get(key) ?? []].flat().filter(isDataMap);
  const isMain = (container: DataMap): boolean => container.get("name") === MAIN;
  const withDefaults = (container: DataMap): DataMap => merge(defaults, container);

  const main = merge(defaults, listed("containers").find(isMain), properties.containerSpec, {
    name: MAIN,
    image: requireImage(job),
    imagePullPolicy: PULL_POLICIES[properties.pullPolicy],
    command: (commandLine ? commandLine.command : job.argv)?.map(literal),
    args: commandLine ? commandLine.args?.map(literal) : [],
    // An image's own command may need the image's own folder.
    workingDir: job.runsImage || (commandLine && !plan.sendsFiles && !plan.fetchesFiles) ? undefined : job.workingDir,
    env: Object.entries({ WORKING_DIR: job.workingDir, ...job.env }).map(([name, value]) => ({
      name,
      value: literal(value),
    })),
    resources: { requests: resources?.request, limits: resources?.limit },
    volumeMounts: [folder],
  });
  const mover = (name: string): DataMap =>
    merge(defaults, fileSidecar.defaultSpec, properties.fileSideCarSpec, {
      name,
      image: fileSidecar.image,
      command: ["sh", "-c", `trap exit TERM; until [ -e ${name} ]; do sleep 0.2 || sleep 1; done`],
      args: [],
      workingDir: SIGNALS,
      resources: fileSidecar.resources,
      volumeMounts: [folder, signals],
    });

  const rest = new Map([...podSpec].filter(([key]) => key !== "containers" && key !== "initContainers"));
  return toDataMap({
    apiVersion: "v1",
    kind: "Pod",
    metadata: {
      name: plan.name,
      labels: { ...properties.labels, "app.kubernetes.io/managed-by": "millrace", [JOB_LABEL]: job.id },
      // Annotations, because the value of a label is limited to 63 characters of a few kinds.
      annotations: { ...originLabels(origin), [FOLDER_ANNOTATION]: job.workingDir },
    },
    spec: merge(rest, {
      restartPolicy: "Never",
      serviceAccountName: properties.serviceAccountName,
      nodeSelector: properties.nodeSelector,
      volumes: [folder, signals].map(({ name }) => ({ name, emptyDir: {} })),
      initContainers: [...(plan.sendsFiles ? [mover(FILES_IN)] : []), ...listed("initContainers").map(withDefaults)],
      containers: [
        main,
        ...(plan.fetchesFiles ? [mover(FILES_OUT)] : []),
        ...listed("containers")
          .filter((one) => !isMain(one))
          .map(withDefaults),
      ],
    }),
  });
}

/** Later layers win. Maps are merged and lists are joined, except the two that make up a command line. */
function merge(...layers: (object | undefined)[]): DataMap {
  const merged = new Map<string, Data>();
  for (const layer of layers) {
    for (const [key, over] of layer instanceof Map ? (layer as DataMap) : toDataMap(layer ?? {})) {
      const under = merged.get(key);
      if (isDataMap(under) && isDataMap(over)) merged.set(key, merge(under, over));
      else if (isDataList(under) && isDataList(over) && key !== "command" && key !== "args")
        merged.set(key, [...under, ...over]);
      else merged.set(key, over);
    }
  }
  return merged;
}
