/** @param {import("millrace/plugin").Millrace} millrace */
export const nice = ({ defineRunner, z }) =>
  defineRunner({
    type: "example.runner.Nice",
    summary: "Run as a process that gives way to the machine's other work.",
    properties: z.strictObject({
      adjustment: z.int().min(1).max(19).default(10).describe("How much to add to the niceness."),
    }),
    examples: [{ title: "Take only spare time", properties: { adjustment: 19 } }],
    isLocal: true,

    // By way of `runner`, an untrusted tenant's script stays in its sandbox.
    run: ({ adjustment }, job, { runner }) =>
      runner.run({ ...job, argv: ["nice", "-n", String(adjustment), ...job.argv] }),
  });
