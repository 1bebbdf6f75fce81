import type { EksContainer, RegisterJobDefinitionRequest, TaskContainerProperties } from "@aws-sdk/client-batch";
import { literal } from "../kubernetes/literal.ts";
import { DONE_FILE, LAUNCH_FILE, TRAITS_FILE } from "./launch-script.ts";
import { cliPattern } from "./output-files.ts";
import type { BatchProperties } from "./properties.ts";
import type { Platform, Size, Sizes } from "./sizes.ts";

export const CONTAINERS = { input: "input-files", main: "main", output: "output-files" } as const;
const VOLUME = "working-dir";

/** A pod's containers all start together, so its last sidecar waits for a file. All that varies is an argument. */
const WAIT_THEN_COPY = `trap 'exit 143' TERM; until [ -e "$0" ]; do sleep 1; done; exec aws "$@"`;

export interface Layout extends Sizes {
  readonly platform: Platform;
  readonly workingDir: string;
  readonly image: string;
  readonly command: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  /** The folder in S3 that is copied in first. */
  readonly input?: string;
  /** The folder in S3 that files are copied to at the end. */
  readonly output?: { readonly uri: string; readonly globs: readonly string[] };
}

type Definition = Pick<RegisterJobDefinitionRequest, "platformCapabilities" | "ecsProperties" | "eksProperties">;

export function definitionOf(properties: BatchProperties, layout: Layout): Definition {
  if (layout.platform === "EKS") return eksDefinition(properties, layout);
  return { platformCapabilities: [layout.platform], ecsProperties: ecsProperties(properties, layout) };
}

/** Arguments of the AWS CLI, which no shell reads. A value follows `=`, so that it can't pass for an option. */
function copies(
  { region, endpointOverride }: BatchProperties,
  { workingDir, input, output }: Layout,
): { copyIn?: string[]; copyOut?: string[] } {
  const copy = ["s3", "cp", "--recursive", "--only-show-errors", `--region=${region}`];
  if (endpointOverride !== undefined) copy.push(`--endpoint-url=${endpointOverride}`);
  return {
    copyIn: input === undefined ? undefined : [...copy, input, workingDir],
    copyOut: output && [
      ...[...copy, workingDir, output.uri, "--no-follow-symlinks", "--exclude=*"],
      ...[...output.globs, TRAITS_FILE].map((glob) => `--include=${cliPattern(glob)}`),
      ...[LAUNCH_FILE, DONE_FILE].map((name) => `--exclude=${name}`),
    ],
  };
}

function ecsProperties(properties: BatchProperties, layout: Layout): Definition["ecsProperties"] {
  const { executionRoleArn, taskRoleArn, sidecarImage, logGroupName } = properties;
  const { copyIn, copyOut } = copies(properties, layout);
  const container = (name: string, image: string, command: readonly string[], size: Size): TaskContainerProperties => ({
    ...{ name, image, command: [...command] },
    // The job ends with its essential container, and no other may wait for that one.
    essential: name === (copyOut ? CONTAINERS.output : CONTAINERS.main),
    resourceRequirements: [
      { type: "VCPU", value: String(size.cpu) },
      { type: "MEMORY", value: String(size.memory) },
    ],
    mountPoints: [{ sourceVolume: VOLUME, containerPath: layout.workingDir }],
    // In the other mode, a container that prints fast loses lines.
    logConfiguration: {
      logDriver: "awslogs",
      options: { mode: "blocking", ...(logGroupName !== undefined && { "awslogs-group": logGroupName }) },
    },
  });
  const main: TaskContainerProperties = {
    ...container(CONTAINERS.main, layout.image, layout.command, layout.main),
    environment: Object.entries(layout.env).map(([name, value]) => ({ name, value })),
    dependsOn: copyIn && [{ containerName: CONTAINERS.input, condition: "SUCCESS" }],
  };
  const containers = [main];
  if (copyIn) containers.unshift(container(CONTAINERS.input, sidecarImage, copyIn, layout.sidecar));
  if (copyOut) {
    const dependsOn = [...(main.dependsOn ?? []), { containerName: CONTAINERS.main, condition: "COMPLETE" }];
    containers.push({ ...container(CONTAINERS.output, sidecarImage, copyOut, layout.sidecar), dependsOn });
  }
  const networkConfiguration = layout.platform === "FARGATE" ? ({ assignPublicIp: "ENABLED" } as const) : undefined;
  const volumes = [{ name: VOLUME }];
  return { taskProperties: [{ containers, volumes, executionRoleArn, taskRoleArn, networkConfiguration }] };
}

function eksDefinition(properties: BatchProperties, layout: Layout): Definition {
  const { serviceAccountName, sidecarImage } = properties;
  const { copyIn, copyOut } = copies(properties, layout);

  const container = (name: string, image: string, command: readonly string[], size: Size): EksContainer => ({
    ...{ name, image, command: command.map(literal) },
    resources: { limits: { cpu: String(size.cpu), memory: `${size.memory}Mi` } },
    volumeMounts: [{ name: VOLUME, mountPath: layout.workingDir }],
  });
  const env = Object.entries(layout.env).map(([name, value]) => ({ name, value: literal(value) }));
  const containers: EksContainer[] = [
    { ...container(CONTAINERS.main, layout.image, layout.command, layout.main), env },
  ];
  if (copyOut) {
    const command = ["/bin/sh", "-c", WAIT_THEN_COPY, `${layout.workingDir}/${DONE_FILE}`, ...copyOut];
    containers.push(container(CONTAINERS.output, sidecarImage, command, layout.sidecar));
  }
  const initContainers = copyIn && [container(CONTAINERS.input, sidecarImage, ["aws", ...copyIn], layout.sidecar)];
  const volumes = [{ name: VOLUME, emptyDir: {} }];
  return { eksProperties: { podProperties: { serviceAccountName, initContainers, containers, volumes } } };
}
