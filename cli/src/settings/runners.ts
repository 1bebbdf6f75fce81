import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import type { DockerSettings, KubernetesSettings, RunnerSettings } from "@millrace/core";
import { taskRunners, withSandboxDefaults } from "@millrace/plugins";
import type { Isolation } from "@millrace/services";
import { z } from "zod";
import { flag, list, parse, refuse } from "./values.ts";

const VARIABLES = z.object({
  MILLRACE_RUNNER_REPLACEMENTS: list.default([]),
  MILLRACE_DOCKER_HOST: z
    .string()
    .regex(/^none$|^unix:\/\/\/|^(tcp|https?):\/\/./, "must be none, or start with unix:///, tcp:// or https://")
    .optional(),
  MILLRACE_DOCKER_VOLUMES: list
    .refine(
      (items) => items.every((item) => /^\/[^:]*$|^\w[\w.-]*$/.test(item)),
      "must be absolute paths or names of volumes, with commas between",
    )
    .default([]),
  MILLRACE_DOCKER_SANDBOX: flag.default(false),
  MILLRACE_DOCKER_SANDBOX_CPUS: z.coerce.number("must be a number").min(0.01, "must be at least 0.01").default(1),
  MILLRACE_DOCKER_SANDBOX_REGISTRIES: list.default(["docker.io"]),
});

export const RUNNER_NAMES = Object.keys(VARIABLES.shape);

export function readRunners(
  given: NodeJS.ProcessEnv,
  environment: NodeJS.ProcessEnv,
  isolation: Isolation,
): RunnerSettings {
  const values = parse(VARIABLES, given);
  return {
    replacements: Object.fromEntries(values.MILLRACE_RUNNER_REPLACEMENTS.map(readReplacement)),
    docker: readDocker(values, environment, isolation),
    kubernetes: readKubernetes(environment),
  };
}

function readReplacement(pair: string): [string, string] {
  const nameOf = ({ type }: { type: string }): string => type.replace(/^.*\./, "");
  const names = pair.split("=").map((name) => name.trim().toLowerCase());
  const [from, to] = names.map((name) => taskRunners.find((runner) => nameOf(runner).toLowerCase() === name));
  if (!from || !to || names.length > 2) {
    refuse(
      `MILLRACE_RUNNER_REPLACEMENTS must be pairs such as Docker=Process, of ${taskRunners.map(nameOf).join(", ")}`,
    );
  }
  if (!to.properties.safeParse({}).success) {
    refuse(`MILLRACE_RUNNER_REPLACEMENTS can't lead to ${nameOf(to)}, which needs properties`);
  }
  return [from.type, to.type];
}

function readDocker(
  values: z.output<typeof VARIABLES>,
  { DOCKER_HOST, DOCKER_CERT_PATH, DOCKER_TLS_VERIFY }: NodeJS.ProcessEnv,
  isolation: Isolation,
): DockerSettings | undefined {
  const host = values.MILLRACE_DOCKER_HOST ?? (DOCKER_HOST || "unix:///var/run/docker.sock");
  if (host === "none") return undefined;
  const { memoryMegabytes, processes, userId } = withSandboxDefaults(isolation);
  const { MILLRACE_DOCKER_SANDBOX_CPUS: cpus, MILLRACE_DOCKER_SANDBOX_REGISTRIES: registries } = values;
  return {
    host,
    certificates: DOCKER_CERT_PATH || (DOCKER_TLS_VERIFY ? join(homedir(), ".docker") : undefined),
    volumes: values.MILLRACE_DOCKER_VOLUMES,
    sandbox: values.MILLRACE_DOCKER_SANDBOX ? { memoryMegabytes, processes, userId, cpus, registries } : undefined,
  };
}

function readKubernetes(environment: NodeJS.ProcessEnv): KubernetesSettings {
  const { KUBECONFIG, KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: port = "443" } = environment;
  const url = host && `https://${host.includes(":") ? `[${host}]` : host}:${port}`;
  return {
    kubeconfig: KUBECONFIG?.split(delimiter)[0] || join(homedir(), ".kube", "config"),
    serviceAccount: url ? { url, folder: "/var/run/secrets/kubernetes.io/serviceaccount" } : undefined,
  };
}
