import { z } from "zod";
import { deferred } from "../flow/schema/deferred.ts";
import { data, dataMap, duration } from "../plugin/properties.ts";
import { defineTrigger } from "../plugin/trigger.ts";
import { HOUR } from "../time/units.ts";
import { responseCode, responseContentType, responseHeaders } from "./webhook-response.ts";

const hmac = z.strictObject({
  secret: deferred(z.string().min(1)).describe("What the sender signs with. Use `secret()`."),
  header: z
    .string()
    .regex(/^[\w-]+$/, "must be a header's name")
    .default("X-Hub-Signature-256")
    .describe("Where the signature is."),
  algorithm: z.enum(["SHA1", "SHA256", "SHA384", "SHA512"]).default("SHA256").describe("The hash."),
  encoding: z.enum(["HEX", "BASE64"]).default("HEX").describe("How the signature is written."),
  prefix: z.string().optional().describe("What comes before it: `sha256=` or the like by default. It may be empty."),
});

const properties = z.strictObject({
  key: deferred(z.string().trim().min(1).max(256)).describe("The end of its address. Use `secret()`."),
  hmac: hmac.optional().describe("Accept only requests whose body is signed. The defaults are GitHub's."),
  idempotencyKey: deferred(z.string().trim())
    .optional()
    .describe("Requests for which this renders the same start one execution, and all get it. It can read `trigger`."),
  fetchType: z
    .enum(["FETCH", "NONE", "STORE"])
    .default("FETCH")
    .describe("NONE leaves the body out, and STORE saves it as a file. A multipart form is always read."),
  wait: z.boolean().default(false).describe("Answer once the execution has ended."),
  waitTimeout: duration
    .refine((time) => time <= HOUR, "must be at most PT1H")
    .prefault("PT5M")
    .describe("After this long the answer is 202, and the execution goes on. PT5M by default."),
  returnOutputs: z.boolean().default(false).describe("With `wait`, answer with only the flow's outputs."),
  responseCode: deferred(responseCode).optional().describe("By default 200, or 500 if it waited and the flow failed."),
  responseContentType: responseContentType.optional().describe("JSON by default. Plain text, CSV and XML are allowed."),
  responseHeaders: deferred(responseHeaders).optional().describe("More headers to answer with."),
  responseBody: deferred(z.string()).optional().describe("The answer, in place of the execution or its outputs."),
});

export type WebhookProperties = z.output<typeof properties>;

export const webhook = defineTrigger({
  kind: "webhook",
  type: "core.trigger.Webhook",
  summary:
    "Start the flow with a GET, POST or PUT to `/api/v1/{tenant}/executions/webhook/{namespace}/{flowId}/{key}`.",
  properties,
  outputs: z.object({
    body: data.optional().describe("A JSON object or list, else text, or Base64 if it is binary. Absent if empty."),
    headers: dataMap.describe("The list of values of each header, by its name in any case."),
    parameters: dataMap.describe("The list of values of each query parameter."),
    formFields: dataMap.optional().describe("The same for a multipart form, which has no `body`."),
    parts: z
      .array(dataMap)
      .optional()
      .describe("Its files, each with `name`, `filename`, `contentType`, `size` and `uri`."),
    uri: z.string().optional().describe("With `fetchType: STORE`, the address of the body."),
  }),
  examples: [
    {
      title: "Take each of GitHub's deliveries once",
      properties: {
        key: "{{ secret('HOOK_KEY') }}",
        hmac: { secret: "{{ secret('GITHUB_HOOK_SECRET') }}" },
        idempotencyKey: "{{ trigger.headers['X-GitHub-Delivery'] | first }}",
      },
    },
    {
      title: "Answer with the flow's outputs",
      properties: { key: "{{ secret('HOOK_KEY') }}", wait: true, returnOutputs: true },
    },
  ],

  check: ({ idempotencyKey }) =>
    idempotencyKey?.constant === undefined
      ? undefined
      : '"idempotencyKey" must be a template, or it would start only one execution ever',
});
