import { data, dataMap, duration, ignored, retryPolicy } from "@millrace/core";
import { z } from "zod";
import { CHARSETS } from "./text.ts";

const login = z.strictObject({
  username: z.string().describe("The user name."),
  password: z.string().default("").describe("The password."),
});

const auth = z.union([
  z.strictObject({ type: z.literal("BASIC").describe("Send a user name and a password."), ...login.shape }),
  z.strictObject({ type: z.literal("DIGEST").describe("Answer the server's challenge."), ...login.shape }),
  z.strictObject({
    type: z.literal("BEARER").describe("Send a token."),
    token: z.string().describe("The token."),
  }),
]);

const timeout = z.strictObject({
  connectTimeout: duration.optional().describe("The longest wait for a connection. PT30S by default."),
  readIdleTimeout: duration.optional().describe("The longest silence from the server. PT5M by default."),
});

const ssl = z.strictObject({
  insecureTrustAllCertificates: z.boolean().default(false).describe("Accept any certificate, so anyone can listen in."),
});

const proxyType = z.enum(["DIRECT", "HTTP", "SOCKS"]);
const port = z.int().min(1).max(65_535);

const proxy = z.strictObject({
  type: proxyType.optional().describe("HTTP by default. SOCKS is version 5. With DIRECT, no proxy is used."),
  address: z.string().optional().describe("The proxy's host. With none, no proxy is used."),
  port: port.optional().describe("Its port."),
  username: z.string().optional().describe("The user to log in to it as."),
  password: z.string().optional().describe("That user's password."),
});

export const httpOptions = z.strictObject({
  allowFailed: z.boolean().default(false).describe("Succeed even if the status code is 400 or more."),
  allowedResponseCodes: z
    .array(z.int())
    .default([])
    .describe("If given, the only status codes that succeed, whatever `allowFailed` says."),
  maxContentLength: ignored("a response may be as large as a task's outputs"),
  connectionPoolIdleTimeout: ignored("connections are shared, and closed when the server that they lead to says"),
  enabledTcpExtendedKeepAlive: ignored("it is a setting of Java's sockets"),
  retry: retryPolicy
    .refine(
      ({ when, behavior, warningOnRetry }) => !when && behavior === "RETRY_FAILED_TASK" && !warningOnRetry,
      "can't have when, behavior or warningOnRetry. Put those in the task's own retry",
    )
    .optional()
    .describe("Send the request again within one attempt. It is written like a task's `retry`."),
  retryOnStatusCodes: z.array(z.int()).default([502, 503, 504]).describe("What `retry` repeats a GET or a HEAD for."),
  retryOnStatusCodesByMethod: z
    .record(z.string(), z.array(z.int()))
    .default({})
    .describe("The same for each method that is named. No other method is repeated for a status code."),
  retryableTransportFailureMethods: z
    .array(z.string())
    .default(["GET", "HEAD"])
    .describe("The methods that `retry` repeats when no answer comes."),
  logs: z
    .array(z.enum(["REQUEST_HEADERS", "REQUEST_BODY", "RESPONSE_HEADERS", "RESPONSE_BODY"]))
    .optional()
    .describe("What to log, at DEBUG. Files and forms are never logged, nor headers that are named like credentials."),
  ssl: ssl.optional().describe("Which certificates to accept."),
  proxy: proxy.optional().describe("An HTTP or SOCKS proxy. Only a trusted tenant can use one."),
  followRedirects: z.boolean().default(true).describe("Follow redirects. Credentials never follow to another origin."),
  auth: auth.optional().describe("How to authenticate."),
  timeout: timeout.optional().describe("How long to wait for the server."),
  defaultCharset: z
    .string()
    .refine((name) => CHARSETS.has(name.toUpperCase()), `must be one of ${[...CHARSETS.keys()].join(", ")}`)
    .default("UTF-8")
    .describe("The encoding of `body`, unless its content type names one."),
  logLevel: z
    .enum(["ALL", "TRACE", "DEBUG", "INFO", "WARN", "ERROR", "OFF", "NOT_SPECIFIED"])
    .optional()
    .describe("The old form of `logs`."),
  proxyType: proxyType.optional().describe("The old form of `proxy.type`."),
  proxyAddress: z.string().optional().describe("The old form of `proxy.address`."),
  proxyPort: port.optional().describe("The old form of `proxy.port`."),
  proxyUsername: z.string().optional().describe("The old form of `proxy.username`."),
  proxyPassword: z.string().optional().describe("The old form of `proxy.password`."),
  basicAuthUser: z.string().optional().describe("The old form of `auth.username`."),
  basicAuthPassword: z.string().optional().describe("The old form of `auth.password`."),
  connectTimeout: duration.optional().describe("The old form of `timeout.connectTimeout`."),
  readTimeout: duration.optional().describe("The old form of `timeout.readIdleTimeout`."),
  readIdleTimeout: duration.optional().describe("The old form of `timeout.readIdleTimeout`."),
});

/** The properties of every task that sends an HTTP request. */
export const httpProperties = z.strictObject({
  uri: z.url().describe("The address, starting with http:// or https://."),
  method: z.string().default("GET").describe("The HTTP method."),
  params: z
    .record(z.string(), z.union([z.string(), z.array(z.string())]))
    .default({})
    .describe("Query parameters, which are escaped and added to those in `uri`. A list repeats its name."),
  headers: z.record(z.string(), z.string()).default({}).describe("The request's headers."),
  body: z.string().optional().describe("The request's body."),
  formData: z
    .record(z.string(), z.union([z.string(), z.array(data), dataMap]))
    .default({})
    .describe(
      "Fields to send in place of `body`: URL-encoded, or as parts if the content type is multipart/form-data. " +
        "A part is a file if it is a `kestra:///` address, or a map of its `name` and, as `content`, any file's address.",
    ),
  contentType: z.string().optional().describe("The media type of `body`. application/json by default."),
  options: httpOptions.optional().describe("Authentication, timeouts, redirects and which status codes succeed."),
  allowFailed: z.boolean().optional().describe("The old form of `options.allowFailed`."),
  sslOptions: ssl.optional().describe("The old form of `options.ssl`."),
});

/** Those of a task or a trigger that gives the response as outputs. */
export const requestProperties = httpProperties.extend({
  encryptBody: z
    .boolean()
    .optional()
    .describe("Give the body as `encryptedBody`, a secret that tasks can read and people can't."),
});

export type HttpProperties = z.output<typeof httpProperties>;
export type RequestProperties = z.output<typeof requestProperties>;
export type HttpOptions = z.output<typeof httpOptions>;
