import { openSlackSocket, SlackFailure } from "@millrace/plugins";
import type { App } from "../app.ts";
import { ServiceError } from "../errors.ts";
import { topics } from "../live/live-events.ts";
import { receiveSlackEnvelope } from "./callbacks.ts";
import { explain } from "./problems.ts";
import { gatewayOf } from "./workspace.ts";

/** A connection that is in Socket Mode. */
export interface WantedSocket {
  readonly tenant: string;
  readonly id: string;
}

export function listSlackSockets(app: App): Promise<WantedSocket[]> {
  return app.database.slackWork.sockets();
}

/** Opens a socket and serves it until it closes or the signal aborts. Returns how long Slack has asked us to wait. */
export async function serveSlackSocket(app: App, { tenant, id }: WantedSocket, signal: AbortSignal): Promise<number> {
  const { slackConnections } = app.database.of(tenant);
  const connection = await slackConnections.find();
  const appToken = connection?.id === id ? connection.credentials().appToken : undefined;
  if (!appToken) return 0;

  async function acknowledge(payload: unknown): Promise<object | undefined> {
    return receiveSlackEnvelope(app, tenant, id, payload).catch((error: unknown) => {
      // A refused envelope is acknowledged, or Slack would send it again.
      if (error instanceof ServiceError) return undefined;
      throw error;
    });
  }
  const report = (error: unknown): void => app.report("answering Slack", error);
  try {
    const socket = await openSlackSocket({ ...gatewayOf(app), signal }, appToken, ({ body, ack }) => {
      // If the socket has closed meanwhile, Slack tells the user so.
      void acknowledge(body).then((response) => ack(response).catch(() => undefined), report);
    });
    // An open socket must be waited for whatever else fails, or a second would be opened beside it.
    await slackConnections.update(id, { socketProblem: null }).catch(report);
    app.live.publish(topics.edited(tenant));
    await socket.closed;
    return 0;
  } catch (error) {
    if (!(error instanceof SlackFailure)) throw error;
    if (!signal.aborted)
      await slackConnections.update(id, { socketProblem: `The socket can't connect. ${explain(error)}` });
    app.live.publish(topics.edited(tenant));
    return error.retryAfter ?? 0;
  }
}
