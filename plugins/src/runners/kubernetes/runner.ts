import { defineRunner } from "@millrace/core";
import { PodApi } from "./api.ts";
import { clusterFor } from "./cluster.ts";
import { JobPod } from "./pod.ts";
import { podProperties } from "./properties.ts";

export const kubernetesRunner = defineRunner({
  type: "ee.kubernetes.runner.Kubernetes",
  summary: "Run in a pod of a Kubernetes cluster.",
  properties: podProperties,
  examples: [
    {
      title: "Ask a cluster for half a core",
      properties: {
        config: { masterUrl: "https://cluster.example.com", oauthToken: "{{ inputs.token }}" },
        namespace: "jobs",
        resources: { request: { cpu: "500m", memory: "128Mi" } },
      },
    },
  ],
  isAttached: true,

  async run(properties, job, abilities) {
    const cluster = await clusterFor(properties.config, abilities);
    const api = new PodApi(cluster, properties.namespace ?? cluster.namespace ?? "default", abilities.tcp);
    const keepsFolder = job.keepsFolder === true || properties.syncWorkingDirectory;
    const asked = {
      ...properties,
      pullPolicy: job.pullPolicy ?? properties.pullPolicy,
      ...(job.channel && { resume: false }),
      ...(job.runsImage && { commandLine: {} }),
    };
    try {
      return await new JobPod(api, asked, { ...job, keepsFolder }, abilities).run();
    } catch (error) {
      job.signal.throwIfAborted();
      throw error;
    } finally {
      api.close();
    }
  },
});
