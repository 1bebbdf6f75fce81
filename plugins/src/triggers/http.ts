import { condition, deferred, definePollingTrigger, maskMessage, toDataMap, withCaselessHeaders } from "@millrace/core";
import { fetchOutputs, httpOutputs } from "../tasks/http/outputs.ts";
import { requestProperties } from "../tasks/http/properties.ts";

export const httpTrigger = definePollingTrigger({
  type: "core.http.Trigger",
  summary: "Send an HTTP request at intervals, and start the flow each time that the response meets a condition.",
  properties: requestProperties.extend({
    responseCondition: deferred(condition)
      .optional()
      .describe("It sees `response.statusCode`, `.headers` and `.body`. By default, a status code below 400."),
  }),
  outputs: httpOutputs,
  examples: [
    {
      title: "Wait for an export, and stop once it has been loaded",
      properties: {
        uri: "https://example.com/exports/latest",
        interval: "PT30S",
        responseCondition: "{{ response.statusCode == 200 and fromJson(response.body).ready }}",
        stopAfter: ["SUCCESS"],
      },
    },
  ],

  async poll({ responseCondition, ...request }, abilities) {
    // It is for the condition to say what a status code means.
    const variables = await fetchOutputs({ ...request, allowFailed: true }, abilities);
    const { code: statusCode, headers, encryptedBody, body = encryptedBody ?? null } = variables;
    const response = withCaselessHeaders(toDataMap({ statusCode, headers, body }));
    const secrets = encryptedBody?.trim() ? [encryptedBody] : [];
    // An error in the condition may quote the body.
    const failMasked = (error: Error): never => {
      throw Object.assign(error, { message: maskMessage(error.message, secrets) });
    };
    const holds = responseCondition
      ? await abilities.render(responseCondition, toDataMap({ response })).catch(failMasked)
      : statusCode < 400;
    if (holds) await abilities.emit({ variables, secrets });
  },
});
