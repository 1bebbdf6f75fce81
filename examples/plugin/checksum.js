import { createHash } from "node:crypto";

/** @param {import("millrace/plugin").Millrace} millrace */
export const checksum = ({ defineTask, TaskFailure, z }) =>
  defineTask({
    type: "example.files.Checksum",
    summary: "Work out the checksum of a stored file.",
    properties: z.strictObject({
      from: z.string().describe("The file's address."),
      algorithm: z.enum(["sha256", "sha512"]).default("sha256").describe("The hash function."),
      expected: z.string().optional().describe("Fail unless the checksum is this, in hexadecimal."),
    }),
    outputs: z.object({ checksum: z.string().describe("In hexadecimal.") }),
    examples: [{ title: "Check a download", properties: { from: "{{ outputs.download.uri }}" } }],

    async run({ from, algorithm, expected }, { files, log, signal }) {
      const { name, body } = await files.open(from);
      const hash = createHash(algorithm);
      for await (const chunk of body) {
        signal.throwIfAborted();
        hash.update(chunk);
      }
      const checksum = hash.digest("hex");
      if (expected !== undefined && expected.toLowerCase() !== checksum)
        throw new TaskFailure(`the checksum of ${name} is ${checksum}, not ${expected}`);
      log("INFO", `${checksum}  ${name}`);
      return { checksum };
    },
  });
