import { defineRunner } from "@millrace/core";
import { z } from "zod";

export const localRunner = defineRunner({
  type: "core.runner.Process",
  summary: "Run as a process of the worker's machine, which for an untrusted tenant is in a sandbox.",
  properties: z.strictObject({}),
  isLocal: true,
  examples: [{ title: "Use the programs of the worker's machine", properties: {} }],

  run: (_, job, { runner }) => runner.run(job),
});
