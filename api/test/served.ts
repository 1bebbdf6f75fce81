import { completeSetup, signIn } from "@millrace/services";
import { createClient } from "graphql-ws";
import { encode } from "next-auth/jwt";
import { onTestFinished } from "vitest";
import WebSocket from "ws";
import { migratedDatabase } from "../../prisma/test/empty-database.ts";
import { ENTRANCE, openApp, source } from "../../services/test/instance.ts";
import { HttpServer, monitoringRoutes, startApi } from "../src/index.ts";

const [EMAIL, PASSWORD, SESSION_SECRET] = ["ada@example.com", "colons: are fine", "session-secret"];

export const ADA = { kind: "password", email: EMAIL, password: PASSWORD } as const;
export const BASIC = { authorization: `Basic ${btoa(`${EMAIL}:${PASSWORD}`)}` };

/** The API on a port, with one account. No worker runs: the test plays that part. */
export async function serve(parts = {}, browser = {}, url?: string) {
  const opened = await openApp(url ?? (await migratedDatabase()), parts);
  const { app } = opened;
  await completeSetup(app, ENTRANCE, app.setupToken, EMAIL, PASSWORD);
  const [http, api] = [new HttpServer(app.report), await startApi(app, { sessionSecret: SESSION_SECRET, ...browser })];
  const origin = `http://127.0.0.1:${await http.listen(0, "127.0.0.1")}`;
  const routes = [...(await monitoringRoutes(app, {}, "the-metrics-token")), ...api.routes];
  http.serve(routes);
  onTestFinished(async () => void (await Promise.all([http.close(), api.stop()])));

  const post = (body: string, headers: object = BASIC) => {
    return fetch(`${origin}/graphql`, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body,
    });
  };
  const ask = async (query: string, variables = {}, headers?: object) =>
    (await post(JSON.stringify({ query, variables }), headers)).json();
  return {
    ...opened,
    origin,
    routes,
    post,
    ask,
    async start(body: string) {
      await ask("mutation($source: String!) { saveFlow(source: $source) { revision } }", { source: source(body) });
      return (await ask('mutation { startExecution(input: { namespace: "tests", flowId: "test" }) { id } }')).data
        .startExecution.id;
    },
    async cookie(secret?: string) {
      const token = { signIn: secret ?? (await signIn(app, ENTRANCE, EMAIL, PASSWORD)).secret };
      return `millrace.session=${await encode({ token, secret: SESSION_SECRET })}`;
    },
    socket(headers: object = {}, connectionParams?: Record<string, string>) {
      const webSocketImpl = class extends WebSocket {
        constructor(url: string, protocol: string) {
          super(url, protocol, { headers: { ...headers } });
        }
      };
      const client = createClient({
        url: `${origin.replace("http", "ws")}/graphql`,
        webSocketImpl,
        connectionParams,
        retryAttempts: 0,
      });
      onTestFinished(() => client.dispose());
      return client;
    },
  };
}

export const codeOf = (result) => result.errors?.[0].extensions.code;
