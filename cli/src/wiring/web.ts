import { existsSync } from "node:fs";
import { createServer, type Server } from "node:http";
import { createRequire } from "node:module";
import { ADDRESS_HEADER, addressOf, type Handler } from "@millrace/api";
import { CommandFailure } from "../failure.ts";
import { packagePath } from "../package-root.ts";
import type { Provider } from "../settings/sign-in.ts";
import { pagePolicy } from "./page-policy.ts";
import type { Teardown } from "./teardown.ts";

export interface WebOptions {
  readonly sessionSecret: string;
  readonly publicUrl?: string;
  /** Where this process can reach its own port. */
  readonly ownUrl: string;
  readonly webAppKey: string;
  readonly trustedProxies: number;
  readonly providers: readonly Provider[];
}

/** As much of Next.js as is used here. Its own types would redeclare `process.env` for every other package. */
type Next = (options: { dev: false; dir: string; quiet: boolean; httpServer: Server }) => {
  prepare(): Promise<void>;
  close(): Promise<void>;
  getRequestHandler(): Handler;
};

/** Starts the built Next.js app, which takes its settings from the environment and no other way. */
export async function startWeb(options: WebOptions, teardown: Teardown): Promise<Handler> {
  const { sessionSecret, publicUrl, ownUrl, webAppKey, trustedProxies, providers } = options;
  if (!existsSync(packagePath("web/.next/BUILD_ID"))) {
    throw new CommandFailure("the web app has not been built. Run npm run build first.");
  }
  Object.assign(process.env, {
    NEXT_TELEMETRY_DISABLED: "1",
    NEXTAUTH_SECRET: sessionSecret,
    MILLRACE_INTERNAL_GRAPHQL_URL: `${ownUrl}/graphql`,
    MILLRACE_INTERNAL_KEY: webAppKey,
    MILLRACE_INTERNAL_PROVIDERS: JSON.stringify(providers),
  });
  if (publicUrl) process.env.NEXTAUTH_URL = publicUrl;
  else process.env.AUTH_TRUST_HOST = "true";

  const next = createRequire(import.meta.url)("next") as Next;
  // Next.js takes over the WebSockets of whichever server it is shown, so it is shown one that never listens.
  const web = next({ dev: false, dir: packagePath("web"), quiet: true, httpServer: createServer() });
  // Even when told to be quiet it says how long its configuration took to load, which would break a log of JSON lines.
  const { log } = console;
  console.log = (): void => undefined;
  await web.prepare().finally(() => (console.log = log));
  teardown.add(() => web.close());
  const handle = web.getRequestHandler();
  return (request, response) => {
    request.headers[ADDRESS_HEADER] = addressOf(request, trustedProxies);
    request.headers["x-forwarded-host"] = request.headers.host;
    request.headers["x-forwarded-proto"] = "http";
    // Next.js reads the nonce from the request, and puts it on the scripts that it writes.
    const policy = pagePolicy();
    request.headers["content-security-policy"] = policy;
    response.setHeader("content-security-policy", policy);
    return handle(request, response);
  };
}
