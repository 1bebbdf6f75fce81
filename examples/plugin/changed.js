import { createHash } from "node:crypto";

/** @param {import("millrace/plugin").Millrace} millrace */
export const changed = ({ definePollingTrigger, TaskFailure, z }) =>
  definePollingTrigger({
    type: "example.http.Changed",
    summary: "Start when a page's content differs from what the last poll saw. The first poll starts nothing.",
    properties: z.strictObject({ uri: z.url().describe("The page's address.") }),
    outputs: z.object({ checksum: z.string().describe("The SHA-256 of the new content.") }),
    examples: [{ title: "Watch a price list", properties: { uri: "https://example.com/prices", interval: "PT1H" } }],

    async poll({ uri }, { http, signal, cursor, emit, advance }) {
      const response = await http.request({ url: uri, method: "GET", headers: [], followRedirects: true, signal });
      const hash = createHash("sha256");
      for await (const chunk of response.body) hash.update(chunk);
      if (response.status !== 200) throw new TaskFailure(`the page answered with status ${response.status}`);
      const checksum = hash.digest("hex");
      if (cursor === undefined) await advance(checksum);
      else if (cursor !== checksum) await emit({ variables: { checksum }, cursor: checksum });
    },
  });
