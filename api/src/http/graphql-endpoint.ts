import type { IncomingMessage, ServerResponse } from "node:http";
import { ApolloServer, type ApolloServerPlugin, HeaderMap } from "@apollo/server";
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from "@apollo/server/plugin/disabled";
import { describeLimit, JsonError } from "@millrace/core";
import type { App, ErrorCode } from "@millrace/services";
import { parseExactly, unmark } from "../exact-json.ts";
import { type Context, createContext } from "../graphql/context.ts";
import { formatError } from "../graphql/errors.ts";
import { checkQueryLimits, MAX_TOKENS } from "../graphql/query-limits.ts";
import { schema } from "../graphql/served-schema.ts";
import { type BrowserSettings, callerOf } from "./caller.ts";
import { closeSignal, readBody, sendJson } from "./messages.ts";

const queryLimits: ApolloServerPlugin<Context> = {
  requestDidStart: () =>
    Promise.resolve({
      didResolveOperation({ document, operation, request, contextValue: { app } }) {
        const refusal =
          operation && checkQueryLimits(document, operation, request.variables ?? {}, app.settings.limits);
        return refusal ? Promise.reject(refusal) : Promise.resolve();
      },
    }),
};

/** Queries and mutations over HTTP, on Apollo Server. */
export class GraphqlEndpoint {
  private readonly apollo: ApolloServer<Context>;

  constructor(
    private readonly app: App,
    private readonly browser: BrowserSettings,
  ) {
    this.apollo = new ApolloServer<Context>({
      schema,
      introspection: true,
      includeStacktraceInErrorResponses: false,
      stopOnTerminationSignals: false,
      persistedQueries: false,
      parseOptions: { maxTokens: MAX_TOKENS },
      formatError: (_formatted, error) => formatError(app, error),
      stringifyResult: (result) => `${unmark(JSON.stringify(result))}\n`,
      plugins: [
        queryLimits,
        ApolloServerPluginCacheControlDisabled(),
        ApolloServerPluginLandingPageDisabled(),
        ApolloServerPluginUsageReportingDisabled(),
      ],
    });
  }

  start(): Promise<void> {
    return this.apollo.start();
  }

  stop(): Promise<void> {
    return this.apollo.stop();
  }

  async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const refuse = (status: number, code: ErrorCode, message: string): void => {
      sendJson(response, status, { errors: [{ message, extensions: { code } }] });
    };
    const { limits } = this.app.settings;
    if (request.method === "GET" && request.headers.accept?.includes("text/html"))
      return void response.writeHead(302, { location: "/explorer", "cache-control": "no-store" }).end();
    // A form on another site can post only a few content types, and this is not one of them.
    if (request.method !== "POST" || !/^application\/json\b/i.test(request.headers["content-type"] ?? "")) {
      return refuse(
        request.method === "POST" ? 415 : 405,
        "BAD_USER_INPUT",
        "send a POST with the Content-Type application/json",
      );
    }
    const text = await readBody(request, limits.requestBytes);
    if (text === undefined)
      return refuse(413, "LIMIT_EXCEEDED", `the request is too large: ${describeLimit(limits, "requestBytes")}`);
    let body: unknown;
    try {
      body = parseExactly(text.replace(/^\uFEFF/, ""));
    } catch (error) {
      if (!(error instanceof JsonError)) throw error;
      return refuse(400, "BAD_USER_INPUT", error.message);
    }

    const headers = new HeaderMap([["content-type", "application/json"]]);
    if (request.headers.accept) headers.set("accept", request.headers.accept);
    const answer = await this.apollo.executeHTTPGraphQLRequest({
      httpGraphQLRequest: { method: "POST", headers, search: "", body },
      context: () =>
        Promise.resolve(createContext(this.app, callerOf(request, this.browser), () => closeSignal(request))),
    });
    if (answer.body.kind !== "complete") throw new Error("Apollo answered in parts, which this schema never asks for");
    response.writeHead(answer.status ?? 200, { ...Object.fromEntries(answer.headers), "cache-control": "no-store" });
    response.end(answer.body.string);
  }
}
