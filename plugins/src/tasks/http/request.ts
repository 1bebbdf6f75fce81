import { defineTask } from "@millrace/core";
import { fetchOutputs, httpOutputs } from "./outputs.ts";
import { requestProperties } from "./properties.ts";

export const request = defineTask({
  type: "core.http.Request",
  summary: "Send an HTTP request, and keep the response as outputs.",
  properties: requestProperties,
  outputs: httpOutputs,
  examples: [
    { title: "Call an API", properties: { uri: "https://example.com/api/orders", params: { status: "open" } } },
    {
      title: "Post JSON with a token",
      properties: {
        uri: "https://example.com/api/orders",
        method: "POST",
        body: '{"item": "tea", "count": 2}',
        options: { auth: { type: "BEARER", token: "{{ inputs.token }}" }, timeout: { readIdleTimeout: "PT10S" } },
      },
    },
    {
      title: "Take a missing page as an answer",
      properties: { uri: "https://example.com/report", options: { allowedResponseCodes: [200, 404] } },
    },
  ],

  async run(properties, abilities) {
    const outputs = await fetchOutputs(properties, abilities);
    if (outputs.encryptedBody?.trim()) await abilities.keepSecret(outputs.encryptedBody);
    return outputs;
  },
});
